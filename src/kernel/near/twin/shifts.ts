import type { Crowd } from "../../../grid/neighbours.ts";
import { FAR_SHIFT, FEW_SHIFTS, SLACK } from "../search_words.ts";

const fround = Math.fround;

/**
 * The shifts of a searching point in a world that wraps: the point, moved by whole worlds. The order of a sum depends
 * on which of them are looked at, so this rounds as `wrap_code.ts` does.
 */
export class Shifts {
  /** By axis: the size of the world, or 0. */
  readonly sizes: Float32Array = new Float32Array(3);
  /** The shift that is being looked at, and how far to look. */
  readonly point: Float32Array = new Float32Array(3);
  readonly distance: Float32Array = new Float32Array(1);
  /** By axis: how many worlds away the first, the last and the present shift are. */
  readonly #first = new Float32Array(3);
  readonly #last = new Float32Array(3);
  readonly #shift = new Float32Array(3);
  #takesAll = false;
  #crowdAxes = 2;

  /** `axes` are those that may wrap, in ascending order. */
  constructor(readonly axes: readonly number[]) {}

  /** Goes to the first shift from which `distance` reaches the crowd, and returns whether there is one. */
  start(point: Float32Array, crowd: Crowd): boolean {
    const first = this.#first.fill(0);
    const last = this.#last.fill(0);
    this.#crowdAxes = crowd.axes;
    this.#widen(point, crowd.cells.bounds);
    let count = 1;
    let furthest = 0;
    for (let n = 0; n < this.axes.length && this.axes[n] < this.#crowdAxes; n++) {
      const axis = this.axes[n];
      this.#findRange(axis, point, crowd.cells.bounds);
      count = fround(count * fround(fround(last[axis] - first[axis]) + 1));
      furthest = fround(furthest + fround(Math.abs(first[axis]) + Math.abs(last[axis])));
    }
    this.#takesAll = !(count <= FEW_SHIFTS + (crowd.count >> 3) && furthest < FAR_SHIFT);
    if (this.#takesAll) {
      this.distance[0] = Infinity;
      first.fill(0);
      last.fill(0);
    }
    this.#shift.set(first);
    this.#move(point);
    return first[0] <= last[0] && first[1] <= last[1] && first[2] <= last[2];
  }

  /** Goes to the next shift, along x first, and returns whether there is one. */
  next(point: Float32Array): boolean {
    for (let axis = 0; axis < 3; axis++) {
      const hasNext = this.#shift[axis] < this.#last[axis];
      this.#shift[axis] = hasNext ? this.#shift[axis] + 1 : this.#first[axis];
      if (!hasNext) continue;
      this.#move(point);
      return true;
    }
    return false;
  }

  /** Makes an offset the shortest, and returns whether that is the one from the present shift. */
  shorten(offset: Float32Array): boolean {
    let isOwn = true;
    for (let n = 0; n < this.axes.length; n++) {
      const axis = this.axes[n];
      const nearest = nearestWhole(fround(offset[axis] / (this.sizes[axis] || Infinity)));
      offset[axis] -= fround(nearest * this.sizes[axis]);
      isOwn &&= axis >= this.#crowdAxes || nearest === this.#shift[axis];
    }
    return isOwn || this.#takesAll;
  }

  /** Moving a point rounds it, by up to a share of all these lengths. */
  #widen(point: Float32Array, bounds: Float32Array): void {
    let extent = this.distance[0];
    for (let n = 0; n < this.axes.length && this.axes[n] < this.#crowdAxes; n++) {
      const axis = this.axes[n];
      const bound = Math.max(Math.abs(bounds[axis]), Math.abs(bounds[axis + 3]));
      extent = fround(extent + fround(Math.abs(point[axis]) + bound));
    }
    this.distance[0] += fround(extent * SLACK);
  }

  /** Finds the first and the last shift on an axis: those nearest to the crowd's two sides, as far as they reach it. */
  #findRange(axis: number, point: Float32Array, bounds: Float32Array): void {
    const period = this.sizes[axis] || Infinity;
    const below = fround(bounds[axis] - point[axis]);
    const above = fround(bounds[axis + 3] - point[axis]);
    const from = Math.ceil(fround(fround(below - this.distance[0]) / period));
    const to = Math.floor(fround(fround(above + this.distance[0]) / period));
    this.#first[axis] = nearestWhole(fround(below / period));
    this.#last[axis] = nearestWhole(fround(above / period));
    if (this.#first[axis] < from) this.#first[axis] = from;
    if (to < this.#last[axis]) this.#last[axis] = to;
  }

  #move(point: Float32Array): void {
    for (let axis = 0; axis < 3; axis++) {
      this.point[axis] = point[axis] + fround(this.#shift[axis] * this.sizes[axis]);
    }
  }
}

/** A half goes to the even number. */
function nearestWhole(value: number): number {
  const whole = Math.round(value);
  return whole - value === 0.5 && whole % 2 !== 0 ? whole - 1 : whole;
}
