// A crowd is the entities of a grid that have some components, as
// the entries of one packed level. An entry's neighbours are then a few series of entries, at fixed
// offsets from its bucket.
//
// Mostly the grid's own level serves, and an entry that takes no part gets NaN for its centre, which
// is near nothing. Otherwise the centres of those that take part are sorted into a level of their own.

import { wrongType } from "../errors/refusal.ts";
import { aligned, Views } from "../memory/views.ts";
import type { ComponentField, Definition } from "../schema/component.ts";
import type { Field } from "../schema/field.ts";
import type { Level } from "../spatial/level/level.ts";
import { BOXED, DEEP, X } from "../spatial/level/shape.ts";
import { cellsFor, MAX_CELLS } from "../spatial/pairs/self_join.ts";
import type { EntityRows } from "../storage/entity_rows.ts";
import type { Matches } from "../storage/matches.ts";
import type { RowList, Span } from "../storage/row_list.ts";
import type { Arena } from "../wasm/arena.ts";
import { arenaWithRoom } from "../wasm/arenas.ts";
import { isScattered, narrow } from "../wasm/moves.ts";
import { scratchIn } from "../wasm/scratch.ts";
import { Centres, mostMatches } from "./centres.ts";
import { EntryRows } from "./entry_rows.ts";
import { type IndexedEntities, insideOf } from "./indexed_entities.ts";
import type { TablePart } from "./table_part.ts";

/** Where fewer than one in this many bodies take part, they are sorted on their own. */
const THIN = 3;
/** A walk reads whole vectors, so this many entries beyond the last. */
const SPARE = 3;
const NO_COLUMNS: readonly number[] = [];
const NO_PARTS: readonly TablePart[] = [];

const crowds = /* @__PURE__ */ new WeakMap<IndexedEntities, Crowd>();

/** The crowd of a grid, or an error if `grid` is none. */
export function crowdOf(action: string, grid: unknown): Crowd {
  const indexed = insideOf(grid);
  if (indexed === undefined) throw wrongType(action, "an EntityGrid", grid);
  if (!crowds.has(indexed)) crowds.set(indexed, new Crowd(indexed));
  return crowds.get(indexed)!;
}

export class Crowd {
  /** The entries of the level, and how many of them take part. */
  count = 0;
  #members = 0;
  /** The square of the distance, as a float32. */
  limit = 0;
  /** Where the last run had its room. Holding the arena keeps it from being collected between runs. */
  arena: Arena | undefined;
  views: Views = new Views(new ArrayBuffer(0));
  #reach = 0;
  #level: Level | undefined;
  readonly #centreColumns: number[] = [];
  readonly #rows = new EntryRows();
  readonly #centres = new Centres();

  constructor(private readonly indexed: IndexedEntities) {}

  get entities(): EntityRows {
    return this.indexed.internals.rows;
  }

  /** The rows of those that take part, whose positions are their entries. */
  get list(): RowList {
    return this.#rows.list;
  }

  /** By entry: its entity. */
  get ids(): Float64Array {
    return this.#level!.entries.ids;
  }

