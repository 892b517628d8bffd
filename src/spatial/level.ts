import { hashCell } from "../collections/cell.ts";
import { NumberIndex } from "../collections/number_index.ts";
import { resized } from "../collections/resized.ts";
import type { Bodies } from "./bodies.ts";
import type { Probe } from "./probe.ts";

/** Each 64 cells along x are a strip. Its buckets are adjacent, so a row of cells is one run. */
const STRIP_BITS = 6;
const STRIP_MASK = 63;
/** Widens a search by more than rounding could narrow it. */
const SLACK = 1 + 2 ** -40;

/**
 * The bodies of one size class, each filed under the cell of its centre.
 *
 * ```text
 * entries  [ 0 to packed: sorted by bucket, see starts | to count: added since, chained from heads ]
 * ```
 *
 * A deleted entry stays, with `NaN` for x so that it fails every test, until the next build.
 */
export class Level {
  declare readonly cellSize: number;
  /** Live entries. */
  size = 0;
  count = 0;
  packed = 0;
  /** No body is larger. */
  maxRadius = 0;
  /** No centre is outside these cells: the least x, y and z, then the greatest. */
  readonly bounds: Int32Array = new Int32Array(6);
  ids: Float64Array = new Float64Array(0);
  /** Four to an entry: x, y, z and radius. */
  spheres: Float64Array = new Float64Array(0);
  /** Three to an entry. They tell it from those of other strips that share its buckets. */
  cells: Int32Array = new Int32Array(0);
  #mask = 0;
  /** By bucket: its first packed entry. */
  #starts = new Int32Array(STRIP_MASK + 3);
  /** By bucket, and by entry: the next added entry plus one. */
  #heads = new Int32Array(0);
  #next = new Int32Array(0);
  readonly #entries = new NumberIndex();
  /** The index of ids is built on demand, as a level that is only ever rebuilt needs none. */
  #indexed = false;

  constructor(cellSize: number) {
    this.cellSize = cellSize;
    this.#resetBounds();
  }

  get buckets(): number {
    return this.#mask + 1 + STRIP_MASK;
  }

  /** How many entries a build would sort in or sweep out. */
  get disorder(): number {
    return 2 * this.count - this.packed - this.size;
  }

  /** Replaces the contents, by a counting sort into buckets. */
  build({ ids, x, y, z, radius, count }: Bodies): void {
    if (count > this.ids.length || count < this.ids.length >> 2) this.#resize(count + (count >> 3));
    const mask = this.#mask = 2 ** Math.ceil(Math.log2(count + 1)) - 1, length = this.buckets + 2;
    this.#starts = this.#starts.length === length ? this.#starts.fill(0) : new Int32Array(length);
    this.size = this.count = this.packed = count;
    this.#indexed = false;
    this.#resetBounds();
    const { cellSize, spheres, cells } = this, starts = this.#starts, buckets = this.#next;
    for (let i = 0; i < count; i++) {
      const cx = Math.floor(x[i] / cellSize) | 0, cy = Math.floor(y[i] / cellSize) | 0;
      const cz = Math.floor(z[i] / cellSize) | 0;
      starts[(buckets[i] = bucketOf(cx, cy, cz, mask)) + 2]++;
      this.#include(cx, cy, cz, radius[i]);
    }
    for (let b = 2; b < length; b++) starts[b] += starts[b - 1];
    for (let i = 0; i < count; i++) {
      const entry = starts[buckets[i] + 1]++;
      this.ids[entry] = ids[i];
      cells[3 * entry] = Math.floor((spheres[4 * entry] = x[i]) / cellSize);
      cells[3 * entry + 1] = Math.floor((spheres[4 * entry + 1] = y[i]) / cellSize);
      cells[3 * entry + 2] = Math.floor((spheres[4 * entry + 2] = z[i]) / cellSize);
      spheres[4 * entry + 3] = radius[i];
    }
  }

  /** Puts the live entries in `bodies`, and returns that. */
  unpack(bodies: Bodies): Bodies {
    const { ids, spheres: s } = this;
    bodies.count = 0;
    for (let entry = 0, i = 0; entry < this.count; entry++, i += 4) {
      if (s[i] === s[i]) bodies.push(ids[entry], s[i], s[i + 1], s[i + 2], s[i + 3]);
    }
    return bodies;
  }

