import { resized } from "../memory/resized.ts";
import type { Views } from "../memory/views.ts";
import type { Level } from "../spatial/level/level.ts";
import { BOXED, DEEP, X } from "../spatial/level/shape.ts";
import { collect } from "../spatial/search/collect.ts";
import { Probe } from "../spatial/search/probe.ts";
import { WORK_AT } from "../wasm/arena.ts";
import { allowsSimd } from "../wasm/host.ts";
import { Program } from "../wasm/program.ts";
import {
  ENTRIES_AT,
  LEVEL,
  MOST_SEARCHES,
  ROWS_AT,
  SEARCHES_AT,
  type SearchRoutines,
  searchRoutines,
} from "./search_code.ts";

/** Some rows that each search around a finite point, to a distance of 0 or more. */
export interface Searchers {
  readonly rows: Int32Array;
  readonly count: number;
  /** No search goes further than its one item. */
  readonly reach: Float32Array;
  /** Where in the views the columns start that have each row's point and distance, and its handle's two words. */
  readonly views: Views;
  readonly x: number;
  readonly y: number;
  readonly z: number;
  readonly distance: number;
  readonly low: number;
  readonly high: number;
}

const flat = /* @__PURE__ */ new Program<SearchRoutines>(() => searchRoutines(2));
const deep = /* @__PURE__ */ new Program<SearchRoutines>(() => searchRoutines(3));
const NONE = /* @__PURE__ */ new Int32Array(0);
const handle = /* @__PURE__ */ new Float64Array(1);
const words = /* @__PURE__ */ new Int32Array(/* @__PURE__ */ (() => handle.buffer)());

/** Lists the entries of a level that may be near some searchers, less their own, in order. */
export class Candidates {
  /** Candidate `i` is `entries[entriesAt + i]`, for the row `rows[rowsAt + i]`. */
  count = 0;
  rows: Int32Array = NONE;
  rowsAt = 0;
  entries: Int32Array = NONE;
  entriesAt = 0;
  #ownRows = new Int32Array(64);
  readonly #probe = new Probe();

  /** Lists those of one searcher or more, from `first` on, and returns the next searcher. */
  list(level: Level, searchers: Searchers, first: number, closest: boolean): number {
    const done = suitsSimd(level) ? this.#bySimd(level, searchers, first, closest) : 0;
    if (done === 0) this.#byIndex(level, searchers, searchers.rows[first]);
    return first + Math.max(done, 1);
  }

  /** Lets go of the level's memory. */
  close(): void {
    this.rows = NONE;
    this.entries = NONE;
  }

  /** Returns how many searchers it has done. */
  #bySimd(level: Level, searchers: Searchers, first: number, closest: boolean): number {
    const { memory } = level.entries.region.arena!;
    const routines = ((level.entries.shape & DEEP) === 0 ? flat : deep).in(memory);
    if (routines === undefined) return 0;
    const count = Math.min(searchers.count - first, MOST_SEARCHES);
    const base = WORK_AT >> 2;
    describeLevel(level, memory.views, base);
    describeSearches(searchers, first, count, memory.views, base + SEARCHES_AT);
    const done = closest ? routines.closest(WORK_AT, count) : routines.all(WORK_AT, count);
    this.rows = this.entries = memory.views.i32;
    this.rowsAt = base + ROWS_AT;
    this.entriesAt = base + ENTRIES_AT;
    this.count = this.rows[base + LEVEL.hits];
    return done;
  }

  #byIndex(level: Level, searchers: Searchers, row: number): void {
    const { views: { f32, i32 }, reach } = searchers;
    const probe = this.#probe;
    const far = f32[searchers.distance + row];
    const distance = far > reach[0] ? reach[0] : far;
    probe.x = probe.toX = f32[searchers.x + row];
    probe.y = probe.toY = f32[searchers.y + row];
    probe.z = probe.toZ = f32[searchers.z + row];
    probe.gap = 0;
    // The index measures in float64, so it is asked for a little more than float32 can find near.
    const size = distance + Math.abs(probe.x) + Math.abs(probe.y) + Math.abs(probe.z);
    probe.radius = Math.fround(distance * distance) === Infinity
      ? Infinity
      : distance + size / 1048576 + 1e-18;
    collect(level, probe);
    const { hits, count } = probe;
    const { ids } = level.entries;
    if (count > this.#ownRows.length) this.#ownRows = resized(this.#ownRows, 2 * count);
    words[0] = i32[searchers.low + row];
    words[1] = i32[searchers.high + row];
    let kept = 0;
    for (let i = 0; i < count; i++) {
      this.#ownRows[kept] = row;
      hits[kept] = hits[i];
      kept += +(ids[hits[i]] !== handle[0]);
    }
    this.count = kept;
    this.rows = this.#ownRows;
    this.entries = hits;
    this.rowsAt = 0;
    this.entriesAt = 0;
  }
}

function suitsSimd({ entries, layout, count, packed }: Level): boolean {
  return !layout.hashed && count === packed && (entries.shape & BOXED) === 0 &&
    layout.scale > 1e-18 && layout.scale < 1e18 && entries.region.arena !== undefined &&
    allowsSimd();
}

function describeLevel({ entries, layout }: Level, { i32, f32 }: Views, at: number): void {
  for (let axis = 0; axis < 3; axis++) {
    i32[at + LEVEL.least + axis] = layout.bounds[axis];
    i32[at + LEVEL.most + axis] = layout.bounds[axis + 3];
    i32[at + LEVEL.axes + axis] = entries.columns[X + axis].byteOffset;
  }
  i32[at + LEVEL.strides] = 1;
  i32[at + LEVEL.strides + 1] = layout.perRow;
  i32[at + LEVEL.strides + 2] = layout.perLayer;
  f32[at + LEVEL.scale] = layout.scale;
  i32[at + LEVEL.starts] = entries.starts.byteOffset;
  i32[at + LEVEL.ids] = entries.ids.byteOffset;
}

function describeSearches(
  searchers: Searchers,
  first: number,
  count: number,
  to: Views,
  at: number,
): void {
  const { rows, views: { f32, i32 }, x, y, z, distance, low, high } = searchers;
  const { i32: words, f32: floats } = to;
  const reach = searchers.reach[0];
  // A search starts at a multiple of 8, and its words are in the order of `SEARCH`.
  for (let i = first, end = first + count; i < end; i++, at = (at + 8) | 0) {
    const row = rows[i];
    const far = f32[(distance + row) | 0];
    words[at] = i32[(x + row) | 0];
    words[at | 1] = i32[(y + row) | 0];
    words[at | 2] = i32[(z + row) | 0];
    floats[at | 3] = far > reach ? reach : far;
    words[at | 4] = i32[(low + row) | 0];
    words[at | 5] = i32[(high + row) | 0];
    words[at | 6] = row;
  }
}
