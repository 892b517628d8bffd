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

  /** `axes` are those that may wrap. */
  constructor(readonly axes: readonly number[]) {}

  /** Goes to the first shift from which `distance` reaches the crowd, and returns whether there is one. */
  start(point: Float32Array, { cells: { bounds }, axes, count: members }: Crowd): boolean {
    const { distance, sizes } = this;
    const [first, last] = [this.#first.fill(0), this.#last.fill(0)];
    const looped = this.axes.filter((axis) => axis < axes);
    let extent = distance[0];
    for (const axis of looped) {
      const bound = Math.max(Math.abs(bounds[axis]), Math.abs(bounds[axis + 3]));
      extent = fround(extent + fround(Math.abs(point[axis]) + bound));
    }
    distance[0] += fround(extent * SLACK);
    let count = 1;
    let furthest = 0;
    for (const axis of looped) {
      const worlds = (length: number): number => fround(fround(length) / (sizes[axis] || Infinity));
      const [below, above] = [
        fround(bounds[axis] - point[axis]),
        fround(bounds[axis + 3] - point[axis]),
      ];
      const [from, to] = [
        Math.ceil(worlds(below - distance[0])),
        Math.floor(worlds(above + distance[0])),
      ];
      first[axis] = nearestWhole(worlds(below));
      last[axis] = nearestWhole(worlds(above));
      if (first[axis] < from) first[axis] = from;
      if (to < last[axis]) last[axis] = to;
      count = fround(count * fround(fround(last[axis] - first[axis]) + 1));
      furthest = fround(furthest + fround(Math.abs(first[axis]) + Math.abs(last[axis])));
    }
    this.#crowdAxes = axes;
    this.#takesAll = !(count <= FEW_SHIFTS + (members >> 3) && furthest < FAR_SHIFT);
    if (this.#takesAll) {
      distance[0] = Infinity;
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