  /** The most packed entries in one bucket. */
  longestBucket(): number {
    return this.#starts.reduce((most, end, b, all) => Math.max(most, end - (all[b - 1] ?? 0)), 0);
  }

  has(id: number): boolean {
    return this.#index().get(id) >= 0;
  }

  /** Adds or moves a body, and returns whether it is new here. */
  set(id: number, { x, y, z, radius }: Probe): boolean {
    const cellSize = this.cellSize, cx = Math.floor(x / cellSize) | 0;
    const cy = Math.floor(y / cellSize) | 0, cz = Math.floor(z / cellSize) | 0;
    const old = this.#index().get(id), cells = this.cells;
    const stays = old >= 0 && cells[3 * old] === cx && cells[3 * old + 1] === cy &&
      cells[3 * old + 2] === cz;
    const at = 4 * (stays ? old : this.#append(id, cx, cy, cz)), spheres = this.spheres;
    if (old >= 0) spheres[4 * old] = NaN;
    else this.size++;
    spheres[at] = x;
    spheres[at + 1] = y;
    spheres[at + 2] = z;
    spheres[at + 3] = radius;
    this.#include(cx, cy, cz, radius);
    return old < 0;
  }

  delete(id: number): boolean {
    const entry = this.#index().delete(id);
    if (entry < 0) return false;
    this.spheres[4 * entry] = NaN;
    this.size--;
    return true;
  }

  /**
   * Fills the probe's hits, and returns whether that took a look at every entry. With `self`, an
   * entry of a level just built, it finds only those after it, so that each pair is met once.
   */
  collect(probe: Probe, self: number): boolean {
    const { bounds, cells, maxRadius, cellSize } = this, { x, y, z } = probe;
    const reachX = (probe.halfX + maxRadius) * SLACK, reachY = (probe.halfY + maxRadius) * SLACK;
    const reachZ = (probe.halfZ + maxRadius) * SLACK;
    const x0 = cellWithin((x - reachX) / cellSize, bounds[0], bounds[3]);
    const x1 = cellWithin((x + reachX) / cellSize, bounds[0], bounds[3]);
    const y0 = cellWithin((y - reachY) / cellSize, bounds[1], bounds[4]);
    const y1 = cellWithin((y + reachY) / cellSize, bounds[1], bounds[4]);
    const z0 = cellWithin((z - reachZ) / cellSize, bounds[2], bounds[5]);
    const z1 = cellWithin((z + reachZ) / cellSize, bounds[2], bounds[5]);
    probe.count = 0;
    if (self >= 0) {
      const cx = cells[3 * self], cy = cells[3 * self + 1], cz = cells[3 * self + 2];
      for (let k = cz; k <= z1; k++) {
        for (let j = k === cz ? cy : y0; j <= y1; j++) {
          const own = k === cz && j === cy;
          this.#scanRow(probe, own ? cx : x0, x1, j, k, own ? self + 1 : -1);
        }
      }
      return false;
    }
    const strips = (x1 >> STRIP_BITS) - (x0 >> STRIP_BITS) + 1;
    if (strips * (y1 - y0 + 1) * (z1 - z0 + 1) * 4 > this.count) return this.#scanAll(probe);
    for (let k = z0; k <= z1; k++) {
      for (let j = y0; j <= y1; j++) this.#scanRow(probe, x0, x1, j, k, -1);
    }
    return false;
  }

  /** Tests the cells from `x0` to `x1` of one row. The first run starts at `from`, if given. */
  #scanRow(probe: Probe, x0: number, x1: number, cy: number, cz: number, from: number): void {
    const { spheres, cells } = this, starts = this.#starts, { x, y, z, radius, gap } = probe;
    for (let strip = x0 >> STRIP_BITS; strip <= x1 >> STRIP_BITS; strip++, from = -1) {
      const base = hashCell(strip, cy, cz) & this.#mask;
      const first = base + (strip === x0 >> STRIP_BITS ? x0 & STRIP_MASK : 0);
      const last = base + (strip === x1 >> STRIP_BITS ? x1 & STRIP_MASK : STRIP_MASK);
      const start = from < 0 ? starts[first] : from, end = starts[last + 1];
      probe.reserve(end - start);
      const hits = probe.hits;
      let count = probe.count;
      for (let entry = start; entry < end; entry++) {
        const s = entry << 2, c = s - entry;
        const dx = spheres[s] - x, dy = spheres[s + 1] - y, dz = spheres[s + 2] - z;
        const reach = gap + (radius + spheres[s + 3]);
        const stray = (cells[c] >> STRIP_BITS ^ strip) | (cells[c + 1] ^ cy) | (cells[c + 2] ^ cz);
        // Counted without a branch: about a third are hits, which no predictor can follow.
        hits[count] = entry;
        count += +(dx * dx + dy * dy + dz * dz <= reach * reach) & +(stray === 0);
      }
      probe.count = count;
      if (this.count !== this.packed) this.#scanChains(probe, first, last, strip, cy, cz);
    }
  }

