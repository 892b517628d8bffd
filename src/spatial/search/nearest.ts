import type { IdFilter, Level } from "../level/level.ts";
import type { Seeker } from "../level/tree.ts";
import { collect, leastDistance, seekAll } from "./collect.ts";
import type { Probe } from "./probe.ts";
import { aim, costOfCells } from "./runs.ts";

/**
 * Finds the `k` bodies whose surfaces are nearest to a probe's point, and at most `limit` from it.
 * They wait in a heap with the farthest on top. Of two that are equally far, the lesser id wins.
 */
export class Nearest implements Seeker {
  readonly #ids: number[] = [];
  readonly #distances: number[] = [];
  #level!: Level;
  /** The distance within which the level's entries have been offered already. */
  #done = -1;

  constructor(
    private readonly probe: Probe,
    private readonly k: number,
    public limit: number,
    private readonly filter: IdFilter | undefined,
  ) {}

  /** Puts their ids in `out`, nearest first. */
  find(levels: readonly Level[], out: number[]): void {
    for (let n = 0; n < levels.length && this.k > 0; n++) this.#searchIn(levels[n]);
    const ids = this.#ids, distances = this.#distances;
    out.length = 0;
    while (ids.length > 0) {
      out.push(ids[0]);
      const id = ids.pop()!, distance = distances.pop()!;
      if (ids.length > 0) this.#sink(id, distance);
    }
    out.reverse();
  }

  bound(boxes: Float64Array, at: number): number {
    return leastDistance(this.#level, this.probe, boxes, at);
  }

  offer(entry: number): void {
    const { entries } = this.#level, radius = entries.radiusOf(entry), ids = this.#ids;
    const squared = entries.squaredGap(entry, this.probe), distance = Math.sqrt(squared) - radius;
    const reach = this.#done + radius, full = ids.length === this.k, id = entries.ids[entry];
    if (this.#done >= 0 && squared <= reach * reach) return;
    // The same test as in `inRadius` while the limit is the user's, so that the two agree.
    const most = this.limit + radius;
    if (full ? !this.#isBefore(id, distance, 0) : !(squared <= most * most)) return;
    if (this.filter !== undefined && !this.filter.accepts(id)) return;
    if (full) this.#sink(id, distance);
    else this.#rise(id, distance);
    if (ids.length === this.k) this.limit = this.#distances[0];
  }

  /** Doubles the probe's radius until it holds all that can still win, or gets too costly. */
  #searchIn(level: Level): void {
    const { probe } = this;
    this.#level = level;
    this.#done = -1;
    probe.gap = 0;
    for (let radius = level.cellSize, spent = 0;; radius *= 2) {
      // A little beyond the limit, so that rounding loses no tie.
      const last = radius >= this.limit;
      probe.radius = last ? Math.max(this.limit, 0) * 1.000001 + level.maxRadius / 1e6 : radius;
      spent += aim(level, probe) ? costOfCells(level, probe) + 20 : 100;
      if (spent > (level.tree === undefined ? level.count + 100 : 64)) break;
      collect(level, probe);
      // From afar, one doubling can take in a whole crowd.
      level.wasted += Math.max(probe.count - 16 * this.k - 100, 0);
      for (let i = 0; i < probe.count; i++) this.offer(probe.hits[i]);
      if (last || this.limit < 0.999 * radius) return;
      this.#done = radius;
    }
    seekAll(level, this);
  }

  #isBefore(id: number, distance: number, at: number): boolean {
    return distance < this.#distances[at] || distance === this.#distances[at] && id < this.#ids[at];
  }

  #rise(id: number, distance: number): void {
    let at = this.#ids.length;
    for (let parent; at > 0 && !this.#isBefore(id, distance, parent = (at - 1) >> 1); at = parent) {
      this.#put(at, this.#ids[parent], this.#distances[parent]);
    }
    this.#put(at, id, distance);
  }

  /** Puts a body in place of the farthest. */
  #sink(id: number, distance: number): void {
    const ids = this.#ids, distances = this.#distances;
    let at = 0;
    for (let child = 1; child < ids.length; child = 2 * (at = child) + 1) {
      if (child + 1 < ids.length && this.#isBefore(ids[child], distances[child], child + 1)) {
        child++;
      }
      if (!this.#isBefore(id, distance, child)) break;
      this.#put(at, ids[child], distances[child]);
    }
    this.#put(at, id, distance);
  }

  #put(at: number, id: number, distance: number): void {
    this.#ids[at] = id;
    this.#distances[at] = distance;
  }
}
