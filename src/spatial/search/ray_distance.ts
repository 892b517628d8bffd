import { Interval, type Ray } from "../../geometry/ray.ts";
import type { Body } from "../body.ts";

const interval = /* @__PURE__ */ new Interval();

/** How far along a ray a sphere of some radius first touches a body, or NaN if it never does. */
export function distanceAlong(ray: Ray, radius: number, body: Body): number {
  const { x, y, z, dx, dy, dz } = ray;
  const reach = radius + body.radius;
  interval.reset(0, Infinity);
  if (!body.isBox) return entering(ray, body.x - x, body.y - y, body.z - z, dx, dy, dz, reach);
  interval.clip(x, dx, body.x - reach, body.toX + reach);
  interval.clip(y, dy, body.y - reach, body.toY + reach);
  interval.clip(z, dz, body.z - reach, body.toZ + reach);
  if (interval.isEmpty) return NaN;
  if (reach === 0) return interval.enter * ray.length;
  // A rounded box is 27 simple shapes: on each axis, about one face, about the other, or between.
  let first = NaN;
  for (let part = 0; part < 27; part++) {
    const a = part % 3;
    const b = Math.floor(part / 3) % 3;
    const c = Math.floor(part / 9);
    interval.reset(0, Infinity);
    if (a === 0) interval.clip(x, dx, body.x, body.toX);
    if (b === 0) interval.clip(y, dy, body.y, body.toY);
    if (c === 0) interval.clip(z, dz, body.z, body.toZ);
    const distance = entering(
      ray,
      a && (a === 1 ? body.x : body.toX) - x,
      b && (b === 1 ? body.y : body.toY) - y,
      c && (c === 1 ? body.z : body.toZ) - z,
      a && dx,
      b && dy,
      c && dz,
      reach,
    );
    if (distance < first || first !== first) first = distance;
  }
  return first;
}

/** The first distance within `interval` at which a point that moves from 0 is within reach of a centre. */
function entering(
  { length }: Ray,
  x: number,
  y: number,
  z: number,
  dx: number,
  dy: number,
  dz: number,
  reach: number,
): number {
  const squared = reach * reach;
  const speed = dx * dx + dy * dy + dz * dz;
  const inside = x * x + y * y + z * z <= squared;
  if (interval.isEmpty) return NaN;
  if (inside && (interval.enter === 0 || speed === 0)) return interval.enter * length;
  // By the cross product with the direction as given, which is exactly 0 for a point on the ray.
  const cx = y * dz - z * dy;
  const cy = z * dx - x * dz;
  const cz = x * dy - y * dx;
  const along = x * dx + y * dy + z * dz;
  const chord = Math.sqrt(squared * speed - (cx * cx + cy * cy + cz * cz));
  const enter = (along - chord) / speed;
  const exit = (along + chord) / speed;
  const isMet = enter <= interval.exit && exit >= interval.enter && (inside || along > 0);
  if (!isMet) return NaN;
  if (enter <= interval.enter) return interval.enter * length;
  return (along - chord) / Math.sqrt(speed) * (length / Math.sqrt(speed));
}