  #scanChains(
    probe: Probe,
    first: number,
    last: number,
    strip: number,
    cy: number,
    cz: number,
  ): void {
    const cells = this.cells, heads = this.#heads, next = this.#next;
    for (let bucket = first; bucket <= last; bucket++) {
      for (let entry = heads[bucket] - 1; entry >= 0; entry = next[entry] - 1) {
        const c = 3 * entry;
        if (cells[c] >> STRIP_BITS === strip && cells[c + 1] === cy && cells[c + 2] === cz) {
          this.#test(probe, entry);
        }
      }
    }
  }

  #scanAll(probe: Probe): true {
    for (let entry = 0; entry < this.count; entry++) this.#test(probe, entry);
    return true;
  }

  #test(probe: Probe, entry: number): void {
    const spheres = this.spheres,
      s = 4 * entry,
      reach = probe.gap + (probe.radius + spheres[s + 3]);
    const dx = spheres[s] - probe.x, dy = spheres[s + 1] - probe.y, dz = spheres[s + 2] - probe.z;
    if (!(dx * dx + dy * dy + dz * dz <= reach * reach)) return;
    probe.reserve(1);
    probe.hits[probe.count++] = entry;
  }

  #append(id: number, cx: number, cy: number, cz: number): number {
    if (this.count === this.packed) this.#heads = new Int32Array(this.buckets);
    if (this.count === this.ids.length) this.#resize(this.count + (this.count >> 1) + 16);
    const entry = this.count++, bucket = bucketOf(cx, cy, cz, this.#mask), cells = this.cells;
    this.ids[entry] = id;
    cells[3 * entry] = cx;
    cells[3 * entry + 1] = cy;
    cells[3 * entry + 2] = cz;
    this.#next[entry] = this.#heads[bucket];
    this.#heads[bucket] = entry + 1;
    this.#entries.set(id, entry);
    return entry;
  }

  #index(): NumberIndex {
    if (!this.#indexed) {
      this.#entries.clear(this.count);
      for (let entry = 0; entry < this.count; entry++) this.#entries.set(this.ids[entry], entry);
      this.#indexed = true;
    }
    return this.#entries;
  }

  #include(cx: number, cy: number, cz: number, radius: number): void {
    const bounds = this.bounds;
    if (cx < bounds[0]) bounds[0] = cx;
    if (cy < bounds[1]) bounds[1] = cy;
    if (cz < bounds[2]) bounds[2] = cz;
    if (cx > bounds[3]) bounds[3] = cx;
    if (cy > bounds[4]) bounds[4] = cy;
    if (cz > bounds[5]) bounds[5] = cz;
    if (radius > this.maxRadius) this.maxRadius = radius;
  }

  #resetBounds(): void {
    this.bounds.fill(0x7fffffff, 0, 3).fill(-0x80000000, 3);
    this.maxRadius = 0;
  }

  #resize(capacity: number): void {
    this.ids = resized(this.ids, capacity);
    this.spheres = resized(this.spheres, 4 * capacity);
    this.cells = resized(this.cells, 3 * capacity);
    this.#next = resized(this.#next, capacity);
  }
}

function bucketOf(cx: number, cy: number, cz: number, mask: number): number {
  return (hashCell(cx >> STRIP_BITS, cy, cz) & mask) + (cx & STRIP_MASK);
}

/** The cell at a position counted in cells, brought within bounds. */
function cellWithin(position: number, low: number, high: number): number {
  return position >= high ? high : position > low ? Math.floor(position) | 0 : low;
}
