import { resized } from "../memory/resized.ts";
import { SLACK, within } from "./collect.ts";
import type { Level } from "./level.ts";

const BATCH = 1024;

/**
 * Finds the pairs within one packed level. Each entry looks only ahead of itself, so each pair is
 * met once. Pairs come in batches, so that the loop which visits them has no branch to mispredict.
 */
export class SelfJoin {
  /** Entries, two to a pair. */
  pairs: Int32Array = new Int32Array(2 * BATCH);
  declare private readonly level: Level;
  declare private readonly gap: number;
  #next = 0;

  constructor(level: Level, gap: number) {
    this.level = level;
    this.gap = gap;
  }

  /** Refills `pairs`, and returns how many of its items are in use: 0 at the end. */
  nextBatch(): number {
    const { level, gap } = this, { buckets, starts, spheres, bounds, maxRadius } = level;
    const scale = 1 / level.cellSize, hashed = buckets.mask !== 0, flat = bounds[2] === bounds[5];
    let pairs = this.pairs, count = 0, self = this.#next;
    for (; self < level.count && count < BATCH; self++) {
      const at = self << 2, x = spheres[at], y = spheres[at | 1], z = spheres[at | 2];
      const radius = spheres[at | 3], cells = (gap + radius + maxRadius) * scale + SLACK;
      const x0 = within(x * scale - cells, bounds[0], bounds[3]);
      const x1 = within(x * scale + cells, bounds[0], bounds[3]);
      const y1 = within(y * scale + cells, bounds[1], bounds[4]);
      const z1 = flat ? bounds[2] : within(z * scale + cells, bounds[2], bounds[5]);
      let from = level.cellOf(x), j = level.cellOf(y), k = flat ? z1 : level.cellOf(z);
      for (let entry = self + 1;;) {
        const to = hashed ? Math.min(from | 63, x1) : x1, bucket = buckets.of(from, j, k);
        const end = starts[(bucket + to - from + 1) | 0], before = count;
        if (entry < 0) entry = starts[bucket];
        if (count + 2 * (end - entry) > pairs.length) {
          pairs = this.pairs = resized(pairs, 2 * (count + 2 * (end - entry)));
        }
        for (; entry < end; entry++) {
          const s = entry << 2, reach = gap + (radius + spheres[s | 3]);
          const dx = spheres[s] - x, dy = spheres[s | 1] - y, dz = spheres[s | 2] - z;
          pairs[count] = self;
          pairs[count | 1] = entry;
          count = (count + (+(dx * dx + dy * dy + dz * dz <= reach * reach) << 1)) | 0;
        }
        if (hashed && count !== before) count = this.#dropStrays(before, count, from, to, j, k);
        // On to the next strip of the row, the next row, or the next layer.
        entry = -1;
        from = to < x1 ? to + 1 : x0;
        if (to < x1) continue;
        if (j < y1) j++;
        else if (k < z1) {
          k++;
          j = within(y * scale - cells, bounds[1], bounds[4]);
        } else break;
      }
    }
    this.#next = self;
    return count;
  }

  /** Keeps the pairs from `start` to `end` whose second entry is in the row that was searched. */
  #dropStrays(start: number, end: number, x0: number, x1: number, y: number, z: number): number {
    const pairs = this.pairs;
    for (let i = start + 1; i < end; i += 2) {
      if (!this.level.isInRow(pairs[i], x0, x1, y, z)) continue;
      pairs[start + 1] = pairs[i];
      start += 2;
    }
    return start;
  }
}
