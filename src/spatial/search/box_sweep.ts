// A box meets a body just where its centre meets that body grown by the box's halves. So every body is
// grown, and the centre is swept. If either has a radius, the grown body is round and the sphere's sweep
// serves. Otherwise it is a plain box, whose faces need a skin of their own.

import { toTriple } from "../../geometry/point.ts";
import type { Ray } from "../../geometry/ray.ts";
import type { Body } from "../body.ts";
import { lengthOf } from "../contact.ts";
import { NarrowGaps } from "./narrow_gap.ts";
import {
  type Cast,
  LEVEL,
  type Mover,
  SKIN,
  type Struck,
  Sweep,
  type SweepHit,
  type Triple,
} from "./sweep.ts";

/** The first body that stops a box, which a radius rounds outward. */
export function sweepBox<Id extends number>(
  ray: Ray,
  halves: Triple,
  radius: number,
  cast: Cast<Id>,
): SweepHit<Id> | undefined {
  const corner = lengthOf(...halves);
  const castGrown: Cast<Id> = (reach, mover) => {
    const hit = cast(reach + corner, {
      distanceTo: (body) => mover.distanceTo(grow(body, halves)),
    });
    if (hit !== undefined) grow(hit.body, halves);
    return hit;
  };
  const centre = new Sweep(ray, radius);
  const box = new BoxSweep(centre, halves);
  return new NarrowGaps(box, centre, radius + corner).firstHit(castGrown);
}

/** Grows a body in place. A cast reads each body anew. */
function grow(body: Body, halves: Triple): Body {
  body.x -= halves[0];
  body.y -= halves[1];
  body.z -= halves[2];
  body.toX += halves[0];
  body.toY += halves[1];
  body.toZ += halves[2];
  return body;
}

/** Where the centre meets a face of a grown box. */
interface Meeting {
  readonly distance: number;
  /**
   * How far the centre gets before it is also a skin within that face's edges. Hits are ranked by this,
   * so that the tile under a mover comes before the next one, of which it touches only the edge.
   */
  readonly rank: number;
  readonly normal: SweepHit["normal"];
}

/** Sweeps a box's centre against grown bodies. The core of a box is what lies below its skin. */
class BoxSweep implements Mover {
  readonly #start: Triple;
  readonly #size: number;

  constructor(private readonly centre: Sweep, private readonly halves: Triple) {
    const { ray } = centre;
    this.#start = toTriple(ray);
    this.#size = Math.max(Math.abs(ray.x), Math.abs(ray.y), Math.abs(ray.z));
  }

  distanceTo(body: Body): number {
    if (this.#isAsForSphere(body)) return this.centre.distanceTo(body);
    return this.#meet(body)?.rank ?? NaN;
  }

  hitOf<Id extends number>(struck: Struck<Id>): SweepHit<Id> {
    if (this.#isAsForSphere(struck.body)) return this.centre.hitOf(struck);
    const { distance, normal } = this.#meet(struck.body)!;
    return { id: struck.id, distance, normal };
  }

  /** Whether a body is round, or has the centre in its core from the start. */
  #isAsForSphere(body: Body): boolean {
    if (this.centre.radius + body.radius > 0) return true;
    return this.#isWithin(body, 0) && this.#isWithin(body, 1) && this.#isWithin(body, 2);
  }

  /** How the centre meets a box whose core it starts outside, unless it slides along that or leaves it. */
  #meet(body: Body): Meeting | undefined {
    const { direction } = this.centre;
    let distance = 0;
    let exit = Infinity;
    // The centre enters the core's slab on the axis `across` last, and on another axis before that.
    let across = -1;
    let last = -Infinity;
    let beforeLast = -Infinity;
    for (let axis = 0; axis < 3; axis++) {
      const speed = direction[axis];
      if (Math.abs(speed) <= LEVEL) {
        if (this.#isWithin(body, axis)) continue;
        return undefined;
      }
      const toLow = (lowOf(body, axis) - this.#start[axis]) / speed;
      const toHigh = (highOf(body, axis) - this.#start[axis]) / speed;
      const throughSkin = this.#skinOf(body, axis) / Math.abs(speed);
      const touch = Math.min(toLow, toHigh);
      const enter = touch + throughSkin;
      distance = Math.max(distance, touch);
      exit = Math.min(exit, Math.max(toLow, toHigh) - throughSkin);
      beforeLast = Math.max(beforeLast, Math.min(enter, last));
      if (enter <= last) continue;
      last = enter;
      across = axis;
    }
    const rank = Math.max(distance, beforeLast);
    if (rank > exit) return undefined;
    const [x, y, z] = direction.map((speed, axis) => axis === across ? -Math.sign(speed) : 0);
    return { distance, rank, normal: { x, y, z } };
  }

  /** Whether the centre starts within a box's core on one axis. */
  #isWithin(body: Body, axis: number): boolean {
    const skin = this.#skinOf(body, axis);
    const at = this.#start[axis];
    return at >= lowOf(body, axis) + skin && at <= highOf(body, axis) - skin;
  }

  /** An axis on which the mover has no size has no skin, so a flat mover meets flat bodies. */
  #skinOf(body: Body, axis: number): number {
    return Math.min(SKIN * (this.#size + body.side), this.halves[axis] / 64);
  }
}

function lowOf(body: Body, axis: number): number {
  return axis === 0 ? body.x : axis === 1 ? body.y : body.z;
}

function highOf(body: Body, axis: number): number {
  return axis === 0 ? body.toX : axis === 1 ? body.toY : body.toZ;
}
