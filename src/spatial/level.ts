import { NumberIndex } from "../collections/number_index.ts";
import { resized } from "../memory/resized.ts";
import type { Bodies } from "./bodies.ts";
import { Buckets } from "./buckets.ts";
import type { Probe } from "./probe.ts";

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
  ids: Float64Array = new Float64Array(0);
  /** Four to an entry: x, y, z and radius. */
  spheres: Float64Array = new Float64Array(0);
  /** The buckets of the packed entries, and by bucket the first of them. */
  readonly buckets: Buckets = new Buckets();
  starts: Int32Array = new Int32Array(0);
  /** The buckets of the added entries. Their bounds cover the packed entries too. */
  readonly chains: Buckets = new Buckets();
  /** By bucket, and by entry: the next added entry plus one. */
  heads: Int32Array = new Int32Array(0);
  next: Int32Array = new Int32Array(0);
  readonly #entries = new NumberIndex();
  /** The index of ids is built on demand, as a level that is only ever rebuilt needs none. */
  #indexed = false;

  constructor(cellSize: number) {
    this.cellSize = cellSize;
    this.bounds.fill(0x7fffffff, 0, 3).fill(-0x80000000, 3);
  }

  /** No centre is outside these cells: the least x, y and z, then the greatest. */
  get bounds(): Int32Array {
    return this.chains.bounds;
  }

  /** How many entries a build would sort in or sweep out. */
  get disorder(): number {
    return 2 * this.count - this.packed - this.size;
  }

  cellOf(coordinate: number): number {
    return Math.floor(coordinate / this.cellSize) | 0;
  }

  /** Replaces the contents with one body or more, by a counting sort into buckets. */
  build(bodies: Bodies): void {
    const { count } = bodies;
    if (count > this.ids.length || count < this.ids.length >> 2) this.#resize(count + (count >> 3));
    this.size = this.count = this.packed = count;
    this.#indexed = false;
    const extent = bodies.extent();
    this.maxRadius = extent[6];
    for (let i = 0; i < 6; i++) this.bounds[i] = this.cellOf(extent[i]);
    const { buckets } = this;
    buckets.bounds.set(this.bounds);
    buckets.fit(count);
    const length = buckets.count + 2;
    if (length > this.starts.length || length < this.starts.length >> 2) {
      this.starts = new Int32Array(length + (length >> 3));
    }
    // A function for each loop: V8 compiles a long one in mid-loop, and then drops out at the next.
    this.#tally(bodies);
    accumulate(this.starts, length);
    this.#scatter(bodies);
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

  /** Whether an entry is in a row of cells, from `x0` to `x1`, and not merely in its buckets. */
  isInRow(entry: number, x0: number, x1: number, y: number, z: number): boolean {
    const s = entry << 2, spheres = this.spheres, x = this.cellOf(spheres[s]);
    return x >= x0 && x <= x1 && this.cellOf(spheres[s | 1]) === y &&
      this.cellOf(spheres[s | 2]) === z;
  }

  has(id: number): boolean {
    return this.#index().get(id) >= 0;
  }

  /** Adds or moves a body, and returns whether it is new here. */
  set(id: number, { x, y, z, radius }: Probe): boolean {
    const cx = this.cellOf(x),
      cy = this.cellOf(y),
      cz = this.cellOf(z),
      old = this.#index().get(id);
    const entry = old >= 0 && this.isInRow(old, cx, cx, cy, cz)
      ? old
      : this.#append(id, cx, cy, cz);
    const spheres = this.spheres, s = entry << 2;
    if (old >= 0) spheres[old << 2] = NaN;
    else this.size++;
    spheres[s] = x;
    spheres[s | 1] = y;
    spheres[s | 2] = z;
    spheres[s | 3] = radius;
    this.maxRadius = Math.max(this.maxRadius, radius);
    return old < 0;
  }

  delete(id: number): boolean {
    const entry = this.#index().delete(id);
    if (entry < 0) return false;
    this.spheres[4 * entry] = NaN;
    this.size--;
    return true;
  }

  /** Notes the bucket of each body in `next`, and counts those of bucket b in `starts[b + 2]`. */
  #tally({ x, y, z, count }: Bodies): void {
    const { buckets, next } = this, starts = this.starts.fill(0);
    for (let i = 0; i < count; i++) {
      next[i] = buckets.of(this.cellOf(x[i]), this.cellOf(y[i]), this.cellOf(z[i]));
      starts[next[i] + 2]++;
    }
  }

  /** Puts each body in its bucket's next entry, which leaves the start of bucket b in `starts[b]`. */
  #scatter({ ids, x, y, z, radius, count }: Bodies): void {
    const { spheres, starts, next, ids: sortedIds } = this;
    for (let i = 0; i < count; i++) {
      const entry = starts[next[i] + 1]++, s = entry << 2;
      sortedIds[entry] = ids[i];
      spheres[s] = x[i];
      spheres[s | 1] = y[i];
      spheres[s | 2] = z[i];
      spheres[s | 3] = radius[i];
    }
  }

  #append(id: number, x: number, y: number, z: number): number {
    if (this.count === this.packed) {
      this.chains.hash(this.packed >> 1);
      this.heads = new Int32Array(this.chains.count);
    }
    if (this.count === this.ids.length) this.#resize(this.count + (this.count >> 1) + 16);
    const entry = this.count++, bucket = this.chains.of(x, y, z), bounds = this.bounds;
    this.ids[entry] = id;
    this.next[entry] = this.heads[bucket];
    this.heads[bucket] = entry + 1;
    this.#entries.set(id, entry);
    for (let axis = 0; axis < 3; axis++) {
      const cell = axis === 0 ? x : axis === 1 ? y : z;
      bounds[axis] = Math.min(bounds[axis], cell);
      bounds[axis + 3] = Math.max(bounds[axis + 3], cell);
    }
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

  #resize(capacity: number): void {
    this.ids = resized(this.ids, capacity);
    this.spheres = resized(this.spheres, 4 * capacity);
    this.next = resized(this.next, capacity);
  }
}

function accumulate(counts: Int32Array, length: number): void {
  for (let i = 0, sum = 0; i < length; i++) counts[i] = sum = (sum + counts[i]) | 0;
}
