import { FLOAT } from "../../memory/float.ts";
import type { IdFilter, Level } from "../level/level.ts";
import type { Seeker } from "../level/tree.ts";
import { collect, leastDistance, seekAll } from "./collect.ts";
import { Probe } from "./probe.ts";
import { aim, costOfCells } from "./runs.ts";

/** In cells: a search that may go further than this always starts close. */
const FAR = 32;

/**
 * Finds the `k` bodies whose surfaces are nearest to a probe's point, and at most `limit` from it.
 * They wait in a heap with the farthest on top. Of two that are equally far, the lesser id wins.
 * It can be used again after a search that did not throw.
 */
export class Nearest implements Seeker {
  readonly #ids: number[] = [];
  readonly #distances: number[] = [];
  #level!: Level;
  /** The distance within which the level's entries have been offered already. */
  #done = -1;
  #k = 0;
  #filter: IdFilter | undefined = undefined;
  limit = FLOAT;
  readonly probe: Probe = new Probe();
  /** From 0 to 3: how many of the recent searches have run out of distance. It changes no result. */
  #misses = 0;

  /** Puts their ids in `out`, nearest first. */
  find(
    levels: readonly Level[],
    k: number,
    maxDistance: number,
    filter: IdFilter | undefined,
    out: number[],
  ): void {
    this.#k = k;
    this.#filter = filter;
    this.limit = maxDistance;
    try {
      for (let n = 0; n < levels.length && k > 0; n++) this.#searchIn(levels[n]);
    } finally {
      this.#filter = undefined;
      this.#level = undefined!;
    }
    if (this.#ids.length < k) this.#misses = Math.min(this.#misses + 1, 3);
    else this.#misses = Math.max(this.#misses - 1, 0);
    const ids = this.#ids;
    const distances = this.#distances;
    while (out.length > 0) out.pop();
    while (ids.length > 0) {
      out.push(ids[0]);
      const id = ids.pop()!;
      const distance = distances.pop()!;
      if (ids.length > 0) this.#sink(id, distance);
    }
    if (out.length > 1) out.reverse();
  }

  bound(boxes: Float64Array, at: number): number {
    return leastDistance(this.#level, this.probe, boxes, at);
  }

  offer(entry: number): void {
    this.#consider(entry, this.#filter);
  }

  #consider(entry: number, filter: IdFilter | undefined): void {
    const { entries } = this.#level;
    const radius = entries.radiusOf(entry);
    const squared = entries.squaredGap(entry, this.probe);
    const done = this.#done + radius;
    if (this.#done >= 0 && squared <= done * done) return;
    const id = entries.ids[entry];
    const distance = Math.sqrt(squared) - radius;
    const full = this.#ids.length === this.#k;
    const most = this.limit + radius;
    // The same test as in `inRadius` while the limit is the user's, so that the two agree.
    if (full ? !this.#isBefore(id, distance, 0) : !(squared <= most * most)) return;
    if (filter !== undefined && !filter.accepts(id)) return;
    if (full) this.#sink(id, distance);
    else this.#rise(id, distance);
    if (this.#ids.length === this.#k) this.limit = this.#distances[0];
  }

  /** Doubles the probe's radius until it holds all that can still win, or gets too costly. */
  #searchIn(level: Level): void {
    const { probe } = this;
    this.#level = level;
    this.#done = -1;
    probe.gap = 0;
    // Skipping the smaller circles makes "nearest by a filter, mostly in vain" over twice as fast.
    const goesFar = this.#misses >= 2 && this.limit <= FAR * level.cellSize;
    let spent = 0;
    for (let radius = goesFar ? Infinity : level.cellSize;; radius *= 2) {
      // A little beyond the limit, so that rounding loses no tie.
      const last = radius >= this.limit;
      probe.radius = last ? Math.max(this.limit, 0) * 1.000001 + level.maxRadius / 1e6 : radius;
      if (!goesFar) {
        spent += aim(level, probe) ? costOfCells(level, probe) + 20 : 100;
        if (spent > (level.tree === undefined ? level.count + 100 : 64)) break;
      }
      collect(level, probe);
      // From afar, one doubling can take in a whole crowd.
      if (!goesFar) level.wasted += Math.max(probe.count - 16 * this.#k - 100, 0);
      this.#offerHits(level);
      if (last || this.limit < 0.999 * radius) return;
      this.#done = radius;
    }
    seekAll(level, this);
  }

  /**
   * Until the heap is full every new hit needs the filter, so only those that pass it are measured. That
   * takes a third off "nearest by a filter, mostly in vain".
   */
  #offerHits({ entries: { ids } }: Level): void {
    const { hits, count } = this.probe;
    const filter = this.#filter;
    let i = 0;
    for (; filter !== undefined && this.#done < 0 && i < count && this.#ids.length < this.#k; i++) {
      if (filter.accepts(ids[hits[i]])) this.#consider(hits[i], undefined);
    }
    for (; i < count; i++) this.#consider(hits[i], filter);
  }

  #isBefore(id: number, distance: number, at: number): boolean {
    return distance < this.#distances[at] || distance === this.#distances[at] && id < this.#ids[at];
  }

  #rise(id: number, distance: number): void {
    let at = this.#ids.length;
    while (at > 0) {
      const parent = (at - 1) >> 1;
      if (this.#isBefore(id, distance, parent)) break;
      this.#put(at, this.#ids[parent], this.#distances[parent]);
      at = parent;
    }
    this.#put(at, id, distance);
  }

  /** Puts a body in place of the farthest. */
  #sink(id: number, distance: number): void {
    const ids = this.#ids;
    const distances = this.#distances;
    let at = 0;
    for (let child = 1; child < ids.length; child = 2 * at + 1) {
      if (child + 1 < ids.length && this.#isBefore(ids[child], distances[child], child + 1)) {
        child++;
      }
      if (!this.#isBefore(id, distance, child)) break;
      this.#put(at, ids[child], distances[child]);
      at = child;
    }
    this.#put(at, id, distance);
  }

  #put(at: number, id: number, distance: number): void {
    this.#ids[at] = id;
    this.#distances[at] = distance;
  }
}
