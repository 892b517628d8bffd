import { gapBetween } from "../body.ts";
import type { Entries } from "../level/entries.ts";
import type { Level } from "../level/level.ts";
import { BOXED, DEEP, ROUND } from "../level/shape.ts";
import { type LevelRoutines, routinesFor } from "../simd/routines.ts";
import { BODY_AT, HITS_AT, LIST_AT, MAX_RUNS, MAX_SCANNED, REST_AT } from "../simd/work.ts";
import type { Probe } from "./probe.ts";

/** Fewer entries than this are tested sooner than WebAssembly can be called. */
const MIN_SIMD_ENTRIES = 32;

/** Adds to a probe's hits those in its runs, which have `total` entries, in ascending order. */
export function scanRuns(entries: Entries, probe: Probe, total: number): void {
  const routines = total < MIN_SIMD_ENTRIES ? undefined : routinesAgainst(entries, probe);
  // SIMD takes a sixth off "10,000 sweeps of a sphere", whose added bodies `scanCells` cannot reach.
  if (routines !== undefined) scanByFours(entries, probe, routines);
  else scanSingly(entries, probe, total);
}

/** Whether an entry is a hit. */
export function isHit(entries: Entries, probe: Probe, entry: number): boolean {
  const reach = probe.gap + (probe.radius + entries.radiusOf(entry));
  return entries.squaredGap(entry, probe) <= reach * reach;
}

/** The scalar twin of the vectors. */
export function scanSingly(entries: Entries, probe: Probe, total: number): void {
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

function scanByFours({ region }: Entries, probe: Probe, routines: LevelRoutines): void {
  const { f64, i32 } = region.arena!.memory.views;
  const { runs, runCount } = probe;
  const list = LIST_AT >> 2;
  describe(probe, f64);
  let r = 0;
  let start = runs[0];
  while (r < runCount) {
    let listed = 0;
    for (let room = MAX_SCANNED; r < runCount && listed < MAX_RUNS && room > 0; listed++) {
      const end = Math.min(runs[2 * r + 1], start + room);
      i32[list + 2 * listed] = start;
      i32[list + 2 * listed + 1] = end;
      room -= end - start;
      start = end;
      if (end < runs[2 * r + 1]) continue;
      r++;
      if (r < runCount) start = runs[2 * r];
    }
    takeHits(probe, i32, routines.runs(region.start, listed));
  }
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

/**
 * Adds to a probe's hits those in its cells, in one call that lists no runs. It returns `false` unless the
 * level is packed, its cells are not hashed, there is SIMD, and the hits fit a batch.
 */
export function scanCells(level: Level, probe: Probe): boolean {
  const { entries, layout } = level;
  if (layout.hashed || level.count !== level.packed) return false;
  const routines = routinesAgainst(entries, probe);
  if (routines === undefined) return false;
  const { cells } = probe;
  const width = cells[3] - cells[0] + 1;
  const rows = cells[4] - cells[1] + 1;
  const layers = cells[5] - cells[2] + 1;
  const { start, arena } = entries.region;
  const { f64, i32 } = arena!.memory.views;
  describe(probe, f64);
  const key = layout.keyOf(cells[0], cells[1], cells[2]);
  const count = routines.cells(start, key, width, rows, layers, layout.perRow, layout.perLayer);
  if (count < 0) return false;
  takeHits(probe, i32, count);
  return true;
}

function routinesAgainst(entries: Entries, probe: Probe): LevelRoutines | undefined {
  return routinesFor(entries, probe.isBox ? entries.shape | BOXED : entries.shape);
}

/** Adds to a probe's hits those that a routine has left in the workspace. */
function takeHits(probe: Probe, i32: Int32Array, count: number): void {
  const hits = probe.reserve(count);
  const first = probe.count;
  const found = HITS_AT >> 2;
  for (let i = 0; i < count; i++) hits[first + i] = i32[found + i];
  probe.count = first + count;
}
