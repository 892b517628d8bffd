import { resized } from "../memory/resized.ts";
import type { Views } from "../memory/views.ts";
import type { Level } from "../spatial/level/level.ts";
import { BOXED, DEEP, X } from "../spatial/level/shape.ts";
import { collect } from "../spatial/search/collect.ts";
import { Probe } from "../spatial/search/probe.ts";
import { WORK_END } from "../spatial/simd/work.ts";
import { WORK_AT } from "../wasm/arena.ts";
import { allowsSimd } from "../wasm/host.ts";
import { Program } from "../wasm/program.ts";
import { teamFor } from "../wasm/team.ts";
import {
  BATCH_WORDS,
  ENTRIES_AT,
  LEVEL,
  MOST_SEARCHES,
  ROWS_AT,
  SEARCHES_AT,
  type SearchRoutines,
  searchRoutines,
} from "./search_code.ts";

/** Some rows that each search around a finite point. */
export interface Searchers {
  readonly rows: Int32Array;
  readonly count: number;
  /** By row: how far it looks this time. */
  readonly reaches: Float32Array;
  /** Where in the views the columns start that have each row's point, and its handle's two words. */
  readonly views: Views;
  readonly x: number;
  readonly y: number;
  readonly z: number;
  readonly low: number;
  readonly high: number;
}

const flat = /* @__PURE__ */ new Program<SearchRoutines>(() => searchRoutines(2));
const deep = /* @__PURE__ */ new Program<SearchRoutines>(() => searchRoutines(3));
/** So many fit before `WORK_END`, where the memory of a run may begin. */
const MOST_BATCHES = /* @__PURE__ */ (() => Math.floor((WORK_END - WORK_AT) / 4 / BATCH_WORDS))();
/** A smaller level is in this core's cache, and another core would search it no sooner. */
const LARGE = 32768;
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
  /** The batches in the workspace, the next to be read, and the searches of each. */
  #batches = 0;
  #batch = 0;
  #perBatch = MOST_SEARCHES;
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
    this.#batch = this.#batches;
    this.#perBatch = MOST_SEARCHES;
  }

  /** Returns how many searchers it has done. */
  #bySimd(level: Level, searchers: Searchers, first: number, closest: boolean): number {
    const { memory } = level.entries.region.arena!;
    const routines = ((level.entries.shape & DEEP) === 0 ? flat : deep).in(memory);
    if (routines === undefined) return 0;
    if (this.#batch === this.#batches) {
      this.#search(closest ? routines.closest : routines.all, level, searchers, first);
    }
    const base = (WORK_AT >> 2) + BATCH_WORDS * this.#batch++;
    const { i32 } = memory.views;
    const done = i32[base + LEVEL.done];
    this.rows = this.entries = i32;
    this.rowsAt = base + ROWS_AT;
    this.entriesAt = base + ENTRIES_AT;
    this.count = i32[base + LEVEL.hits];
    if (done < Math.min(this.#perBatch, searchers.count - first)) {
      // The later batches would leave a hole, so they are done again, with fewer in each.
      this.#perBatch = Math.max(done - (done >> 2), 1);
      this.#batch = this.#batches;
    }
    return done;
  }

  /** Does one batch, or with threads several. */
  #search(routine: SearchRoutines["all"], level: Level, searchers: Searchers, first: number): void {
    const { views } = level.entries.region.arena!.memory;
    const team = teamFor(routine, level.count >= LARGE && searchers.count - first > MOST_SEARCHES);
    const most = team === undefined ? 1 : MOST_BATCHES;
    const perBatch = this.#perBatch;
    this.#batch = 0;
    for (this.#batches = 0; this.#batches < most && first < searchers.count; first += perBatch) {
      const base = (WORK_AT >> 2) + BATCH_WORDS * this.#batches++;
      const count = Math.min(searchers.count - first, perBatch);
      describeLevel(level, views, base);
      describeSearches(searchers, first, count, views, base + SEARCHES_AT);
      if (team === undefined) routine(4 * base, count);
      else team.add(4 * base, count);
    }
    team?.run(routine);
  }

  #byIndex(level: Level, searchers: Searchers, row: number): void {
    const { f32, i32 } = searchers.views;
    const probe = this.#probe;
    const distance = searchers.reaches[row];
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
    layout.scales[0] > 1e-18 && layout.scales[0] < 1e18 && entries.region.arena !== undefined &&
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
  f32[at + LEVEL.scale] = layout.scales[0];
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
  const { rows, reaches, views: { i32 }, x, y, z, low, high } = searchers;
  const { i32: words, f32: floats } = to;
  // A search starts at a multiple of 8, and its words are in the order of `SEARCH`.
  for (let i = first, end = first + count; i < end; i++, at = (at + 8) | 0) {
    const row = rows[i];
    words[at] = i32[(x + row) | 0];
    words[at | 1] = i32[(y + row) | 0];
    words[at | 2] = i32[(z + row) | 0];
    floats[at | 3] = reaches[row];
    words[at | 4] = i32[(low + row) | 0];
    words[at | 5] = i32[(high + row) | 0];
    words[at | 6] = row;
  }
}
