import { MOST_ROWS } from "../level/bucket_layout.ts";
import type { Level } from "../level/level.ts";
import { Probe } from "../search/probe.ts";
import { scanSingly } from "../search/scan.ts";
import { type LevelRoutines, routinesFor } from "../simd/routines.ts";
import { A_AT, B_AT, BATCH, BODY_AT, LIST_AT, REST_AT } from "../simd/work.ts";
import type { PairList } from "./pair_list.ts";

/** At a reach of more cells than this, a copy with larger ones spares the walk over the empty. */
export const MAX_CELLS = 2;

const offsets = /* @__PURE__ */ new Int32Array(2 * MOST_ROWS);

/** How many cells apart, at most, the corners of two bodies within a distance of each other can be. */
export function cellsReached(level: Level, distance: number): number {
  const on = (axis: number): number => level.reach(axis, distance) / level.cellSizes[axis];
  return Math.max(on(0), on(1), on(2));
}

/**
 * Finds the pairs within one packed level, in order of their first entry and then their second. It makes no
 * search for each body, as the cells ahead of every entry are at the same offsets.
 */
export class SelfJoin {
  /** The part of the neighbourhood that is not behind a bucket. */
  readonly #ahead: number[];
  readonly #routines: LevelRoutines | undefined;
  #self = 0;
  /** The first entry that `self` has not been tested against. */
  #other = 1;

  constructor(private readonly level: Level, private readonly gap: number) {
    const cells = Math.min(Math.ceil(cellsReached(level, gap)), MAX_CELLS) || 1;
    const end = level.layout.neighbourhood(cells, offsets, 0);
    const all = Array.from(offsets.subarray(0, end));
    const firstEnd = all.findIndex((offset, i) => i % 2 === 1 && offset > 0);
    this.#ahead = [...all.slice(firstEnd - 1), level.layout.count];
    this.#routines = routinesFor(level.entries, level.entries.shape);
  }

  /** Adds about a batch of pairs, or returns `false` at the end. */
  next(pairs: PairList): boolean {
    if (this.#self >= this.level.count) return false;
    if (this.#routines === undefined) this.#singly(pairs);
    else this.#byFours(pairs, this.#routines);
    return true;
  }

  #byFours(pairs: PairList, routines: LevelRoutines): void {
    const { entries: { region }, count, layout } = this.level;
    const { f64, i32 } = region.arena!.memory.views;
    const rest = REST_AT >> 2;
    // The workspace is anyone's between two batches, so all of this is written for each.
    f64[BODY_AT >> 3] = this.gap;
    i32.set(this.#ahead, LIST_AT >> 2);
    i32[rest] = this.#self;
    i32[rest + 1] = this.#other;
    const found = routines.join(region.start, count, layout.count);
    this.#self = i32[rest];
    this.#other = i32[rest + 1];
    pairs.reserve(found);
    const a = A_AT >> 3;
    const b = B_AT >> 3;
    pairs.a.set(f64.subarray(a, a + found), pairs.count);
    pairs.b.set(f64.subarray(b, b + found), pairs.count);
    pairs.count += found;
  }

  #singly(pairs: PairList): void {
    const { entries, count, layout: { count: buckets } } = this.level;
    const { keys, starts, ids } = entries;
    const ahead = this.#ahead;
    const probe = new Probe();
    const full = pairs.count + BATCH;
    let self = this.#self;
    probe.gap = this.gap;
    for (; self < count && pairs.count < full; self++) {
      const key = keys[self];
      let total = 0;
      probe.runCount = 0;
      probe.count = 0;
      for (let i = 0; key + ahead[i] < buckets; i += 2) {
        const start = i === 0 ? self + 1 : starts[key + ahead[i]];
        const end = starts[Math.min(key + ahead[i + 1], buckets)];
        probe.addRun(start, end);
        total += end - start;
      }
      scanSingly(entries, entries.read(self, probe), total);
      pairs.addHits(ids[self], ids, probe.hits, probe.count);
    }
    this.#self = self;
  }
}
