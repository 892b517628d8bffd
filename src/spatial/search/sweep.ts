// A sphere that rests on a body is rarely just on it: rounding leaves it a little inside or outside. So a
// body stops the sphere only if the sphere's line goes on below a thin skin of it. One that is deeper than
// that already is stopped only if it would go deeper still.

import { wrongType } from "../../errors/refusal.ts";
import { type Point, toTriple } from "../../geometry/point.ts";
import type { Ray } from "../../geometry/ray.ts";
import { type Body, gapBetween } from "../body.ts";
import { lead } from "../contact.ts";
import { distanceAlong } from "./ray_distance.ts";
import type { BodyHit } from "./raycast.ts";

/** The first body that stops a moving sphere or box. */
export interface SweepHit<Id extends number = number> extends BodyHit<Id> {
  /** A direction of length 1 where the two touch, out of the body and toward the mover. */
  readonly normal: { readonly x: number; readonly y: number; readonly z: number };
}

/** The skin, as a share of the coordinates: a few times what a float32 position loses. */
export const SKIN = 2 ** -22;
/** A motion whose cosine with the normal is no more than this runs along the surface. */
export const LEVEL = 1e-9;

export type Triple = [number, number, number];

export function dot(a: Triple, b: Triple): number {
  return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

/** Whether a motion is none, or an error if it is not finite. */
export function isAtRest(motion: Point): boolean {
  if (typeof motion !== "object" || motion === null) {
    throw wrongType("sweep", "{ x, y, z? }", motion);
  }
  const axes = toTriple(motion);
  if (axes.every(Number.isFinite)) return axes.every((speed) => speed === 0);
  const Refusal = axes.every((speed) => typeof speed === "number") ? RangeError : TypeError;
  throw new Refusal(`Cannot sweep: expected a finite motion, got (${axes.map(String).join(", ")})`);
}

/** A hit, with its body. */
export interface Struck<Id extends number> extends BodyHit<Id> {
  readonly body: Body;
}

/** A shape that moves along a ray. */
export interface Mover {
  /** What a cast ranks a body by: about how far the shape gets before the body stops it, or NaN. */
  distanceTo(body: Body): number;
  hitOf<Id extends number>(struck: Struck<Id>): SweepHit<Id>;
}

/** Finds the first body that stops a mover, among those within `reach` of its ray. */
export type Cast<Id extends number> = (
  reach: number,
  mover: Pick<Mover, "distanceTo">,
) => Struck<Id> | undefined;

/** A sphere that moves along a ray. */
export class Sweep implements Mover {
  readonly direction: Triple;

  constructor(
    readonly ray: Ray,
    readonly radius: number,
  ) {
    this.direction = [ray.dx / ray.length, ray.dy / ray.length, ray.dz / ray.length];
  }

  /** How far the sphere gets before a body stops it, or NaN if the body does not. */
  distanceTo(body: Body): number {
    const distance = distanceAlong(this.ray, this.radius, body);
    if (Number.isNaN(distance)) return NaN;
    const below = this.#distanceBelowSkin(body);
    if (below !== 0) return below > 0 ? distance : NaN;
    return this.#slope(this.#normalAt(body, 0, true)) < -LEVEL ? 0 : NaN;
  }

  hitOf<Id extends number>({ id, distance, body }: Struck<Id>): SweepHit<Id> {
    return { id, distance, normal: this.normalOf(body, distance) };
  }

  /** The normal of a body that stops it at some distance. */
  normalOf(body: Body, distance: number): SweepHit["normal"] {
    const [x, y, z] = this.#normalAt(body, distance, this.#distanceBelowSkin(body) === 0);
    // Adding 0 turns -0 into 0.
    return { x: x + 0, y: y + 0, z: z + 0 };
  }

  /** From the nearest point of a body's box to the sphere's centre, once that has gone some distance. */
  awayFrom(body: Body, distance: number): Triple {
    const { ray, direction } = this;
    const x = ray.x + distance * direction[0];
    const y = ray.y + distance * direction[1];
    const z = ray.z + distance * direction[2];
    return [
      lead(body.x, body.toX, x, x),
      lead(body.y, body.toY, y, y),
      lead(body.z, body.toZ, z, z),
    ];
  }

  /** How far a body is from the sphere at the start. It is negative if they overlap. */
  clearanceOf(body: Body): number {
    const { x, y, z } = this.ray;
    const dx = gapBetween(body.x, body.toX, x, x);
    const dy = gapBetween(body.y, body.toY, y, y);
    const dz = gapBetween(body.z, body.toZ, z, z);
    return Math.sqrt(dx * dx + dy * dy + dz * dz) - this.radius - body.radius;
  }

  /** Whether the sphere touches a body other than squarely on a face, once it has gone some distance. */
  meetsCurve(body: Body, distance: number): boolean {
    const away = this.awayFrom(body, distance);
    return Number(away[0] !== 0) + Number(away[1] !== 0) + Number(away[2] !== 0) > 1;
  }

  skinOf(body: Body): number {
    const { x, y, z } = this.ray;
    const reach = this.radius + body.radius;
    const size = Math.max(Math.abs(x), Math.abs(y), Math.abs(z)) + reach + body.side;
    return Math.min(SKIN * size, reach / 1024);
  }

  #distanceBelowSkin(body: Body): number {
    return distanceAlong(this.ray, this.radius - this.skinOf(body), body);
  }

  /** A flat body that is met in its own plane has no faces on the third axis. */
  #isFlat(body: Body): boolean {
    return body.z === body.toZ && this.direction[2] === 0;
  }

  /** How fast the sphere moves along a direction. */
  #slope(normal: Triple): number {
    return dot(normal, this.direction);
  }

  #normalAt(body: Body, distance: number, isInside: boolean): Triple {
    const direction = this.direction;
    const away = this.awayFrom(body, distance);
    const length = Math.sqrt(dot(away, away));
    if (length > 0 && this.radius + body.radius > 0) {
      return [away[0] / length, away[1] / length, away[2] / length];
    }
    if (!body.isBox) return direction.map((n) => isInside ? n : -n) as Triple;
    // The centre is in the box or on it, so the normal is that of the nearest face.
    const centre = toTriple(this.ray).map((start, axis) => start + distance * direction[axis]);
    const low = [body.x, body.y, body.z];
    const high = [body.toX, body.toY, body.toZ];
    let nearest = { depth: Infinity, normal: direction };
    const axes = this.#isFlat(body) ? 2 : 3;
    for (let face = 0; face < 2 * axes; face++) {
      const axis = face >> 1;
      const normal: Triple = [0, 0, 0];
      normal[axis] = face % 2 === 0 ? -1 : 1;
      const depth = face % 2 === 0 ? centre[axis] - low[axis] : high[axis] - centre[axis];
      // From outside it can only enter by a face that it moves against. From inside, the way out wins a tie.
      if (!isInside && this.#slope(normal) >= 0) continue;
      const isWayOut = depth === nearest.depth && this.#slope(normal) > this.#slope(nearest.normal);
      if (depth < nearest.depth || isInside && isWayOut) nearest = { depth, normal };
    }
    return nearest.normal;
  }
}
