import { FLOAT } from "../memory/float.ts";
import { resized } from "../memory/resized.ts";
import type { Definition } from "../schema/component.ts";
import { Body } from "../spatial/body.ts";
import type { Level } from "../spatial/level/level.ts";
import { collect } from "../spatial/search/collect.ts";
import { Probe } from "../spatial/search/probe.ts";
import { WORK_END } from "../spatial/simd/work.ts";
import type { EntityRows } from "../storage/entity_rows.ts";
import { slotOf } from "../storage/handles.ts";
import type { Matches } from "../storage/matches.ts";
import { type IndexedEntities, insideOf } from "./indexed_entities.ts";

const { fround } = Math;

/** Searches a grid for a kernel: by centres, in float32, among the entities that have some components. */
export class Search {
  /** A search works in the workspace of its grid, up to this byte. */
  readonly firstFree: number = WORK_END;
  /** The x, y, z and distance of the next search. */
  readonly place: Float32Array = new Float32Array(4);
  /** No search goes further than this, which is a float32. */
  reach = FLOAT;
  /** What the last search found: the slot of each entity, and the square of its distance. */
  slots: Int32Array = new Int32Array(64);
  squares: Float32Array = new Float32Array(64);
  #indexed: IndexedEntities | undefined;
  #matches: Matches | undefined;
  /** From this reach on, a search from within the grid has seen all of it. */
  #widest = FLOAT;
  readonly #probe = new Probe();
  readonly #body = new Body();

  constructor(private readonly components: readonly Definition[]) {}

  /** The registry of the grid that it has been given. */
  get entities(): EntityRows | undefined {
    return this.#indexed?.internals.rows;
  }

  /** Takes the grid for a run, and returns whether it is one. */
  open(grid: unknown): boolean {
    this.#indexed = insideOf(grid);
    this.#matches = this.#indexed?.matchesOf(this.components);
    return this.#indexed !== undefined;
  }

  close(): void {
    this.#indexed = undefined;
    this.#matches = undefined;
  }

  /** Starts on some searches, with no limit or with a reach that holds about three bodies. */
  begin(small: boolean): void {
    const indexed = this.#indexed!;
    this.reach = Infinity;
    if (!small || indexed.levels.all.length === 0) return;
    const { bounds, size, cellSize, layout } = indexed.levels.all[0];
    const width = bounds[3] - bounds[0] + 1;
    const height = bounds[4] - bounds[1] + 1;
    const depth = bounds[5] - bounds[2] + 1;
    const cells = width * height * depth / size;
    // The reach changes the cost of a search, and never its result.
    const across = layout.hashed ? 1 : depth === 1 ? Math.sqrt(cells) : Math.cbrt(cells);
    this.reach = fround(Math.max(across * cellSize, 1e-18));
    this.#widest = (width + height + depth) * cellSize;
  }

  widen(): void {
    this.reach = this.reach < this.#widest ? fround(2 * this.reach) : Infinity;
  }

  /** Finds those within the distance and the reach, less the entity in a slot, and returns how many. */
  find(self: number): number {
    const { place } = this;
    const { all } = this.#indexed!.levels;
    const probe = this.#probe;
    const distance = place[3] > this.reach ? this.reach : place[3];
    const size = Math.abs(place[0]) + Math.abs(place[1]) + Math.abs(place[2]);
    if (!(distance >= 0 && size < Infinity)) return 0;
    probe.x = probe.toX = place[0];
    probe.y = probe.toY = place[1];
    probe.z = probe.toZ = place[2];
    probe.gap = 0;
    // The index measures in float64, so it is asked for a little more than float32 can find near.
    const overflows = fround(distance * distance) === Infinity;
    probe.radius = overflows ? Infinity : distance + (distance + size) / 1048576 + 1e-18;
    place[3] = fround(distance * distance);
    let count = 0;
    for (let n = 0; n < all.length; n++) {
      collect(all[n], probe);
      count = this.#keepNear(all[n], self, count);
    }
    return count;
  }

  /** Adds the probe's hits whose centres are near, to `count` that have been found. */
  #keepNear({ entries }: Level, self: number, count: number): number {
    const { hits, count: hitCount } = this.#probe;
    if (count + hitCount > this.slots.length) {
      this.slots = resized(this.slots, 2 * (count + hitCount));
      this.squares = resized(this.squares, this.slots.length);
    }
    const { place, slots, squares } = this;
    const matches = this.#matches!;
    const { live } = matches.rows.handles;
    const { ids } = entries;
    for (let i = 0; i < hitCount; i++) {
      const body = entries.read(hits[i], this.#body);
      const dx = fround(place[0] - fround((body.x + body.toX) / 2));
      const dy = fround(place[1] - fround((body.y + body.toY) / 2));
      const dz = fround(place[2] - fround((body.z + body.toZ) / 2));
      const square = fround(fround(fround(dx * dx) + fround(dy * dy)) + fround(dz * dz));
      const slot = slotOf(ids[hits[i]]);
      if (
        !(square <= place[3]) || slot === self || live[slot] !== ids[hits[i]] || !matches.has(slot)
      ) continue;
      slots[count] = slot;
      squares[count++] = square;
    }
    return count;
  }
}