  get axes(): number {
    return (this.#level!.entries.shape & DEEP) === 0 ? 2 : 3;
  }

  /** The most entries and buckets that the level has room for. */
  get capacity(): number {
    return this.#level!.entries.ids.length;
  }

  get bucketCapacity(): number {
    return this.#level!.entries.starts.length;
  }

  get buckets(): number {
    return this.#level!.layout.count;
  }

  /** Gathers those that have some components, in cells that suit a distance, until {@linkcode close}. */
  open(components: readonly Definition[], distance: number): void {
    const { indexed } = this;
    const { levels } = indexed;
    const matches = indexed.matchesOf(components);
    this.limit = Math.fround(Math.fround(distance) * Math.fround(distance));
    // In float32 the square of a very short distance is 0, and that of a very long one infinite.
    this.#reach = this.limit === Infinity ? Infinity : Math.max(distance, 1e-18);
    const most = mostMatches(matches);
    const few = THIN * most < levels.size;
    if (!few && this.#serves()) {
      this.#use(levels.all[0], matches, indexed.parts);
      if (THIN * this.#members >= this.count) return;
    }
    const bodies = few
      ? this.#centres.ofMatches(indexed, matches)
      : this.#centres.ofBodies(levels, matches);
    this.close();
    if (bodies.length === 0) return;
    const cellSize = Math.min(Math.max(this.#reach, levels.cellSize), 1e300);
    this.#use(levels.borrow(bodies.asSource, cellSize), matches, NO_PARTS);
  }

  close(): void {
    const { levels } = this.indexed;
    if (this.#level !== undefined && this.#level !== levels.all[0]) levels.giveBack(this.#level);
    this.#level = undefined;
    this.count = 0;
    this.list.clear();
  }

  /**
   * By axis, the index of the column that is the grid's own field, if every entity still has there
   * what the grid knows. Those need no copy of their own. Otherwise it is empty.
   */
  findCentres(columns: readonly ComponentField[]): readonly number[] {
    const found = this.#centreColumns;
    for (let axis = 0; axis < this.axes; axis++) {
      const { field, component } = this.indexed.fields[X + axis] ?? {};
      let c = columns.length - 1;
      while (c >= 0 && columns[c].field !== field) c--;
      if (c < 0 || field!.kind !== "f32" || component!.sparse || !this.#isAsFiled(field!, axis)) {
        return NO_COLUMNS;
      }
      found[axis] = c;
    }
    while (found.length > this.axes) found.pop();
    return found;
  }

  /** The address in `views` of so many bytes for a run, or -1 if no arena has them for `simd`. `first` is as in `scratchIn`. */
  makeRoom(bytes: number, first: number, simd: boolean): number {
    if (!simd) {
      const { length } = this.views.u8;
      const fits = this.arena === undefined && bytes <= length && length <= 4 * bytes;
      if (!fits) this.views = new Views(new ArrayBuffer(aligned(1.125 * bytes)));
      this.arena = undefined;
      return 0;
    }
    // Fields are moved fastest within the memory of the level.
    let arena = this.#level!.entries.region.arena;
    if (arena === undefined || scratchIn(arena, bytes, first) < 0) arena = this.arena;
    if (arena === undefined || scratchIn(arena, bytes, first) < 0) {
      arena = arenaWithRoom(bytes, first);
    }
    if (arena === undefined) return -1;
    this.arena = arena;
    this.views = arena.memory.views;
    return scratchIn(arena, bytes, first);
  }

  /** The address of the first entry of each bucket. They are copied to `spare` unless they lie in the room. */
  placeStarts(spare: number): number {
    return this.#place(this.#level!.entries.starts, spare);
  }

  /** The same for the bucket of each entry. */
  placeKeys(spare: number): number {
    const { entries: { keys }, count } = this.#level!;
    const address = this.#place(keys, spare);
    this.views.i32.fill(keys[count - 1], (address >> 2) + count, (address >> 2) + count + SPARE);
    return address;
  }

  /** Copies the centres as float32, a column for each axis. */
  copyCentres(address: number, stride: number): void {
    const { entries, count } = this.#level!;
    const { list, views: { f32 } } = this;
    for (let axis = 0; axis < this.axes; axis++) {
      const first = (address + axis * stride) >> 2;
      const centres = entries.columns[X + axis];
      const all = this.#members === count;
      if (all) narrow(centres, count, f32, first);
      f32.fill(NaN, all ? first + count : first, first + count + SPARE);
      if (all) continue;
      for (let s = 0; s < list.length; s++) narrowSome(centres, list.spans[s], f32, first);
    }
  }

  /** Copies the offsets of a bucket's neighbours to an index of the room, and returns where they end. */
  copyNeighbourhood(at: number): number {
    const level = this.#level!;
    return level.layout.neighbourhood(cellsFor(level, this.#reach), this.views.i32, at);
  }

  #place(items: Int32Array, spare: number): number {
    if (items.buffer === this.views.buffer) return items.byteOffset;
    // The whole array is copied, as a view of a part would be garbage.
    this.views.i32.set(items, spare >> 2);
    return spare;
  }

  #use(level: Level, matches: Matches, parts: readonly TablePart[]): void {
    this.#level = level;
    this.count = level.count;
    this.#members = this.#rows.find(level, matches, parts);
  }

  #isAsFiled({ id }: Field, axis: number): boolean {
    const filed = this.#level!.entries.columns[X + axis];
    for (let s = 0; s < this.list.length; s++) {
      const { table, count, rows, positions } = this.list.spans[s];
      const { f32, ordinals, stride } = table!;
      const first = ordinals[id] * stride;
      if (rows.list === undefined) {
        if (!isScattered(f32, first + rows.start, positions.list!, positions.start, count, filed)) {
          return false;
        }
        continue;
      }
      for (let i = 0; i < count; i++) {
        if (!Object.is(f32[first + rows.at(i)], filed[positions.at(i)])) return false;
      }
    }
    return true;
  }

  /** Whether the grid's own level has every centre as a float32, in cells that are wide enough. */
  #serves(): boolean {
    const { all } = this.indexed.levels;
    if (all.length !== 1) return false;
    const { count, packed, float32, entries, cellSize } = all[0];
    return count === packed && float32 && (entries.shape & BOXED) === 0 &&
      this.#reach <= MAX_CELLS * cellSize;
  }
}

function narrowSome(
  from: Float64Array,
  { positions, count }: Span,
  to: Float32Array,
  at: number,
): void {
  for (let i = 0; i < count; i++) {
    const entry = positions.at(i);
    to[(at + entry) | 0] = from[entry];
  }
}
