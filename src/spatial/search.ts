import type { Point } from "../geometry/point.ts";
import { collect } from "./collect.ts";
import type { Levels } from "./levels.ts";
import type { IdFilter } from "./pairs.ts";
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
    collect(all[n], probe);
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
  const box = [min.x, min.y, min.z ?? 0, max.x, max.y, max.z ?? 0];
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
  const size = levels.cellSize,
    cellOf = (coordinate: number): number => Math.floor(coordinate / size);
  const x = cellOf(point.x), y = cellOf(point.y), z = cellOf(point.z ?? 0);
  const box = [x * size, y * size, z * size, (x + 1) * size, (y + 1) * size, (z + 1) * size];
  searchNear(levels, probe, box, filter, out, (spheres, s) => {
    const inside = cellOf(spheres[s]) === x && cellOf(spheres[s + 1]) === y &&
      cellOf(spheres[s + 2]) === z;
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
  probe.halfX = (box[3] - box[0]) / 2;
  probe.halfY = (box[4] - box[1]) / 2;
  probe.halfZ = (box[5] - box[2]) / 2;
  let found = 0;
  for (const level of all) {
    collect(level, probe);
    for (let i = 0; i < probe.count; i++) {
      const entry = probe.hits[i], id = level.ids[entry];
      if (!test(level.spheres, 4 * entry)) continue;
      if (filter === undefined || filter.accepts(id)) out[found++] = id;
    }
  }
  truncate(out, found);
}

function touches(box: readonly number[], spheres: Float64Array, s: number): boolean {
  const radius = spheres[s + 3], x = spheres[s], y = spheres[s + 1], z = spheres[s + 2];
  if (x >= box[0] && x <= box[3] && y >= box[1] && y <= box[4] && z >= box[2] && z <= box[5]) {
    return true;
  }
  if (radius === 0) return false;
  const dx = Math.max(box[0] - x, x - box[3], 0), dy = Math.max(box[1] - y, y - box[4], 0);
  const dz = Math.max(box[2] - z, z - box[5], 0);
  return dx * dx + dy * dy + dz * dz <= radius * radius;
}

function truncate(out: number[], length: number): void {
  // Popping keeps the array's storage, which setting its length would give up through a slow call.
  while (out.length > length) out.pop();
}
