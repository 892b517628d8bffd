// A stable counting sort of a crowd's members by bucket. With threads, each takes the members of a range
// of buckets, so the order is the same on any number of them.

import { addressOf } from "../wasm/moves.ts";
import { Program } from "../wasm/program.ts";
import { teamFor } from "../wasm/team.ts";
import type { Cells } from "./cells.ts";
import type { Centres } from "./centres.ts";
import { CROWD, type CrowdColumns, PADDING } from "./crowd_columns.ts";
import { type CrowdSortRoutines, sortRoutines } from "./crowd_sort_code.ts";
import type { Members } from "./members.ts";

/** Fewer members than this are sorted sooner than another thread can be given some. */
const LEAST_SHARED = 8192;
/** The members whose buckets decide where the threads' ranges meet. */
const PROBES = 64;

/** By the number of axes, and by whether the members are listed. */
const programs: Program<CrowdSortRoutines>[] = [];
const probes = /* @__PURE__ */ new Int32Array(PROBES);

export function sortCrowd(
  to: CrowdColumns,
  cells: Cells,
  centres: Centres,
  members: Members,
): void {
  const { count, bodies } = members;
  const { arena } = to.region;
  const kind = 2 * +centres.deep + +(bodies !== undefined);
  programs[kind] ??= programFor(centres.axes.length, bodies !== undefined);
  const simd = arena !== undefined && arena === centres.region.arena
    ? programs[kind].in(arena.memory)
    : undefined;
  if (simd !== undefined) sortBySimd(simd, to, cells, centres, members);
  else {
    findKeys(to.keys, cells, centres, members);
    tally(to, count, cells.buckets);
    deal(to, centres, members);
  }
  to.starts[cells.buckets] = count;
  // NaN is near nothing.
  to.axes[0].fill(NaN, count, count + PADDING);
}

function programFor(axes: number, listed: boolean): Program<CrowdSortRoutines> {
  return new Program(() => sortRoutines(axes, listed));
}

function sortBySimd(
  simd: CrowdSortRoutines,
  { region: { start }, views: { i32 }, keys, bodies: listed }: CrowdColumns,
  { buckets }: Cells,
  { ids, axes }: Centres,
  { count, bodies, first: body }: Members,
): void {
  const skipped = bodies === undefined ? body : 0;
  const from = (start >> 2) + CROWD.from;
  i32[from] = addressOf(ids, skipped);
  for (let axis = 0; axis < axes.length; axis++) {
    i32[from + 1 + axis] = addressOf(axes[axis], skipped);
  }
  if (bodies !== undefined) {
    for (let i = 0; i < count; i++) listed[i] = bodies[i];
    listed.fill(0, count, count + 4);
  }
  const team = teamFor(simd.findKeys, count >= LEAST_SHARED);
  if (team === undefined) {
    simd.findKeys(start, 0, count);
    simd.sortAll(start);
    return;
  }
  const share = team.shareOf(count, LEAST_SHARED / 2);
  for (let first = 0; first < count; first += share) {
    team.add(start, first, Math.min(first + share, count));
  }
  team.run(simd.findKeys);
  // The spare keys of the last vector are in no range.
  keys.fill(buckets, count, count + 4);
  for (let i = 0; i < PROBES; i++) probes[i] = keys[Math.floor(i * count / PROBES)] & ~15;
  probes.sort();
  const parts = Math.min(team.size, Math.floor(2 * count / LEAST_SHARED));
  for (let part = 0, first = 0; part < parts; part++) {
    const end = part === parts - 1 ? buckets : probes[Math.floor((part + 1) * PROBES / parts)];
    if (end > first) team.add(start, first, end, part);
    first = end;
  }
  team.run(simd.sortPart);
}

// A function for each loop: V8 compiles a long one in mid-loop, and then drops out at the next.

function findKeys(keys: Int32Array, cells: Cells, { axes }: Centres, members: Members): void {
  for (let i = 0; i < members.count; i++) {
    const body = members.bodyOf(i);
    const layer = axes.length === 3 ? cells.cellOf(axes[2][body]) : 0;
    keys[i] = cells.bucketOf(cells.cellOf(axes[0][body]), cells.cellOf(axes[1][body]), layer);
  }
}

/** Leaves in `starts` where each bucket ends. */
function tally({ keys, starts }: CrowdColumns, count: number, buckets: number): void {
  starts.fill(0, 0, buckets);
  for (let i = 0; i < count; i++) starts[keys[i]]++;
  for (let bucket = 1; bucket < buckets; bucket++) starts[bucket] += starts[bucket - 1];
}

/** Fills each bucket from its end, which leaves its start. */
function deal(to: CrowdColumns, { ids, axes }: Centres, members: Members): void {
  for (let i = members.count - 1; i >= 0; i--) {
    const body = members.bodyOf(i);
    const entry = to.starts[to.keys[i]] - 1;
    to.starts[to.keys[i]] = entry;
    to.entryOf[i] = entry;
    to.ids[entry] = ids[body];
    for (let axis = 0; axis < axes.length; axis++) to.axes[axis][entry] = axes[axis][body];
  }
}
