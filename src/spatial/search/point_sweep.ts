// A point has no width with which to tell the seam between two floor tiles from the floor's surface,
// since it only touches each box in both cases. So eight copies of it are swept, a skin away on each axis,
// and the point gets as far as the copy that gets farthest. Along a floor the upper copies are free, and
// into a seam none is.

import { toTriple } from "../../geometry/point.ts";
import type { Ray } from "../../geometry/ray.ts";
import type { Body } from "../body.ts";
import { type Cast, SKIN, Sweep, type SweepHit } from "./sweep.ts";

/** How many skins a copy is away on each axis. They differ, so that none follows the point through a corner. */
const STEPS = [1, 0.87, 0.71];

/** Where a copy meets a body. */
interface CopyMeeting {
  /** How far the copy gets. It is negative if the copy starts inside a box. */
  readonly own: number;
  /** How far the point gets before it is level with the surface that the copy meets. */
  readonly distance: number;
  readonly normal: SweepHit["normal"];
}

/** The first body that stops a point. */
export function sweepPoint<Id extends number>(
  ray: Ray,
  cellSize: number,
  cast: Cast<Id>,
): SweepHit<Id> | undefined {
  const size = Math.max(Math.abs(ray.x), Math.abs(ray.y), Math.abs(ray.z));
  const skin = skinAt(size, cellSize);
  const stops: (CopyMeeting & { id: Id })[] = [];
  for (let corner = 0; corner < 8; corner++) {
    const copy = new Copy(ray, corner, skin, cellSize);
    const hit = cast(4 * skinAt(Infinity, cellSize), copy);
    if (hit === undefined) return undefined;
    if (hit.distance >= 0) stops.push({ id: hit.id, ...copy.meet(hit.body)! });
  }
  // Every copy starts inside a box, so the point is well inside too.
  if (stops.length === 0) {
    const sweep = new Sweep(ray, 0);
    const hit = cast(0, sweep);
    return hit && sweep.hitOf(hit);
  }
  // Copies that stop in one corner may name different boxes, and the point must enter none of them.
  const farthest = Math.max(...stops.map(({ own }) => own));
  const [{ id, distance, normal }] = stops
    .filter(({ own }) => own >= farthest - 8 * skin)
    .sort((a, b) => a.distance - b.distance || b.own - a.own || a.id - b.id);
  return { id, distance, normal };
}

/** The skin for a coordinate. */
function skinAt(coordinate: number, cellSize: number): number {
  return Math.min(SKIN * (Math.abs(coordinate) + cellSize), cellSize / 1024);
}

class Copy {
  readonly #point: Sweep;
  readonly #start: number[];
  readonly #offset: number[];
  readonly #direction: number[];

  constructor(
    ray: Ray,
    corner: number,
    private readonly skin: number,
    private readonly cellSize: number,
  ) {
    this.#point = new Sweep(ray, 0);
    this.#start = toTriple(ray);
    this.#offset = STEPS.map((step, axis) => skin * (corner >> axis & 1 ? step : -step));
    this.#direction = [ray.dx, ray.dy, ray.dz].map((speed) => speed / ray.length);
  }

  /** What a cast ranks bodies by. A box that the copy starts inside comes before any other. */
  distanceTo(body: Body): number {
    const meeting = this.meet(body);
    return meeting === undefined ? NaN : meeting.own < 0 ? -1 : meeting.distance;
  }

  meet(body: Body): CopyMeeting | undefined {
    if (body.isBox) return this.#meetBox([body.x, body.y, body.z], [body.toX, body.toY, body.toZ]);
    const distance = this.#point.distanceTo(body);
    if (Number.isNaN(distance)) return undefined;
    return { own: distance, distance, normal: this.#point.normalOf(body, distance) };
  }

  #meetBox(low: readonly number[], high: readonly number[]): CopyMeeting | undefined {
    let own = -Infinity;
    let exit = Infinity;
    let distance = 0;
    let across = 0;
    for (let axis = 0; axis < 3; axis++) {
      // A box counts as at least four skins thick, so that rounding cannot carry the point through it.
      const skin = Math.max(this.skin, skinAt(low[axis], this.cellSize));
      const more = Math.max(2 * skin - (high[axis] - low[axis]) / 2, 0);
      const toLow = low[axis] - more - this.#start[axis];
      const toHigh = high[axis] + more - this.#start[axis];
      const offset = this.#offset[axis];
      const speed = this.#direction[axis];
      if (speed === 0) {
        if (offset < toLow || offset > toHigh) return undefined;
        continue;
      }
      const [near, far] = speed > 0 ? [toLow, toHigh] : [toHigh, toLow];
      exit = Math.min(exit, (far - offset) / speed);
      if ((near - offset) / speed <= own) continue;
      own = (near - offset) / speed;
      distance = Math.max(near / speed, 0);
      across = axis;
    }
    if (own > exit || exit < 0) return undefined;
    const [x, y, z] = this.#direction.map((speed, axis) => axis === across ? -Math.sign(speed) : 0);
    return { own, distance, normal: { x, y, z } };
  }
}
