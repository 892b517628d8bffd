import { gapBetween } from "../body.ts";
import type { Entries } from "../level/entries.ts";
import type { Level } from "../level/level.ts";
import { BOXED, DEEP, ROUND } from "../level/shape.ts";
import { type LevelRoutines, routinesFor } from "../simd/routines.ts";
import { A_AT, BODY_AT, HITS_AT, LIST_AT, MAX_RUNS, MAX_SCANNED, REST_AT } from "../simd/work.ts";
import type { Probe } from "./probe.ts";
import { aim } from "./runs.ts";

/** Fewer entries than this are tested sooner than WebAssembly can be called. */
const MIN_SIMD_ENTRIES = 32;

/** Adds to a probe's hits those in its runs, which have `total` entries, in ascending order. */
export function scan(entries: Entries, probe: Probe, total: number): void {
  const shape = probe.isBox ? entries.shape | BOXED : entries.shape;
  const routines = total < MIN_SIMD_ENTRIES ? undefined : routinesFor(entries, shape);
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
    for (let entry = runs[r], end = runs[r + 1]; entry < end; entry++) {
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
  const found = HITS_AT >> 2;
  describe(probe, f64);
  for (let r = 0, start = runs[0]; r < runCount;) {
    let listed = 0;
    for (let room = MAX_SCANNED; r < runCount && listed < MAX_RUNS && room > 0; listed++) {
      const end = Math.min(runs[2 * r + 1], start + room);
      i32[list + 2 * listed] = start;
      i32[list + 2 * listed + 1] = end;
      room -= end - start;
      start = end === runs[2 * r + 1] && ++r < runCount ? runs[2 * r] : end;
    }
    const count = routines.scan(region.start, listed);
    const hits = probe.reserve(count);
    const first = probe.count;
    for (let i = 0; i < count; i++) hits[first + i] = i32[found + i];
    probe.count = first + count;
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
 * The whole search for a sphere in one call, where the level is packed and its cells are numbered.
 * It puts the ids in `out` from `found` on and returns their end, or -1 if it cannot serve.
 */
export function searchDirectly(level: Level, probe: Probe, out: number[], found: number): number {
  const count = countDirectly(level, probe);
  if (count <= 0) return count < 0 ? -1 : found;
  const { f64 } = level.entries.region.arena!.memory.views;
  for (let i = 0, at = A_AT >> 3; i < count; i++) out[found++] = f64[at + i];
  return found;
}

/** The same into the probe's hits. It returns whether it could serve. */
export function collectDirectly(level: Level, probe: Probe): boolean {
  const count = countDirectly(level, probe);
  probe.count = 0;
  if (count <= 0) return count === 0;
  const { i32 } = level.entries.region.arena!.memory.views;
  const hits = probe.reserve(count);
  for (let i = 0, at = HITS_AT >> 2; i < count; i++) hits[i] = i32[at + i];
  probe.count = count;
  return true;
}

/** Leaves the hits in the workspace, as entries and as ids, and returns how many there are, or -1. */
function countDirectly(level: Level, probe: Probe): number {
  const { entries, layout } = level;
  const { cells } = probe;
  const suits = !layout.hashed && level.count === level.packed;
  const routines = suits ? routinesFor(entries, entries.shape) : undefined;
  if (routines === undefined) return -1;
  if (!aim(level, probe)) return 0;
  describe(probe, entries.region.arena!.memory.views.f64);
  return routines.cells(
    entries.region.start,
    layout.keyOf(cells[0], cells[1], cells[2]),
    cells[3] - cells[0] + 1,
    cells[4] - cells[1] + 1,
    cells[5] - cells[2] + 1,
    layout.perRow,
    layout.perLayer,
  );
}
