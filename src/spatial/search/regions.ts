import type { Point } from "../../geometry/point.ts";
import { Body, gapBetween } from "../body.ts";
import type { IdFilter } from "../level/level.ts";
import type { Levels } from "../level/levels.ts";
import { collect } from "./collect.ts";
import type { Probe } from "./probe.ts";

/** A further test of a body that the probe has hit. */
export type Refinement = (body: Body, probe: Probe) => boolean;

const candidate = /* @__PURE__ */ new Body();

/** Puts in `out` the ids of the bodies that touch a probe, which is a sphere unless it is refined. */
export function search({ all }: Levels, probe: Probe, out: number[], refine?: Refinement): void {
  let found = 0;
  probe.gap = 0;
  for (let n = 0; n < all.length; n++) {
    collect(all[n], probe);
    const { hits, count } = probe;
    const { entries } = all[n];
    const { ids } = entries;
    for (let i = 0; i < count; i++) {
      if (refine === undefined || refine(entries.read(hits[i], candidate), probe)) {
        out[found++] = ids[hits[i]];
      }
    }
  }
  truncate(out, found);
}

/** Drops the ids that a filter refuses. It comes after the search, so it may use the index. */
export function sift(out: number[], filter: IdFilter): void {
  let kept = 0;
  for (let i = 0; i < out.length; i++) if (filter.accepts(out[i])) out[kept++] = out[i];
  truncate(out, kept);
}

/** A gap too small to square counts as none, so a body with no radius is compared directly. */
export function touchesBox(body: Body, box: Body): boolean {
  if (body.radius > 0) return true;
  return body.x <= box.toX && body.toX >= box.x &&
    body.y <= box.toY && body.toY >= box.y &&
    body.z <= box.toZ && body.toZ >= box.z;
}

/** Aims a probe at the cell of a point, and returns what tells the bodies of that cell. */
export function aimAtCell(probe: Probe, point: Point, size: number): Refinement {
  const cellOf = (coordinate: number): number => Math.floor(coordinate / size);
  const x = cellOf(point.x);
  const y = cellOf(point.y);
  const z = cellOf(point.z ?? 0);
  const corner = (n: number): Point => ({
    x: (x + n) * size,
    y: (y + n) * size,
    z: (z + n) * size,
  });
  // A point's cell is found by division, which can disagree with these products by a rounding.
  const cell = new Body().box(corner(0), corner(1));
  probe.box(corner(-1 / 1024), corner(1 + 1 / 1024));
  return (body) => {
    if (cellOf(body.x) === x && cellOf(body.y) === y && cellOf(body.z) === z) return true;
    return (body.radius > 0 || body.isBox) && squaredGapOf(body, cell) <= body.radius * body.radius;
  };
}

function squaredGapOf(a: Body, b: Body): number {
  const dx = gapBetween(a.x, a.toX, b.x, b.toX);
  const dy = gapBetween(a.y, a.toY, b.y, b.toY);
  const dz = gapBetween(a.z, a.toZ, b.z, b.toZ);
  return dx * dx + dy * dy + dz * dz;
}

function truncate(out: number[], length: number): void {
  // Popping keeps the array's storage, which setting its length would give up through a slow call.
  while (out.length > length) out.pop();
}
