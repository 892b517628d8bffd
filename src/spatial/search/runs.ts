import type { Level } from "../level/level.ts";
import type { Probe } from "./probe.ts";

/** In cells: widens a search by more than rounding could narrow it. */
const SLACK = 0.00000762939453125;

/** Sets a probe's cells to those that a body within its reach can be filed under, if there are any. */
export function aim(level: Level, probe: Probe): boolean {
  const { scale } = level.layout, { bounds } = level, { cells } = probe;
  const ahead = (probe.gap + probe.radius + level.maxRadius) * scale + SLACK;
  const behind = ahead + level.maxSide * scale;
  for (let axis = 0; axis < 3; axis++) {
    const low = Math.floor(
      (axis === 0 ? probe.x : axis === 1 ? probe.y : probe.z) * scale - behind,
    );
    const high = Math.floor(
      (axis === 0 ? probe.toX : axis === 1 ? probe.toY : probe.toZ) * scale + ahead,
    );
    const least = bounds[axis], most = bounds[axis + 3];
    if (low > most || high < least) return false;
    cells[axis] = low > least ? low : least;
    cells[axis + 3] = high < most ? high : most;
  }
  return true;
}

/** About how many entries could be tested in the time that looking through the probe's cells takes. */
export function costOfCells({ layout, packed }: Level, { cells }: Probe): number {
  const rows = (cells[4] - cells[1] + 1) * (cells[5] - cells[2] + 1);
  // In a hashed layout, every bucket on the way has its share of strangers.
  return rows * (layout.hashed ? 8 + (cells[3] - cells[0] + 1) * packed / layout.count : 2);
}

/** Sets a probe's runs to the packed entries in the buckets of its cells, and returns how many. */
export function findRuns({ layout, entries: { starts } }: Level, probe: Probe): number {
  const { bounds, count, perRow, hashed } = layout, { cells } = probe;
  const x0 = Math.max(cells[0], bounds[0]),
    y0 = Math.max(cells[1], bounds[1]),
    z0 = Math.max(cells[2], bounds[2]);
  const y1 = Math.min(cells[4], bounds[4]), z1 = Math.min(cells[5], bounds[5]);
  const width = Math.min(Math.min(cells[3], bounds[3]) - x0 + 1, count);
  let total = probe.runCount = 0;
  for (let z = z0; z <= z1 && width > 0; z++) {
    for (let y = y0, key = layout.keyOf(x0, y0, z); y <= y1; y++) {
      const end = key + width;
      probe.addRun(starts[key], starts[end < count ? end : count]);
      if (end > count) probe.addRun(0, starts[end - count]);
      if ((key += perRow) >= count) key -= count;
    }
  }
  if (hashed && probe.runCount > 1) mergeRuns(probe);
  for (let r = 0; r < 2 * probe.runCount; r += 2) total += probe.runs[r + 1] - probe.runs[r];
  return total;
}

/** Hashed rows come in any order, and may share buckets. */
function mergeRuns(probe: Probe): void {
  const { runs, runCount } = probe;
  // A Shell sort, which is an insertion sort for the few runs of a usual search.
  for (let gap = runCount > 12 ? runCount >> 1 : 1; gap > 0; gap = gap === 2 ? 1 : gap / 2.2 | 0) {
    for (let r = gap; r < runCount; r++) {
      const start = runs[2 * r], end = runs[2 * r + 1];
      let to = r;
      for (; to >= gap && runs[2 * (to - gap)] > start; to -= gap) {
        runs[2 * to] = runs[2 * (to - gap)];
        runs[2 * to + 1] = runs[2 * (to - gap) + 1];
      }
      runs[2 * to] = start;
      runs[2 * to + 1] = end;
    }
  }
  let last = 0;
  for (let r = 2; r < 2 * runCount; r += 2) {
    if (runs[r] > runs[last + 1]) {
      runs[last += 2] = runs[r];
      runs[last + 1] = runs[r + 1];
    } else runs[last + 1] = Math.max(runs[last + 1], runs[r + 1]);
  }
  probe.runCount = (last >> 1) + 1;
}
