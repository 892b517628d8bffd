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
  while (true) {
    const hit = new NarrowGaps(box, centre, radius + corner).firstHit(castGrown);
    if (hit === undefined || !box.mayStartInside) return hit;
    // A box that has sunk a little into a floor would catch on the side of the next tile.
    const floor = castGrown(0, { distanceTo: (body) => box.isFloorFor(hit, body) ? 0 : NaN });
    if (floor === undefined) return hit;
    box.standOn(floor.body);
  }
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
interface FaceMeeting {
  readonly distance: number;
  /**
   * How far the centre gets before it is also a skin within that face's edges. Hits are ranked by this,
   * so that the tile under a mover comes before the next one, of which it touches only the edge.
   */
  readonly rank: number;
  readonly normal: SweepHit["normal"];
}

/** The face of a grown box by which a centre that is inside would leave soonest. */
interface WayOut {
  readonly axis: number;
  /** 1 for the high face, and -1 for the low. */
  readonly side: number;
  readonly depth: number;
}

/** A box slides over seams while it has sunk by no more than this share of its half. */
const SHALLOW = 1 / 8;

/** Sweeps a box's centre against grown bodies. The core of a box is what lies below its skin. */
class BoxSweep implements Mover {
  /** Whether it has met a box that it starts in. The filter may yet refuse that one. */
  mayStartInside = false;
  /** For the low and the high face on each axis: how deep the box starts in a floor that faces that way. */
  readonly #sunk = [0, 0, 0, 0, 0, 0];
  readonly #start: Triple;
  readonly #size: number;

  constructor(private readonly centre: Sweep, private readonly halves: Triple) {
    const { ray } = centre;
    this.#start = toTriple(ray);
    this.#size = Math.max(Math.abs(ray.x), Math.abs(ray.y), Math.abs(ray.z));
  }

  distanceTo(body: Body): number {
    if (this.#isRound(body)) return this.centre.distanceTo(body);
    if (!this.#startsIn(body)) return this.#meet(body)?.rank ?? NaN;
    this.mayStartInside = true;
    const { axis, side } = this.#wayOutOf(body);
    return side * this.centre.direction[axis] < -LEVEL ? 0 : NaN;
  }

  hitOf<Id extends number>(struck: Struck<Id>): SweepHit<Id> {
    const { id, body } = struck;
    if (this.#isRound(body)) return this.centre.hitOf(struck);
    if (this.#startsIn(body)) {
      const { axis, side } = this.#wayOutOf(body);
      return { id, distance: 0, normal: normalAlong(axis, side) };
    }
    const { distance, normal } = this.#meet(body)!;
    return { id, distance, normal };
  }

  /** Whether the box starts a little way into a body, on another axis than that of a hit. */
  isFloorFor({ normal }: SweepHit, body: Body): boolean {
    if (this.#isRound(body) || !this.#startsIn(body)) return false;
    const { axis, side, depth } = this.#wayOutOf(body);
    const isNew = depth > this.#sunk[faceOf(axis, side)];
    return isNew && toTriple(normal)[axis] === 0 && depth <= SHALLOW * this.halves[axis];
  }

  /** From now on the box only touches this body, and any other that is no higher. */
  standOn(body: Body): void {
    const { axis, side, depth } = this.#wayOutOf(body);
    this.#sunk[faceOf(axis, side)] = depth;
  }

  #isRound(body: Body): boolean {
    return this.centre.radius + body.radius > 0;
  }

  #startsIn(body: Body): boolean {
    return this.#isWithin(body, 0) && this.#isWithin(body, 1) && this.#isWithin(body, 2);
  }

  #wayOutOf(body: Body): WayOut {
    const { direction } = this.centre;
    let best: WayOut = { axis: 0, side: 0, depth: Infinity };
    for (let axis = 0; axis < 3; axis++) {
      const toLow = this.#start[axis] - lowOf(body, axis);
      const toHigh = highOf(body, axis) - this.#start[axis];
      // A flat body that is met in its own plane has no faces on the axis across that plane.
      const isInPlane = Math.max(toLow, toHigh) <= this.halves[axis] + this.#roundingOf(body, axis);
      if (isInPlane && direction[axis] === 0 && (axis === 2 || this.halves[axis] === 0)) continue;
      for (const side of [-1, 1]) {
        const depth = side < 0 ? toLow : toHigh;
        // Of two that are as near, the one that it moves toward wins.
        const isAhead = side * direction[axis] > best.side * direction[best.axis];
        if (depth < best.depth || depth === best.depth && isAhead) best = { axis, side, depth };
      }
    }
    return best;
  }

  /** How the centre meets a box whose core it starts outside, unless it slides along that or leaves it. */
  #meet(body: Body): FaceMeeting | undefined {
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
      const skinIn = this.#skinOf(body, axis, -Math.sign(speed)) / Math.abs(speed);
      const skinOut = this.#skinOf(body, axis, Math.sign(speed)) / Math.abs(speed);
      const touch = Math.min(toLow, toHigh);
      const enter = touch + skinIn;
      distance = Math.max(distance, touch);
      exit = Math.min(exit, Math.max(toLow, toHigh) - skinOut);
      beforeLast = Math.max(beforeLast, Math.min(enter, last));
      if (enter <= last) continue;
      last = enter;
      across = axis;
    }
    const rank = Math.max(distance, beforeLast);
    if (rank > exit) return undefined;
    return { distance, rank, normal: normalAlong(across, -Math.sign(direction[across])) };
  }

  /** Whether the centre starts within a box's core on one axis. */
  #isWithin(body: Body, axis: number): boolean {
    const at = this.#start[axis];
    return at >= lowOf(body, axis) + this.#skinOf(body, axis, -1) &&
      at <= highOf(body, axis) - this.#skinOf(body, axis, 1);
  }

  /** How far the centre may be behind one face, and still only touch it. */
  #skinOf(body: Body, axis: number, side: number): number {
    const rounding = this.#roundingOf(body, axis);
    const at = this.#start[axis];
    const depth = side < 0 ? at - lowOf(body, axis) : highOf(body, axis) - at;
    const sunk = this.#sunk[faceOf(axis, side)];
    const isFloor = sunk > 0 && depth > 0 && depth <= sunk + rounding;
    return isFloor ? depth + rounding : rounding;
  }

  /** An axis on which the mover has no size has no skin, so a flat mover meets flat bodies. */
  #roundingOf(body: Body, axis: number): number {
    return Math.min(SKIN * (this.#size + body.side), this.halves[axis] / 64);
  }
}

function faceOf(axis: number, side: number): number {
  return 2 * axis + (side < 0 ? 0 : 1);
}

function normalAlong(axis: number, side: number): SweepHit["normal"] {
  return { x: axis === 0 ? side : 0, y: axis === 1 ? side : 0, z: axis === 2 ? side : 0 };
}

function lowOf(body: Body, axis: number): number {
  return axis === 0 ? body.x : axis === 1 ? body.y : body.z;
}

function highOf(body: Body, axis: number): number {
  return axis === 0 ? body.toX : axis === 1 ? body.toY : body.toZ;
}
