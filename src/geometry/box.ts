import { checkPoint, type Point, toTriple } from "./point.ts";

/** A box between two corners. */
export interface Box {
  /** The least corner. */
  readonly min: Point;
  /** The greatest corner. */
  readonly max: Point;
}

/** Refuses anything but two points of which the first is nowhere beyond the second. */
export function checkBox(action: string, min: Point, max: Point, cellSize: number): void {
  checkPoint(action, min, cellSize);
  checkPoint(action, max, cellSize);
  if (min.x <= max.x && min.y <= max.y && (min.z ?? 0) <= (max.z ?? 0)) return;
  throw new RangeError(
    `Cannot ${action}: expected min <= max on every axis, ` +
      `got (${toTriple(min).join(", ")}) and (${toTriple(max).join(", ")})`,
  );
}
