// In the mouth of a gap that a round mover only just fits, sliding along either side leads into the other.
// Each such bounce is shorter than the last, so the mover would hardly ever reach the gap itself. Instead it
// is stopped where it is in line with the gap, as if the side ahead were flat, and then slides straight in.
//
//      ┌───┐     ┌───┐
//      │   │  ↑  │   │
//      └───┘  │  └───┘
//            ╱  stopped here, with a normal across the gap

import { Body } from "../body.ts";
import { lead, lengthOf } from "../contact.ts";
import {
  type Cast,
  dot,
  LEVEL,
  type Mover,
  type Struck,
  type Sweep,
  type SweepHit,
  type Triple,
} from "./sweep.ts";

/** A mover is in the mouth if both sides are within this share of its size. */
const MOUTH = 1 / 16;
/** A gap that has more room than this share of the mover's size takes few bounces, and is left alone. */
const ROOM = 1 / 256;

type GapStop = Omit<SweepHit, "id">;

/** Sweeps a sphere or a box, and lines it up with any narrow gap that it is about to enter. */
export class NarrowGaps {
  /** The bodies that are beside the mover at the start. With these, a second search is rarely needed. */
  readonly #beside: Body[] = [];

  /** `sweep` is that of the mover's centre and radius, and no part of the mover is farther out than `size`. */
  constructor(
    private readonly mover: Mover,
    private readonly sweep: Sweep,
    private readonly size: number,
  ) {}

  firstHit<Id extends number>(cast: Cast<Id>): SweepHit<Id> | undefined {
    const reach = this.sweep.radius + MOUTH * this.size;
    const hit = cast(reach, this);
    if (hit === undefined) return undefined;
    if (this.#beside.length > 1 && this.#beside.some((other) => this.#stopBetween(hit, other))) {
      // Only a search knows whether the filter accepts the other side.
      const side = cast(reach, {
        distanceTo: (other) => this.#stopBetween(hit, other)?.distance ?? NaN,
      });
      if (side !== undefined) return { id: hit.id, ...this.#stopBetween(hit, side.body)! };
    }
    return this.mover.hitOf(hit);
  }

  distanceTo(body: Body): number {
    if (this.#isBeside(body, this.size)) this.#beside.push(new Body().copy(body));
    return this.mover.distanceTo(body);
  }

  #isBeside(body: Body, size: number): boolean {
    return Math.abs(this.sweep.clearanceOf(body)) < MOUTH * size;
  }

  /** Where the mover is in line with the gap between the body that it has struck and another, if that is narrow. */
  #stopBetween({ body, distance }: Struck<number>, other: Body): GapStop | undefined {
    const { sweep } = this;
    // A box curves only as much as the radii do.
    const size = Math.min(this.size, sweep.radius + body.radius);
    const across: Triple = [
      lead(body.x, body.toX, other.x, other.toX),
      lead(body.y, body.toY, other.y, other.toY),
      lead(body.z, body.toZ, other.z, other.toZ),
    ];
    const width = lengthOf(across[0], across[1], across[2]);
    const room = width - body.radius - other.radius - 2 * sweep.radius;
    if (width === 0 || room > ROOM * size || room < -sweep.skinOf(body)) return undefined;
    const isInMouth = this.#isBeside(body, size) && this.#isBeside(other, size);
    if (!isInMouth || !sweep.meetsCurve(body, distance)) return undefined;
    const stop = stopAtPlane(sweep, body, across.map((n) => n / width) as Triple);
    return stop && { distance: Math.min(stop.distance, distance), normal: stop.normal };
  }
}

/** Where a mover that heads into a gap reaches the plane which touches one side of it. */
function stopAtPlane(sweep: Sweep, body: Body, normal: Triple): GapStop | undefined {
  const { ray, direction } = sweep;
  const [x, y, z] = normal;
  const fromCorner: Triple = [
    ray.x - (x > 0 ? body.toX : body.x),
    ray.y - (y > 0 ? body.toY : body.y),
    ray.z - (z > 0 ? body.toZ : body.z),
  ];
  const height = dot(fromCorner, normal) - sweep.radius - body.radius;
  const slope = dot(direction, normal);
  // The mover heads into the gap if the part of its motion that lies in the plane nears the body.
  const away = sweep.awayFrom(body, 0);
  const isEntering = dot(direction, away) - slope * dot(normal, away) < 0;
  if (slope >= -LEVEL || !isEntering || height < -sweep.skinOf(body)) return undefined;
  return { distance: Math.max(height, 0) / -slope, normal: { x, y, z } };
}
