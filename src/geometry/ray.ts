import { wrongNumber } from "../errors/refusal.ts";
import { checkPoint, type Point } from "./point.ts";

/** Refuses a distance that is negative or no number. It may be infinite. */
export function checkDistance(action: string, distance: number): void {
  if (typeof distance !== "number" || !(distance >= 0)) {
    throw wrongNumber(action, "a distance of 0 or more", distance);
  }
}

/** The checked arguments of a raycast. */
export class Ray {
  declare readonly x: number;
  declare readonly y: number;
  declare readonly z: number;
  /** The direction as given, apart from an exact scaling that keeps its squares finite. */
  declare readonly dx: number;
  declare readonly dy: number;
  declare readonly dz: number;
  /** The length of that direction. */
  declare readonly length: number;
  declare readonly maxDistance: number;
  /** What the direction was multiplied by. */
  declare readonly scale: number;

  constructor(origin: Point, direction: Point, maxDistance: number, cellSize: number) {
    checkPoint("raycast", origin, cellSize);
    checkPoint("raycast", direction, Infinity);
    checkDistance("raycast", maxDistance);
    const { x, y, z = 0 } = direction;
    const largest = Math.max(Math.abs(x), Math.abs(y), Math.abs(z));
    if (largest === 0) throw new RangeError("Cannot raycast: expected a direction, got (0, 0, 0)");
    const scale = largest > 1e100 ? 2 ** -600 : largest < 1e-100 ? 2 ** 600 : 1;
    this.x = origin.x;
    this.y = origin.y;
    this.z = origin.z ?? 0;
    this.dx = x * scale;
    this.dy = y * scale;
    this.dz = z * scale;
    this.length = Math.sqrt(this.dx * this.dx + this.dy * this.dy + this.dz * this.dz);
    this.maxDistance = maxDistance;
    this.scale = scale;
  }
}

/** The stretch of a moving point's way that lies within some slabs, narrowed one axis at a time. */
export class Interval {
  enter = 0;
  exit = 0;

  get isEmpty(): boolean {
    return this.enter > this.exit;
  }

  reset(enter: number, exit: number): this {
    this.enter = enter;
    this.exit = exit;
    return this;
  }

  /** Keeps the times at which `start + speed * time` is from `low` to `high`. */
  clip(start: number, speed: number, low: number, high: number): this {
    if (speed === 0) {
      if (start < low || start > high) this.exit = -Infinity;
    } else {
      const a = (low - start) / speed;
      const b = (high - start) / speed;
      this.enter = Math.max(this.enter, Math.min(a, b));
      this.exit = Math.min(this.exit, Math.max(a, b));
    }
    return this;
  }
}
