import type { Levels } from "./levels.ts";
import type { IdFilter } from "./pairs.ts";
import { type Point, toTriple } from "./point.ts";
import type { Probe } from "./probe.ts";

/** Puts in `out` the ids of the bodies that touch the probe's sphere. */
export function searchSphere(
  { all }: Levels,
  probe: Probe,
  filter: IdFilter | undefined,
  out: number[],
): void {
  let found = 0;
  for (let n = 0; n < all.length; n++) {
    all[n].collect(probe, -1);
    const { hits, count } = probe, ids = all[n].ids;
    for (let i = 0; i < count; i++) {
      if (filter === undefined || filter.accepts(ids[hits[i]])) out[found++] = ids[hits[i]];
    }
  }
  truncate(out, found);
}

/** Puts in `out` the ids of the bodies that touch a box. */
export function searchBox(
  levels: Levels,
  probe: Probe,
  min: Point,
  max: Point,
  filter: IdFilter | undefined,
  out: number[],
): void {
  const box = [...toTriple(min), ...toTriple(max)];
  searchNear(levels, probe, box, filter, out, (spheres, s) => touches(box, spheres, s));
}

/** Puts in `out` the ids of the points in a point's cell, and of the spheres that touch the cell. */
export function searchCell(
  levels: Levels,
  probe: Probe,
  point: Point,
  filter: IdFilter | undefined,
  out: number[],
): void {
  const size = levels.cellSize, cell = toTriple(point).map((v) => Math.floor(v / size));
  const box = [...cell.map((c) => c * size), ...cell.map((c) => (c + 1) * size)];
  searchNear(levels, probe, box, filter, out, (spheres, s) => {
    const inside = cell.every((c, axis) => Math.floor(spheres[s + axis] / size) === c);
    return inside || spheres[s + 3] > 0 && touches(box, spheres, s);
  });
}

/** Applies an exact test to the bodies in the cells around a box: its low corner, then its high. */
function searchNear(
  { all }: Levels,
  probe: Probe,
  box: readonly number[],
  filter: IdFilter | undefined,
  out: number[],
  test: (spheres: Float64Array, s: number) => boolean,
): void {
  probe.aim((box[0] + box[3]) / 2, (box[1] + box[4]) / 2, (box[2] + box[5]) / 2, Infinity);
  probe.halfX = halfSize(box[0], box[3]);
  probe.halfY = halfSize(box[1], box[4]);
  probe.halfZ = halfSize(box[2], box[5]);
  let found = 0;
  for (const level of all) {
    level.collect(probe, -1);
    for (let i = 0; i < probe.count; i++) {
      const entry = probe.hits[i], id = level.ids[entry];
      if (!test(level.spheres, 4 * entry)) continue;
      if (filter === undefined || filter.accepts(id)) out[found++] = id;
    }
  }
  truncate(out, found);
}

/** Half the way from `low` to `high`, and enough more to cover the rounding of their middle. */
function halfSize(low: number, high: number): number {
  return (high - low) / 2 + (Math.abs(low) + Math.abs(high)) * 2 ** -50;
}

function touches(box: readonly number[], spheres: Float64Array, s: number): boolean {
  const radius = spheres[s + 3];
  let squared = 0;
  for (let axis = 0; axis < 3; axis++) {
    const gap = Math.max(box[axis] - spheres[s + axis], spheres[s + axis] - box[axis + 3], 0);
    if (gap > radius) return false;
    squared += gap * gap;
  }
  return squared <= radius * radius;
}

function truncate(out: number[], length: number): void {
  // Popping keeps the array's storage, which setting its length would give up through a slow call.
  while (out.length > length) out.pop();
}
