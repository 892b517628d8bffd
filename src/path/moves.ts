import type { Cell } from "../collections/cell.ts";
import { checkBoolean, checkFunction, wrongNumber, wrongType } from "../errors/refusal.ts";

/** How a path or a flow field may move. */
export interface MoveOptions {
  /** Allows diagonal steps, if every cell of the step's bounding box is free. Off by default. */
  readonly diagonal?: boolean | undefined;
  /**
   * A step costs its length times this, asked of the free cell that it enters. It is at least 1, and
   * `Infinity` counts as not free.
   */
  readonly cost?: ((x: number, y: number, z: number) => number) | undefined;
}

/** What entering a cell costs for each unit of length, or `Infinity` if it is not free. */
export type Weigh = (x: number, y: number, z: number) => number;

/** Checks the user's side of a search, and folds `isFree` and `cost` into one function. */
export function toWeigh(
  action: string,
  isFree: (x: number, y: number, z: number) => boolean,
  { diagonal = false, cost }: MoveOptions,
): Weigh {
  checkFunction(action, isFree);
  checkBoolean(action, "diagonal", diagonal);
  if (cost === undefined) return (x, y, z) => isFree(x, y, z) ? 1 : Infinity;
  if (typeof cost !== "function") throw wrongType(action, "a function as cost", cost);
  return (x, y, z) => {
    if (!isFree(x, y, z)) return Infinity;
    const weight = cost(x, y, z);
    if (typeof weight === "number" && weight >= 1) return weight;
    throw wrongNumber(action, `a cost of 1 or more at (${x}, ${y}, ${z})`, weight);
  };
}

/** A move to a neighbouring cell. */
export interface PathStep extends Cell {
  readonly length: number;
  /** One bit for each earlier step that this one passes by, and so needs to be free. */
  readonly needs: number;
}

/** The steps out of a cell, straight ones first. `reach` is 1 on each axis to move along, or else 0. */
export function stepsFor(reach: Cell, diagonal: boolean): PathStep[] {
  const steps: PathStep[] = [];
  for (let axes = 1; axes <= (diagonal ? 3 : 1); axes++) {
    for (let n = 0; n < 27; n++) {
      const x = n % 3 - 1;
      const y = (n / 3 | 0) % 3 - 1;
      const z = (n / 9 | 0) - 1;
      if (x * x + y * y + z * z !== axes) continue;
      if (x * x > reach.x || y * y > reach.y || z * z > reach.z) continue;
      let needs = 0;
      steps.forEach((part, i) => {
        if ((part.x || x) === x && (part.y || y) === y && (part.z || z) === z) needs |= 1 << i;
      });
      steps.push({ x, y, z, length: Math.sqrt(axes), needs });
    }
  }
  return steps;
}
