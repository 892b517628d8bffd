import { type Ray, Span } from "../geometry/ray.ts";
import { collect } from "./collect.ts";
import type { Level } from "./level.ts";
import type { IdFilter } from "./pairs.ts";
import type { Probe } from "./probe.ts";

/** The first body on a ray. */
export interface BodyHit<Id extends number = number> {
  /** The body. */
  readonly id: Id;
  /** How far along the ray its surface is, or 0 if the ray starts inside it. */
  readonly distance: number;
}

/** Marches along the ray through each level, and tests the bodies near each stretch. */
export function raycastBodies(
  levels: readonly Level[],
  probe: Probe,
  ray: Ray,
  filter: IdFilter | undefined,
): BodyHit | undefined {
  const { x, y, z, length } = ray, ux = ray.dx / length, uy = ray.dy / length, uz = ray.dz / length;
  const span = new Span();
  let id: number | undefined, limit = ray.maxDistance;
  for (const level of levels) {
    const { bounds, cellSize } = level, margin = level.maxRadius + cellSize;
    span.reset(0, limit);
    [[x, ux], [y, uy], [z, uz]].forEach(([start, speed], axis) => {
      const low = bounds[axis] * cellSize - margin, high = (bounds[axis + 3] + 1) * cellSize;
      span.clip(start, speed, low, high + margin);
    });
    for (let at = span.enter, steps = 0; at <= Math.min(span.exit, limit); at += 2 * cellSize) {
      // Once the march has cost as much as testing every body would, that is done instead.
      const all = ++steps * 16 > level.count, middle = at + cellSize;
      if (all) probe.aim(x, y, z, Infinity);
      else probe.aim(x + ux * middle, y + uy * middle, z + uz * middle, 1.001 * cellSize);
      collect(level, probe);
      for (let i = 0; i < probe.count; i++) {
        const entry = probe.hits[i], distance = distanceToSphere(ray, level.spheres, 4 * entry);
        if (distance <= limit && (filter === undefined || filter.accepts(level.ids[entry]))) {
          id = level.ids[entry];
          limit = distance;
        }
      }
      if (all) break;
    }
  }
  return id === undefined ? undefined : { id, distance: limit };
}

/** How far along the ray a sphere starts, or `NaN` for a miss. */
function distanceToSphere(ray: Ray, spheres: Float64Array, s: number): number {
  const x = spheres[s] - ray.x, y = spheres[s + 1] - ray.y, z = spheres[s + 2] - ray.z;
  const { dx, dy, dz } = ray, r2 = spheres[s + 3] * spheres[s + 3];
  if (x * x + y * y + z * z <= r2) return 0;
  const along = x * dx + y * dy + z * dz;
  // By the cross product with the direction as given, which is exactly 0 for a point on the ray.
  const cx = y * dz - z * dy, cy = z * dx - x * dz, cz = x * dy - y * dx;
  const chord2 = r2 * (dx * dx + dy * dy + dz * dz) - (cx * cx + cy * cy + cz * cz);
  return along > 0 && chord2 >= 0 ? Math.max(0, along - Math.sqrt(chord2)) / ray.length : NaN;
}
