import type { Level } from "./level.ts";
import type { Probe } from "./probe.ts";

/** In cells: widens a search by more than rounding could narrow it. */
export const SLACK = 2 ** -17;

/** Fills a probe's hits from a level, and returns whether that took a look at every entry. */
export function collect(level: Level, probe: Probe): boolean {
  const { buckets, starts, spheres, maxRadius } = level, { x, y, z, radius, gap } = probe;
  const scale = 1 / level.cellSize, all = level.bounds, own = buckets.bounds;
  const reachX = (probe.halfX + maxRadius) * scale + SLACK;
  const reachY = (probe.halfY + maxRadius) * scale + SLACK;
  const reachZ = (probe.halfZ + maxRadius) * scale + SLACK;
  let x0 = within(x * scale - reachX, all[0], all[3]),
    x1 = within(x * scale + reachX, all[0], all[3]);
  let y0 = within(y * scale - reachY, all[1], all[4]),
    y1 = within(y * scale + reachY, all[1], all[4]);
  let z0 = within(z * scale - reachZ, all[2], all[5]),
    z1 = within(z * scale + reachZ, all[2], all[5]);
  probe.count = 0;
  const runs = ((x1 >> 6) - (x0 >> 6) + 1) * (y1 - y0 + 1) * (z1 - z0 + 1);
  if (level.packed === 0 || 4 * runs > level.count) {
    for (let entry = 0; entry < level.count; entry++) test(spheres, probe, entry);
    return true;
  }
  if (level.count !== level.packed) {
    collectAdded(level, probe, x0, x1, y0, y1, z0, z1);
    x0 = Math.max(x0, own[0]);
    x1 = Math.min(x1, own[3]);
    y0 = Math.max(y0, own[1]);
    y1 = Math.min(y1, own[4]);
    z0 = Math.max(z0, own[2]);
    z1 = Math.min(z1, own[5]);
    if (x0 > x1) return false;
  }
  let { hits, count } = probe;
  for (let k = z0; k <= z1; k++) {
    for (let j = y0; j <= y1; j++) {
      for (let from = x0, to: number;; from = to + 1) {
        to = buckets.mask === 0 ? x1 : Math.min(from | 63, x1);
        const bucket = buckets.of(from, j, k),
          end = starts[(bucket + to - from + 1) | 0],
          before = count;
        let entry = starts[bucket];
        if (count + end - entry > hits.length) hits = probe.grow(count + end - entry);
        for (; entry < end; entry++) {
          const s = entry << 2, reach = gap + (radius + spheres[s | 3]);
          const dx = spheres[s] - x, dy = spheres[s | 1] - y, dz = spheres[s | 2] - z;
          // Counted without a branch: about a third are hits, which no predictor can follow.
          hits[count] = entry;
          count = (count + +(dx * dx + dy * dy + dz * dz <= reach * reach)) | 0;
        }
        if (buckets.mask !== 0) {
          const found = count;
          for (let i = count = before; i < found; i++) {
            if (level.isInRow(hits[i], from, to, j, k)) hits[count++] = hits[i];
          }
        }
        if (to === x1) break;
      }
    }
  }
  probe.count = count;
  return false;
}

/** The same for the entries that were added since the level was built. */
function collectAdded(
  level: Level,
  probe: Probe,
  x0: number,
  x1: number,
  y0: number,
  y1: number,
  z0: number,
  z1: number,
): void {
  const { chains, heads, next, spheres } = level;
  if ((x1 - x0 + 1) * (y1 - y0 + 1) * (z1 - z0 + 1) > level.count - level.packed) {
    for (let entry = level.packed; entry < level.count; entry++) test(spheres, probe, entry);
    return;
  }
  for (let z = z0; z <= z1; z++) {
    for (let y = y0; y <= y1; y++) {
      for (let x = x0; x <= x1; x++) {
        for (let entry = heads[chains.of(x, y, z)] - 1; entry >= 0; entry = next[entry] - 1) {
          if (level.isInRow(entry, x, x, y, z)) test(spheres, probe, entry);
        }
      }
    }
  }
}

function test(spheres: Float64Array, probe: Probe, entry: number): void {
  const s = entry << 2, reach = probe.gap + (probe.radius + spheres[s | 3]);
  const dx = spheres[s] - probe.x, dy = spheres[s | 1] - probe.y, dz = spheres[s | 2] - probe.z;
  if (!(dx * dx + dy * dy + dz * dz <= reach * reach)) return;
  if (probe.count === probe.hits.length) probe.grow(probe.count + 1);
  probe.hits[probe.count++] = entry;
}

/** The cell at a position counted in cells, brought within bounds. */
export function within(position: number, low: number, high: number): number {
  return (position >= high ? high : position > low ? Math.floor(position) : low) | 0;
}
