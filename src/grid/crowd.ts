// The one structure that searches and grid kernels read: the entities of a grid that have some components,
// as float32 centres and handles, sorted by cell. An entry is a place in that order.
//
//   Centres        the grid's bodies as of its last write
//   Members        those of them that are alive and have the components
//   CrowdSample    how wide a cell is
//   Cells          which bucket a cell has
//   CrowdColumns   the sorted arrays, which crowd_sort.ts fills
//
// Its order depends only on the centres, the members and the rule for its cells. So a later run with the
// same three can use it again, and gets what it would have made.

import { FLOAT } from "../memory/float.ts";
import { Room } from "../memory/room.ts";
import type { Views } from "../memory/views.ts";
import type { ComponentField } from "../schema/component.ts";
import { X } from "../spatial/level/shape.ts";
import { startOf } from "../storage/handle_column.ts";
import type { Matches } from "../storage/matches.ts";
import type { RowList } from "../storage/row_list.ts";
import { plainRegion } from "../wasm/allotment.ts";
import type { Arena } from "../wasm/arena.ts";
import { areEqual } from "../wasm/moves.ts";
import { Cells } from "./cells.ts";
import { findBounds } from "./centres.ts";
import { CROWD, CrowdColumns, mostBuckets } from "./crowd_columns.ts";
import { type CellRule, CrowdSample } from "./crowd_sample.ts";
import { sortCrowd } from "./crowd_sort.ts";
import { listTiles } from "./crowd_tiles.ts";
import type { IndexedEntities } from "./indexed_entities.ts";
import { Members, mostMatches } from "./members.ts";

/** A grid keeps so many crowds for later runs, unless one run needs more. */
const MOST_KEPT = 4;

let sample: CrowdSample | undefined;

/** The crowd of a grid's matches, for a run to use until it calls {@linkcode Crowd.release}. */
export function crowdOf(indexed: IndexedEntities, matches: Matches, rule: CellRule): Crowd {
  const crowds = indexed.crowds as Crowd[];
  indexed.listCentres();
  let spare: Crowd | undefined;
  for (let i = 0; i < crowds.length; i++) {
    const crowd = crowds[i];
    const isAlike = crowd.matches === matches;
    if (isAlike && crowd.least === rule.least && crowd.each === rule.each) {
      return crowd.use(matches, rule);
    }
    if (crowd.isInUse) continue;
    // One of the same members whose order is out of date has the right size, and nothing to lose.
    if (isAlike && crowd.isStale) spare = crowd;
    else if (crowds.length >= MOST_KEPT) spare ??= crowd;
  }
  if (spare === undefined) crowds.push(new Crowd(indexed, matches));
  return (spare ?? crowds.at(-1)!).use(matches, rule);
}

export class Crowd implements CellRule {
  least = FLOAT;
  each = FLOAT;
  isInUse = false;
  idle = 0;
  /** A bound on the number of members, which is known before they are. */
  most = 0;
  readonly cells: Cells = new Cells();
  columns: CrowdColumns | undefined = undefined;
  /** How many runs have used it since it was sorted, with this one. */
  runs = 0;
  readonly #members = new Members();
  readonly #room = new Room();
  /** The version of the centres that it was sorted from. */
  #version = -1;
  /** What has been done for this run. */
  #hasMembers = false;
  #hasRows = false;
  #isSorted = false;
  declare private readonly indexed: IndexedEntities;
  declare matches: Matches;

  constructor(indexed: IndexedEntities, matches: Matches) {
    this.indexed = indexed;
    this.matches = matches;
  }

  get count(): number {
    return this.#members.count;
  }

  get axes(): number {
    return this.indexed.centres.axes.length;
  }

  get isStale(): boolean {
    return this.#version !== this.indexed.centres.version;
  }

  /** The rows of its entities. Once it is sorted, their positions are their entries. */
  get list(): RowList {
    return this.#members.list;
  }

