import { FLOAT } from "../memory/float.ts";
import { wrongNumber } from "../errors/refusal.ts";
import type { Point } from "../geometry/point.ts";

/**
 * Every shape in an index: all that is within `radius` of a box. A sphere's box has no size, a box
 * has no radius, and a point has neither. It is reused, as numbers in arguments would be boxed.
 */
export class Body {
  /** The least corner, under whose cell it is filed. */
  x = FLOAT;
  y = FLOAT;
  z = FLOAT;
  /** The greatest corner. */
  toX = FLOAT;
  toY = FLOAT;
  toZ = FLOAT;
  radius = FLOAT;

  get isBox(): boolean {
    return this.x !== this.toX || this.y !== this.toY || this.z !== this.toZ;
  }

  /** The longest side of its box. */
  get side(): number {
    return Math.max(this.toX - this.x, this.toY - this.y, this.toZ - this.z);
  }

  sphere(center: Point, radius: number): this {
    this.x = center.x;
    this.y = center.y;
    this.z = center.z ?? 0;
    this.toX = this.x;
    this.toY = this.y;
    this.toZ = this.z;
    this.radius = radius;
    return this;
  }

  copy(other: Body): this {
    this.x = other.x;
    this.y = other.y;
    this.z = other.z;
    this.toX = other.toX;
    this.toY = other.toY;
    this.toZ = other.toZ;
    this.radius = other.radius;
    return this;
  }

  box(min: Point, max: Point, radius = 0): this {
    this.sphere(min, radius);
    this.toX = max.x;
    this.toY = max.y;
    this.toZ = max.z ?? 0;
    return this;
  }
}

/** Refuses a radius, or half of a side, that is negative or not finite. */
export function checkSize(action: string, name: string, size: number): void {
  if (!Number.isFinite(size) || size < 0) {
    throw wrongNumber(action, `a finite ${name} of 0 or more`, size);
  }
}

/** How far apart two intervals are, or 0 if they meet. It is NaN if `low` is. */
export function gapBetween(low: number, high: number, otherLow: number, otherHigh: number): number {
  const above = low - otherHigh;
  const below = otherLow - high;
  // Exactly the greater of the two and 0, without the branches that `Math.max` takes.
  return ((above + Math.abs(above)) + (below + Math.abs(below))) / 2;
}
