import type { Cell } from "../collections/cell.ts";
import { checkOptions, wrongNumber, wrongType } from "../errors/refusal.ts";
import { type Box, checkBox } from "../geometry/box.ts";
import { checkPoint, type Point } from "../geometry/point.ts";
import { Flood } from "./flood.ts";
import { type MoveOptions, toWeigh } from "./moves.ts";

/** Room for 4096 × 4096 cells, or 256³. */
const MOST_CELLS = 16_777_216;

/**
 * The way to the nearest goal from every cell of a box: one search that steers any number of agents.
 * The arrays hold the cell at (x, y, z) from `min` at `x + size.x * (y + size.y * z)`. They stay the
 * same arrays, and can be a kernel's `"f32[]"` parameters.
 *
 * @example
 * ```ts
 * import { FlowField } from "@denizen/denizen";
 *
 * const field = new FlowField({ min: { x: 0, y: 0 }, max: { x: 63, y: 63 } });
 * field.update([{ x: 2, y: 0 }], (x, y) => x !== 1 || y > 0);
 * field.distance({ x: 0, y: 0 }); // 4
 * field.direction({ x: 0, y: 0 }); // { x: 0, y: 1, z: 0 }
 * ```
 */
export class FlowField {
  /** The least cell. */
  readonly min: Cell;
  /** How many cells there are along each axis. */
  readonly size: Cell;
  /** {@linkcode distance} for each cell. */
  readonly distances: Float32Array;
  /** The x of {@linkcode direction} for each cell. */
  readonly directionX: Float32Array;
  /** Its y. */
  readonly directionY: Float32Array;
  /** Its z. */
  readonly directionZ: Float32Array;
  readonly #flood: Flood;
  #updating = false;

  /** A field with no goal, over a box of at most 16,777,216 cells, both corners included. */
  constructor(box: Box) {
    const action = "make a flow field";
    if (typeof box !== "object" || box === null) throw wrongType(action, "{ min, max }", box);
    checkBox(action, box.min, box.max, 1);
    const min = cellOf(box.min);
    this.min = min;
    const max = cellOf(box.max);
    this.size = Object.freeze({ x: max.x - min.x + 1, y: max.y - min.y + 1, z: max.z - min.z + 1 });
    const cells = this.size.x * this.size.y * this.size.z;
    if (cells > MOST_CELLS) throw wrongNumber(action, `at most ${MOST_CELLS} cells`, cells);
    this.distances = new Float32Array(cells).fill(Infinity);
    this.directionX = new Float32Array(cells);
    this.directionY = new Float32Array(cells);
    this.directionZ = new Float32Array(cells);
    this.#flood = new Flood(min, this.size);
  }

  /**
   * Searches from the goals, and asks `isFree` once about each cell. A goal that is outside the box or
   * not free counts for nothing. If this throws, the field is as it was.
   */
  update(
    goals: Iterable<Point>,
    isFree: (x: number, y: number, z: number) => boolean,
    options: MoveOptions = {},
  ): void {
    const action = "update a flow field";
    if (typeof goals?.[Symbol.iterator] !== "function") {
      throw wrongType(action, "an array of goals", goals);
    }
    checkOptions(action, options, ["diagonal", "cost"]);
    const weigh = toWeigh(action, isFree, options);
    const starts = Array.from(goals, (goal) => this.#slotOf(action, goal));
    if (this.#updating) throw new Error(`Cannot ${action} inside its own update`);
    this.#updating = true;
    try {
      this.#flood.run(starts, weigh, options.diagonal ?? false);
    } finally {
      this.#updating = false;
    }
    this.#flood.copyTo(this.distances, this.directionX, this.directionY, this.directionZ);
  }

  /** The cost of the cheapest path from a point's cell to a goal, or `Infinity` if there is none. */
  distance(point: Point): number {
    return this.#flood.costAt(this.#slotOf("read a flow field", point));
  }

  /** The first step of that path, scaled to length 1. It is zero at a goal, and with no path. */
  direction(point: Point): { x: number; y: number; z: number } {
    const { x, y, z, length } = this.#flood.stepAt(this.#slotOf("read a flow field", point));
    return { x: x / length, y: y / length, z: z / length };
  }

  #slotOf(action: string, point: Point): number {
    checkPoint(action, point, 1);
    return this.#flood.slotOf(Math.floor(point.x), Math.floor(point.y), Math.floor(point.z ?? 0));
  }
}

function cellOf({ x, y, z = 0 }: Point): Cell {
  return Object.freeze({ x: Math.floor(x) | 0, y: Math.floor(y) | 0, z: Math.floor(z) | 0 });
}
