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
import { Centres, mostMatches } from "./centres.ts";
import { type IndexedEntities, insideOf } from "./indexed_entities.ts";

const fround = Math.fround;
/** Where fewer than one in this many bodies match, those may be sorted on their own. */
const THIN = 16;
const NO_LEVELS: readonly Level[] = [];

/** Who searches, and the lists for what they find. The numbers are indexes into the same views. */
export interface Exchange extends Searchers {
  /** By row: the distance, which is 0 or more. */
  readonly distance: number;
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
  /** The grid's levels, or one of the few entities that match. */
  #levels: readonly Level[] = NO_LEVELS;
  readonly #few: Level[] = [];
  readonly #centres = new Centres();
  /** How far beyond its gap to the bodies a row looks, and from how far on that would be all of them. */
  #beyond = FLOAT;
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

  /** Gets ready for so many rows. It may take a region, so it comes before a run finds its scratch. */
  prepare(rows: number): void {
    const indexed = this.#indexed!;
    const { levels } = indexed;
    const matches = this.#matches!;
    this.#levels = levels.all;
    if (this.components.length === 0) return;
    const most = mostMatches(matches);
    const size = indexed.population;
    // Among all the bodies, each row would pass over `size / most` others for each match.
    if (THIN * most >= size || rows * size < most * most) return;
    const bodies = this.#centres.ofMatches(indexed, matches);
    const cellSize = Math.min(levels.cellSize * Math.sqrt(size / bodies.length), 1e300);
    if (bodies.length > 0) this.#few.push(levels.borrow(bodies.asSource, cellSize));
    this.#levels = this.#few;
  }

  close(): void {
    if (this.#few.length > 0) this.#indexed!.levels.giveBack(this.#few.pop()!);
    this.#candidates.close();
    this.#levels = NO_LEVELS;
    this.#indexed = undefined;
    this.#matches = undefined;
  }

  /** Lets each row look as far as its distance. */
  reachAll({ rows, count, reaches, distance, views: { f32 } }: Exchange): void {
    for (let i = 0; i < count; i++) reaches[rows[i]] = f32[distance + rows[i]];
  }

  /** Lets each row look far enough for about three bodies. A reach changes the cost, and never the result. */
  reachFew(exchange: Exchange): void {
    if (this.#levels.length === 0) return this.reachAll(exchange);
    const { bounds, size, cellSize, layout } = this.#levels[0];
    const width = bounds[3] - bounds[0] + 1;
    const height = bounds[4] - bounds[1] + 1;
    const depth = bounds[5] - bounds[2] + 1;
    const cellsEach = width * height * depth / size;
    const cells = layout.hashed ? 1 : depth === 1 ? Math.sqrt(cellsEach) : roughCubeRoot(cellsEach);
    // With a whole number of cells across, every search takes as many rows, and so is predicted well.
    this.#beyond = cells >= 0.25 ? Math.round(2 * cells) / 2 * cellSize : cells * cellSize;
    this.#widest = (width + height + depth) * cellSize;
    this.#setReaches(exchange);
  }

  reachFurther(exchange: Exchange): void {
    this.#beyond *= this.#beyond < this.#widest ? 2 : Infinity;
    if (exchange.count > 0) this.#setReaches(exchange);
  }

  /**
   * Finds for each searcher the others within its reach. With `closest`, it may leave
   * out all but the closest, and returns false if one of those turned out to be dead or no match.
   */
  find(exchange: Exchange, closest: boolean): boolean {
    const all = this.#levels;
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

  #setReaches({ rows, count, reaches, x, y, distance, views: { f32 } }: Exchange): void {
    const { bounds, layout: { scales } } = this.#levels[0];
    const beyond = this.#beyond;
    const halfWidth = (bounds[3] + 1 - bounds[0]) / scales[0] / 2;
    const halfHeight = (bounds[4] + 1 - bounds[1]) / scales[1] / 2;
    const middleX = bounds[0] / scales[0] + halfWidth;
    const middleY = bounds[1] / scales[1] + halfHeight;
    for (let i = 0; i < count; i++) {
      const row = rows[i];
      const gapX = Math.abs(f32[(x + row) | 0] - middleX) - halfWidth;
      const gapY = Math.abs(f32[(y + row) | 0] - middleY) - halfHeight;
      const reach = gapX > 0 || gapY > 0 ? beyond + lengthOf(gapX, gapY) : beyond;
      const far = f32[(distance + row) | 0];
      reaches[row] = reach < far ? reach : far;
    }
  }

  /** Passes on the candidates whose centres are near, and whose entities are matches. */
  #keep({ entries: { ids, columns, shape, x: xs, y: ys } }: Level, exchange: Exchange): void {
    const { rows, rowsAt, entries, entriesAt, count } = this.#candidates;
    const { x, y, z, reaches, foundRows, foundSlots, foundSquares, capacity } = exchange;
    const { f32, i32 }: Views = exchange.views;
    const matches = this.#matches!;
    const { live } = matches.rows.handles;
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
      if (!(square <= fround(reaches[row] * reaches[row]))) continue;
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

/** The length of a gap, in which a negative side counts as none. */
function lengthOf(x: number, y: number): number {
  return Math.sqrt(Math.max(x, 0) * x + Math.max(y, 0) * y);
}

/** `x` to the power of 1/4 + 1/16 + 1/64. */
function roughCubeRoot(x: number): number {
  const fourth = (n: number): number => Math.sqrt(Math.sqrt(n));
  return fourth(x * fourth(x * fourth(x)));
}
