import { resized } from "../memory/resized.ts";

/**
 * A question for a level, and its answer. The numbers travel in fields, because as arguments they
 * would be boxed. A body is a hit if it touches the sphere and its cell is near enough to the box.
 */
export class Probe {
  x = 0.5;
  y = 0.5;
  z = 0.5;
  radius = 0.5;
  /** How far apart two surfaces may be. Kept apart from the radii, so that their order is moot. */
  gap = 0.5;
  /** Half the size of the box, which has the same centre. */
  halfX = 0.5;
  halfY = 0.5;
  halfZ = 0.5;
  /** The level's entries that were hit. */
  hits: Int32Array = new Int32Array(64);
  count = 0;

  aim(x: number, y: number, z: number, radius: number, gap = 0): this {
    this.x = x;
    this.y = y;
    this.z = z;
    this.radius = radius;
    this.gap = gap;
    this.halfX = this.halfY = this.halfZ = radius + gap;
    return this;
  }

  /** Makes room for more than `count` hits, and returns the array. */
  grow(count: number): Int32Array {
    return this.hits = resized(this.hits, 2 * count);
  }
}
