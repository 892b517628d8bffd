import type { Level } from "../level/level.ts";
import type { Probe } from "./probe.ts";

/** In cells: widens a search by more than rounding could narrow it. */
const SLACK = 0.00000762939453125;

/** Sets a probe's cells to those that a body within its reach can be filed under, if there are any. */
export function aim(level: Level, probe: Probe): boolean {
  const { bounds, maxSides, layout: { scales } } = level;
  const { cells } = probe;
  const reach = probe.gap + probe.radius + level.maxRadius;
  const x0 = Math.floor((probe.x - reach - maxSides[0]) * scales[0] - SLACK);
  const x1 = Math.floor((probe.toX + reach) * scales[0] + SLACK);
  const y0 = Math.floor((probe.y - reach - maxSides[1]) * scales[1] - SLACK);
  const y1 = Math.floor((probe.toY + reach) * scales[1] + SLACK);
  const z0 = Math.floor((probe.z - reach - maxSides[2]) * scales[2] - SLACK);
  const z1 = Math.floor((probe.toZ + reach) * scales[2] + SLACK);
  if (x0 > bounds[3] || y0 > bounds[4] || z0 > bounds[5]) return false;
  if (x1 < bounds[0] || y1 < bounds[1] || z1 < bounds[2]) return false;
  cells[0] = x0 > bounds[0] ? x0 : bounds[0];
  cells[1] = y0 > bounds[1] ? y0 : bounds[1];
  cells[2] = z0 > bounds[2] ? z0 : bounds[2];
  cells[3] = x1 < bounds[3] ? x1 : bounds[3];
  cells[4] = y1 < bounds[4] ? y1 : bounds[4];
  cells[5] = z1 < bounds[5] ? z1 : bounds[5];
  return true;
}

/** About how many entries could be tested in the time that looking through the probe's cells takes. */
export function costOfCells({ layout, packed }: Level, { cells }: Probe): number {
  const rows = (cells[4] - cells[1] + 1) * (cells[5] - cells[2] + 1);
  // In a hashed layout, every bucket on the way has its share of strangers.
  return rows * (layout.hashed ? 8 + (cells[3] - cells[0] + 1) * packed / layout.count : 2);
}

/** Sets a probe's runs to the packed entries in the buckets of its cells, and returns how many. */
export function listRuns({ layout, entries: { starts } }: Level, probe: Probe): number {
  const { bounds, count, perRow, hashed } = layout;
  const { cells } = probe;
  const x0 = Math.max(cells[0], bounds[0]);
  const y0 = Math.max(cells[1], bounds[1]);
  const z0 = Math.max(cells[2], bounds[2]);
  const y1 = Math.min(cells[4], bounds[4]);
  const z1 = Math.min(cells[5], bounds[5]);
  const width = Math.min(Math.min(cells[3], bounds[3]) - x0 + 1, count);
  probe.runCount = 0;
  for (let z = z0; z <= z1 && width > 0; z++) {
    let key = layout.keyOf(x0, y0, z);
    for (let y = y0; y <= y1; y++) {
      const end = key + width;
      probe.addRun(starts[key], starts[end < count ? end : count]);
      if (end > count) probe.addRun(0, starts[end - count]);
      key += perRow;
      if (key >= count) key -= count;
    }
  }
  if (hashed && probe.runCount > 1) mergeRuns(probe);
  let total = 0;
  for (let r = 0; r < 2 * probe.runCount; r += 2) total += probe.runs[r + 1] - probe.runs[r];
  return total;
}

/** Hashed rows come in any order, and may share buckets. */
function mergeRuns(probe: Probe): void {
  const { runs, runCount } = probe;
  // A Shell sort, which is an insertion sort for the few runs of a usual search.
  let gap = runCount > 12 ? runCount >> 1 : 1;
  while (gap > 0) {
    for (let r = gap; r < runCount; r++) {
      const start = runs[2 * r];
      const end = runs[2 * r + 1];
      let to = r;
      for (; to >= gap && runs[2 * (to - gap)] > start; to -= gap) {
        runs[2 * to] = runs[2 * (to - gap)];
        runs[2 * to + 1] = runs[2 * (to - gap) + 1];
      }
      runs[2 * to] = start;
      runs[2 * to + 1] = end;
    }
    gap = gap === 2 ? 1 : gap / 2.2 | 0;
  }
  let last = 0;
  for (let r = 2; r < 2 * runCount; r += 2) {
    if (runs[r] > runs[last + 1]) {
      last += 2;
      runs[last] = runs[r];
      runs[last + 1] = runs[r + 1];
    } else runs[last + 1] = Math.max(runs[last + 1], runs[r + 1]);
  }
  probe.runCount = (last >> 1) + 1;
}
