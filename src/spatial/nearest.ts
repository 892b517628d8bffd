import { DenseHeap } from "../collections/dense_heap.ts";
import { collect } from "./collect.ts";
import type { Level } from "./level.ts";
import type { IdFilter } from "./pairs.ts";
import type { Probe } from "./probe.ts";

/** The ids of the `k` bodies whose surfaces are nearest to the probe's centre, nearest first. */
export function nearest(
  levels: readonly Level[],
  probe: Probe,
  k: number,
  filter: IdFilter | undefined,
): number[] {
  const best = new Shortlist(k);
  if (k === 0) return [];
  for (const level of levels) {
    const limit = best.limit;
    if (limit === Infinity) widenUntilFull(level, probe, k, filter);
    else collect(level, probe.aim(probe.x, probe.y, probe.z, Math.max(limit, 0)));
    const { ids, spheres } = level;
    for (let i = 0; i < probe.count; i++) {
      const id = ids[probe.hits[i]], s = 4 * probe.hits[i];
      if (filter !== undefined && !filter.accepts(id)) continue;
      const dx = spheres[s] - probe.x, dy = spheres[s + 1] - probe.y, dz = spheres[s + 2] - probe.z;
      best.offer(id, Math.sqrt(dx * dx + dy * dy + dz * dz) - spheres[s + 3]);
    }
  }
  return best.drain();
}

/** Doubles the probe's radius until it holds `k` bodies of the level, or all of them. */
function widenUntilFull(level: Level, probe: Probe, k: number, filter: IdFilter | undefined): void {
  for (let radius = level.cellSize, rounds = 0;; rounds++) {
    const sawAll = collect(level, probe.aim(probe.x, probe.y, probe.z, radius));
    let found = 0;
    for (let i = 0; i < probe.count && found < k; i++) {
      if (filter === undefined || filter.accepts(level.ids[probe.hits[i]])) found++;
    }
    if (found === k || radius === Infinity) return;
    radius = sawAll || rounds > 40 ? Infinity : 2 * radius;
  }
}

/** The `k` nearest so far, in a heap with the farthest on top. */
class Shortlist {
  readonly #heap = new DenseHeap();
  readonly #ids: number[] = [];

  constructor(private readonly k: number) {}

  /** The distance that a body has to beat. */
  get limit(): number {
    return this.#heap.size < this.k ? Infinity : -this.#heap.leastPriority;
  }

  offer(id: number, distance: number): void {
    const full = this.#heap.size === this.k;
    if (full && distance >= this.limit) return;
    const place = full ? this.#heap.peek() : this.#heap.size;
    this.#ids[place] = id;
    this.#heap.set(place, -distance);
  }

  drain(): number[] {
    return Array.from({ length: this.#heap.size }, () => this.#ids[this.#heap.pop()]).reverse();
  }
}
