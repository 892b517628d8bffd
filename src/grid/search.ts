import { FLOAT } from "../memory/float.ts";
import type { Views } from "../memory/views.ts";
import type { Definition } from "../schema/component.ts";
import { WORK_END } from "../spatial/simd/work.ts";
import type { EntityRows } from "../storage/entity_rows.ts";
import { slotOf } from "../storage/handles.ts";
import type { Matches } from "../storage/matches.ts";
import type { Level } from "../spatial/level/level.ts";
import { BOXED, DEEP, TO_X, X } from "../spatial/level/shape.ts";
import { Candidates, type Searchers } from "./candidates.ts";
import { type IndexedEntities, insideOf } from "./indexed_entities.ts";

const { fround } = Math;

/** Who searches, and the lists for what they find. The numbers are indexes into the same views. */
export interface Exchange extends Searchers {
  /** For each that is found: the row that searched, its slot, and the square of its distance. */
  readonly foundRows: number;
  readonly foundSlots: number;
  readonly foundSquares: number;
  readonly capacity: number;
  /** Empties those lists, which have so many items. */
  take(count: number): void;
}

/** Searches a grid for a kernel: by centres, in float32, among the entities that have some components. */
export class Search {
  /** A search works in the workspace of its grid, up to this byte. */
  readonly firstFree: number = WORK_END;
  #indexed: IndexedEntities | undefined;
  #matches: Matches | undefined;
  /** From this reach on, a search from within the grid has seen all of it. */
  #widest = FLOAT;
  readonly #candidates = new Candidates();
  /** The items in the lists of what was found, and whether any candidate was dead or no match. */
  #found = 0;
  #rejected = false;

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

  /** Gives some searchers a reach that holds about three bodies. It changes the cost, and never the result. */
  narrow(searchers: Searchers): void {
    const { all } = this.#indexed!.levels;
    if (all.length === 0) return;
    const { bounds, size, cellSize, layout } = all[0];
    const width = bounds[3] - bounds[0] + 1;
    const height = bounds[4] - bounds[1] + 1;
    const depth = bounds[5] - bounds[2] + 1;
    const cells = width * height * depth / size;
    const across = layout.hashed ? 1 : depth === 1 ? Math.sqrt(cells) : Math.cbrt(cells);
    // With a whole number of cells across, every search takes as many rows, and so is predicted well.
    searchers.reach[0] = (across < 0.25 ? across : Math.round(2 * across) / 2) * cellSize + 1e-18;
    this.#widest = (width + height + depth) * cellSize;
  }

  widen({ reach }: Searchers): void {
    reach[0] *= reach[0] < this.#widest ? 2 : Infinity;
  }

  /**
   * Finds for each searcher the others within its distance and the reach. With `closest`, it may leave
   * out all but the closest, and returns false if one of those turned out to be dead or no match.
   */
  find(exchange: Exchange, closest: boolean): boolean {
    const { all } = this.#indexed!.levels;
    this.#found = 0;
    this.#rejected = false;
    for (let n = 0; n < all.length; n++) {
      for (let done = 0; done < exchange.count;) {
        done = this.#candidates.list(all[n], exchange, done, closest);
        this.#keep(all[n], exchange);
      }
    }
    this.#candidates.close();
    exchange.take(this.#found);
    return !(closest && this.#rejected);
  }

  /** Passes on the candidates whose centres are near, and whose entities are matches. */
  #keep({ entries: { ids, columns, shape, x: xs, y: ys } }: Level, exchange: Exchange): void {
    const { rows, rowsAt, entries, entriesAt, count } = this.#candidates;
    const { x, y, z, distance, foundRows, foundSlots, foundSquares, capacity } = exchange;
    const { f32, i32 }: Views = exchange.views;
    const matches = this.#matches!;
    const { live } = matches.rows.handles;
    const reach = exchange.reach[0];
    const deep = (shape & DEEP) !== 0;
    const boxed = (shape & BOXED) !== 0;
    let found = this.#found;
    for (let i = 0; i < count; i++) {
      const row = rows[(rowsAt + i) | 0];
      const entry = entries[(entriesAt + i) | 0];
      const dx = fround(
        f32[(x + row) | 0] - (boxed ? centreOf(columns, 0, entry) : fround(xs[entry])),
      );
      const dy = fround(
        f32[(y + row) | 0] - (boxed ? centreOf(columns, 1, entry) : fround(ys[entry])),
      );
      const dz = fround(f32[(z + row) | 0] - (deep ? centreOf(columns, 2, entry) : 0));
      const square = fround(fround(fround(dx * dx) + fround(dy * dy)) + fround(dz * dz));
      const wanted = f32[(distance + row) | 0];
      const far = wanted > reach ? reach : wanted;
      if (!(square <= fround(far * far))) continue;
      const slot = slotOf(ids[entry]);
      if (live[slot] !== ids[entry] || !matches.has(slot)) {
        this.#rejected = true;
        continue;
      }
      i32[(foundRows + found) | 0] = row;
      i32[(foundSlots + found) | 0] = slot;
      f32[(foundSquares + found) | 0] = square;
      if (++found < capacity) continue;
      exchange.take(found);
      found = 0;
    }
    this.#found = found;
  }
}

function centreOf(columns: readonly Float64Array[], axis: number, entry: number): number {
  return fround((columns[X + axis][entry] + columns[TO_X + axis][entry]) / 2);
}
