import type { NumericArray } from "../../memory/numeric_type.ts";
import { resized } from "../../memory/resized.ts";
import type { Body } from "../body.ts";
import { BOXED, COLUMNS, DEEP, hasColumn, ROUND } from "../level/shape.ts";

/** Some bodies on their way into an index, in arrays of any numeric type. An absent one is zeros. */
export interface Segment {
  readonly length: number;
  readonly ids: NumericArray;
  readonly x: NumericArray;
  readonly y: NumericArray;
  readonly z?: NumericArray | undefined;
  readonly radius?: NumericArray | undefined;
  /** Boxes have either half sides about x, y and z, or those as their least corner and these. */
  readonly halfX?: NumericArray | undefined;
  readonly halfY?: NumericArray | undefined;
  readonly halfZ?: NumericArray | undefined;
  readonly toX?: NumericArray | undefined;
  readonly toY?: NumericArray | undefined;
  readonly toZ?: NumericArray | undefined;
}

/** All the bodies of one build, in order. */
export type Source = readonly Segment[];

export const HALVES = ["halfX", "halfY", "halfZ"] as const;

/** The columns that a source may need. Its values can turn out to need fewer. */
export function shapeOfSource(source: Source): number {
  let shape = 0;
  for (const { z, radius, halfX, halfY, halfZ, toX } of source) {
    shape |= (z ?? halfZ ? DEEP : 0) | (radius ? ROUND : 0) |
      (halfX ?? halfY ?? halfZ ?? toX ? BOXED : 0);
  }
  return shape;
}

/** A segment that bodies are added to one at a time. */
export class BodyList implements Segment {
  length = 0;
  ids: Float64Array = new Float64Array(0);
  x: Float64Array = this.ids;
  y: Float64Array = this.ids;
  z: Float64Array | undefined = undefined;
  radius: Float64Array | undefined = undefined;
  toX: Float64Array | undefined = undefined;
  toY: Float64Array | undefined = undefined;
  toZ: Float64Array | undefined = undefined;

  constructor(readonly shape: number, capacity: number) {
    this.#resize(capacity);
  }

  push(id: number, body: Body): void {
    if (this.length === this.ids.length) this.#resize(2 * this.length + 16);
    const i = this.length++, { z, radius, toX, toY, toZ } = this;
    this.ids[i] = id;
    this.x[i] = body.x;
    this.y[i] = body.y;
    if (z !== undefined) z[i] = body.z;
    if (radius !== undefined) radius[i] = body.radius;
    if (toX !== undefined) toX[i] = body.toX;
    if (toY !== undefined) toY[i] = body.toY;
    if (toZ !== undefined) toZ[i] = body.toZ;
  }

  #resize(capacity: number): void {
    COLUMNS.forEach((name, c) => {
      if (hasColumn(this.shape, c)) {
        this[name] = resized(this[name] ?? new Float64Array(0), capacity);
      }
    });
  }
}
