import { NumberIndex } from "../collections/number_index.ts";
import { checkId, wrongNumber } from "../errors/refusal.ts";
import { checkCoordinate } from "../geometry/point.ts";
import { resized } from "../memory/resized.ts";

export function checkRadius(action: string, radius: number): void {
  if (!Number.isFinite(radius) || radius < 0) {
    throw wrongNumber(action, "a finite radius of 0 or more", radius);
  }
}

/**
 * Bodies on their way into an index. Whatever arrays they came in, here they are float64, so that
 * the loops which read them see one kind of array.
 */
export class Bodies {
  count = 0;
  ids: Float64Array = new Float64Array(0);
  x: Float64Array = new Float64Array(0);
  y: Float64Array = new Float64Array(0);
  z: Float64Array = new Float64Array(0);
  radius: Float64Array = new Float64Array(0);
  #seen: NumberIndex | undefined;

  /** Adds bodies from columns of equal length. An absent column counts as zeros. */
  append(
    ids: ArrayLike<number>,
    x: ArrayLike<number>,
    y: ArrayLike<number>,
    z: ArrayLike<number> | undefined,
    radius: ArrayLike<number> | undefined,
  ): void {
    const start = this.count, end = start + ids.length;
    this.#reserve(end);
    this.ids.set(ids, start);
    this.x.set(x, start);
    this.y.set(y, start);
    if (z === undefined) this.z.fill(0, start, end);
    else this.z.set(z, start);
    if (radius === undefined) this.radius.fill(0, start, end);
    else this.radius.set(radius, start);
    this.count = end;
  }

  push(id: number, x: number, y: number, z: number, radius: number): void {
    if (this.count === this.ids.length) this.#reserve(this.count + 1);
    const i = this.count++;
    this.ids[i] = id;
    this.x[i] = x;
    this.y[i] = y;
    this.z[i] = z;
    this.radius[i] = radius;
  }

  /** The least x, y and z, then the greatest, then the largest radius. */
  extent(): Float64Array {
    const { x, y, z, radius, count } = this;
    const extent = Float64Array.of(x[0], y[0], z[0], x[0], y[0], z[0], 0);
    for (let i = 0; i < count; i++) {
      if (x[i] < extent[0]) extent[0] = x[i];
      if (y[i] < extent[1]) extent[1] = y[i];
      if (z[i] < extent[2]) extent[2] = z[i];
      if (x[i] > extent[3]) extent[3] = x[i];
      if (y[i] > extent[4]) extent[4] = y[i];
      if (z[i] > extent[5]) extent[5] = z[i];
      if (radius[i] > extent[6]) extent[6] = radius[i];
    }
    return extent;
  }

  /** Refuses a bad coordinate or radius, and returns the largest radius. */
  check(action: string, cellSize: number): number {
    const { x, y, z, radius, count } = this, safe = cellSize * 0x7fffffff;
    let largest = 0;
    for (let i = 0; i < count; i++) {
      const r = radius[i];
      if (r > largest) largest = r;
      // One test passes nearly every body; the exact ones see only the rest.
      if (Math.abs(x[i]) + Math.abs(y[i]) + Math.abs(z[i]) + r < safe && r >= 0) continue;
      const what = `${action} with id ${this.ids[i]}`;
      for (const coordinate of [x[i], y[i], z[i]]) checkCoordinate(what, coordinate, cellSize);
      checkRadius(what, r);
    }
    return largest;
  }

  /** Refuses a bad or repeated id. */
  checkIds(action: string): void {
    const { ids, count } = this;
    let ascending = true;
    for (let i = 0, previous = -Infinity; i < count; previous = ids[i++]) {
      checkId(action, ids[i]);
      if (ids[i] <= previous) ascending = false;
    }
    // Ascending ids cannot repeat, which spares the usual case a hash table.
    if (ascending) return;
    const seen = this.#seen ??= new NumberIndex();
    seen.clear(count);
    for (let i = 0; i < count; i++) {
      if (seen.getOrInsert(ids[i], i) === i) continue;
      throw new RangeError(`Cannot ${action}: expected distinct ids, got ${ids[i]} twice`);
    }
  }

  #reserve(count: number): void {
    if (count <= this.ids.length) return;
    const capacity = Math.max(count, 2 * this.ids.length, 16);
    for (const column of ["ids", "x", "y", "z", "radius"] as const) {
      this[column] = resized(this[column], capacity);
    }
  }
}