  /** What {@linkcode reserve} takes. */
  get bytes(): number {
    return CrowdColumns.bytesFor(Math.max(this.#room.capacity, this.most), this.axes);
  }

  use(matches: Matches, { least, each }: CellRule): this {
    if (matches !== this.matches || least !== this.least || each !== this.each) this.#version = -1;
    this.matches = matches;
    this.least = least;
    this.each = each;
    this.most = Math.min(mostMatches(matches), this.indexed.centres.count);
    this.isInUse = true;
    return this;
  }

  release(): void {
    // Members that were found and never sorted would pass for those of the old order.
    if (this.#hasMembers && !this.#isSorted) this.#version = -1;
    this.isInUse = false;
    this.#hasMembers = false;
    this.#hasRows = false;
    this.#isSorted = false;
    this.list.clear();
  }

  /** Makes room, in an arena or else anywhere, and returns whether it could. Nothing later takes a region. */
  reserve(arena: Arena | undefined): boolean {
    const { memory } = this.indexed.levels;
    const old = this.columns?.region;
    const isMisplaced = arena === undefined ? old?.arena?.memory.spoilt : old?.arena !== arena;
    this.idle = 0;
    const refits = this.#room.refit(this.most);
    if (!refits && !isMisplaced && this.columns?.axes.length === this.axes) return true;
    if (old !== undefined) memory.free(old);
    const { bytes } = this;
    const region = arena === undefined ? plainRegion(bytes) : memory.allocateIn(arena, bytes);
    this.columns = region && new CrowdColumns(region, this.#room.capacity, this.axes);
    this.#version = -1;
    return region !== undefined;
  }

  free(): void {
    if (this.columns !== undefined) this.indexed.levels.memory.free(this.columns.region);
  }

  /** Finds its entities, and `withRows` where their fields are. */
  findMembers(withRows: boolean): void {
    const { indexed, matches } = this;
    const members = this.#members;
    if (this.#hasMembers && (this.#hasRows || !withRows)) return;
    const takesAll = matches.matched.all.length === 0;
    if (takesAll && !withRows && indexed.areCentresAlive) members.takeAll(indexed.centres);
    else members.find(indexed.centres, matches, indexed);
    if (members.count === indexed.centres.count) indexed.noteCentresAlive();
    if (members.changed) this.#version = -1;
    if (withRows) members.listRows(matches);
    if (withRows && this.#isSorted) members.renumber(this.columns!.entryOf);
    this.#hasMembers = true;
    this.#hasRows = withRows;
  }

  /** Sorts the members, unless they are as in an earlier run. */
  sort(): void {
    if (this.#isSorted) return;
    if (this.isStale) this.#sortAnew();
    if (this.#hasRows) this.#members.renumber(this.columns!.entryOf);
    this.#isSorted = true;
    this.runs++;
  }

  /** Whether a field is the grid's own on an axis, and every member still has there what the grid knows. It comes before the sort. */
  isCentre({ component, field }: ComponentField, axis: number): boolean {
    const { indexed: { centres, fields }, list } = this;
    if (field !== fields[X + axis]?.field || field.kind !== "f32" || component.sparse) return false;
    const members = this.#members;
    const filed = centres.axes[axis];
    for (let s = 0; s < list.length; s++) {
      const { table, count, rows, positions } = list.spans[s];
      const first = startOf(table!, field);
      const areSeries = rows.list === undefined && positions.list === undefined;
      if (areSeries) {
        const body = members.bodyOf(positions.start);
        if (!areEqual(table!.f32, first + rows.start, count, filed, body)) return false;
      }
      for (let i = 0; !areSeries && i < count; i++) {
        const body = members.bodyOf(positions.at(i));
        if (!Object.is(table!.f32[first + rows.at(i)], filed[body])) return false;
      }
    }
    return true;
  }

  /** Gives it tiles, unless it has them. */
  addTiles(): void {
    const { region, views: { i32 }, order } = this.columns!;
    const at = region.start >> 2;
    if (i32[at + CROWD.tileGroups] > 0) return;
    i32[at + CROWD.tiles] = order.byteOffset;
    i32[at + CROWD.tileGroups] = listTiles(this.columns!, this.count, this.cells);
  }

  /**
   * Numbers the cells of `marks.size`, and writes at an address a byte for each of their buckets, which
   * is 0 only if no member is in such a cell or next to it. `most` is the room for those, a power of two.
   */
  markNear(marks: Cells, { u8 }: Views, address: number, most: number): void {
    const { axes } = this.columns!;
    const layers = axes.length - 2;
    marks.bounds.set(this.cells.bounds);
    marks.sides.set(this.cells.sides);
    marks.number(axes.length, most);
    u8.fill(0, address, address + marks.buckets);
    const { perRow, perLayer } = marks;
    const mask = marks.buckets - 1;
    const x = axes[0];
    const y = axes[1];
    for (let entry = 0, { count } = this; entry < count; entry++) {
      const z = layers === 0 ? 0 : marks.cellOf(axes[2][entry]);
      const own = marks.bucketOf(marks.cellOf(x[entry]), marks.cellOf(y[entry]), z);
      // The second bit spares the other members of a cell the marks round it.
      if (u8[address + own] === 3) continue;
      u8[address + own] = 3;
      for (let layer = -layers; layer <= layers; layer++) {
        for (let row = -1; row <= 1; row++) {
          const middle = own + row * perRow + layer * perLayer;
          for (let cell = -1; cell <= 1; cell++) u8[address + ((middle + cell) & mask)] |= 1;
        }
      }
    }
  }

  /** Copies the words of {@linkcode CROWD} that a search reads. */
  describe({ i32 }: Views, at: number): void {
    const { region, views } = this.columns!;
    for (let i = 0; i < CROWD.entryOf; i++) i32[at + i] = views.i32[(region.start >> 2) + i];
  }

  #sortAnew(): void {
    const { cells, indexed: { centres } } = this;
    const members = this.#members;
    const columns = this.columns!;
    const at = columns.region.start >> 2;
    cells.bounds.set(centres.bounds);
    // Bounds that are too wide cost little, unless the members are a part of their own.
    for (let axis = 0; 4 * members.count < 3 * centres.count && axis < this.axes; axis++) {
      findBounds(centres.axes[axis], members, cells.bounds, axis);
    }
    if (members.count > 0) {
      sample ??= new CrowdSample();
      sample.take(centres, members);
      sample.fit(cells, this);
    }
    cells.number(this.axes, mostBuckets(members.count));
    cells.describe(columns.views, at);
    columns.views.i32[at + CROWD.count] = members.count;
    columns.views.i32[at + CROWD.tileGroups] = 0;
    this.#version = -1;
    sortCrowd(columns, cells, centres, members);
    this.#version = centres.version;
    this.runs = 0;
  }
}
