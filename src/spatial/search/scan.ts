import { gapBetween } from "../body.ts";
import type { Entries } from "../level/entries.ts";
import type { Level } from "../level/level.ts";
import { BOXED, DEEP, ROUND } from "../level/shape.ts";
import { routinesFor } from "../simd/routines.ts";
import { BODY_AT, HITS_AT, REST_AT } from "../simd/work.ts";
import type { Probe } from "./probe.ts";

/** Whether an entry is a hit. */
export function isHit(entries: Entries, probe: Probe, entry: number): boolean {
  const reach = probe.gap + (probe.radius + entries.radiusOf(entry));
  return entries.squaredGap(entry, probe) <= reach * reach;
}

/** Adds to a probe's hits those in its runs, which have `total` entries. It is the scalar twin of the vectors. */
export function scanRuns(entries: Entries, probe: Probe, total: number): void {
  const { runs, x, y, z, radius, gap } = probe;
  const hits = probe.reserve(total);
  const { shape } = entries;
  const { x: xs, y: ys, z: zs, radius: radii } = entries;
  const boxed = (shape & BOXED) !== 0 || probe.isBox;
  const deep = (shape & DEEP) !== 0;
  const round = (shape & ROUND) !== 0;
  let { count } = probe;
  for (let r = 0; r < 2 * probe.runCount; r += 2) {
    const end = runs[r + 1];
    for (let entry = runs[r]; entry < end; entry++) {
      // Counted without a branch: about a third are hits, which no predictor can follow.
      hits[count] = entry;
      if (boxed) count = (count + +isHit(entries, probe, entry)) | 0;
      else {
        const dx = xs[entry] - x;
        const dy = ys[entry] - y;
        const dz = deep ? zs[entry] - z : z;
        const reach = gap + (round ? radius + radii[entry] : radius);
        count = (count + +(dx * dx + dy * dy + dz * dz <= reach * reach)) | 0;
      }
    }
  }
  probe.count = count;
}

/**
 * Fills a probe's hits, which must be empty, from the packed entries of its cells, by SIMD. It returns `false`
 * if the cells are hashed, the hits do not fit the workspace, or there is no SIMD.
 */
export function scanCells({ entries, layout }: Level, probe: Probe): boolean {
  const shape = probe.isBox ? entries.shape | BOXED : entries.shape;
  const routines = layout.hashed ? undefined : routinesFor(entries, shape);
  if (routines === undefined) return false;
  const { bounds } = layout;
  const { cells } = probe;
  const x = Math.max(cells[0], bounds[0]);
  const y = Math.max(cells[1], bounds[1]);
  const z = Math.max(cells[2], bounds[2]);
  const width = Math.min(cells[3], bounds[3]) - x + 1;
  const rows = Math.min(cells[4], bounds[4]) - y + 1;
  const layers = Math.min(cells[5], bounds[5]) - z + 1;
  if (width <= 0 || rows <= 0 || layers <= 0) return true;
  const { start, arena } = entries.region;
  const { f64, i32 } = arena!.memory.views;
  describe(probe, f64);
  const key = layout.keyOf(x, y, z);
  const count = routines.cells(start, key, width, rows, layers, layout.perRow, layout.perLayer);
  if (count < 0) return false;
  const hits = probe.reserve(count);
  const found = HITS_AT >> 2;
  for (let i = 0; i < count; i++) hits[i] = i32[found + i];
  probe.count = count;
  return true;
}

function describe(probe: Probe, f64: Float64Array): void {
  const at = BODY_AT >> 3;
  const dz = gapBetween(0, 0, probe.z, probe.toZ);
  f64[at] = probe.gap;
  f64[at + 1] = probe.x;
  f64[at + 2] = probe.y;
  f64[at + 3] = probe.z;
  f64[at + 4] = probe.radius;
  f64[at + 5] = probe.toX;
  f64[at + 6] = probe.toY;
  f64[at + 7] = probe.toZ;
  f64[REST_AT >> 3] = dz * dz;
}
