import type { Cell } from "../collections/cell.ts";
import { CellIndex } from "../collections/cell_index.ts";
import { DenseHeap } from "../collections/dense_heap.ts";
import { checkFunction, checkOptions, wrongNumber, wrongType } from "../errors/refusal.ts";
import { checkPoint, type Point } from "../geometry/point.ts";
import { resized } from "../memory/resized.ts";

/** A way from cell to cell. */
export interface Path {
  /** Every cell on it, from the start to the goal. */
  readonly cells: Cell[];
  /** Its length. A step costs 1, √2 or √3. */
  readonly cost: number;
}

/** How {@linkcode findPath} may move, and how long it may look. */
export interface PathOptions {
  /** Allows diagonal steps, if every cell of the step's bounding box is free. Off by default. */
  readonly diagonal?: boolean | undefined;
  /** With 2, the path keeps to one `z`. By default it is 2 if an end has no `z` and neither is off 0. */
  readonly dimensions?: 2 | 3 | undefined;
  /** Gives up after stepping on from this many cells: 1,048,576 by default, 8,388,608 at most. */
  readonly maxVisited?: number | undefined;
}

type IsFree = (x: number, y: number, z: number) => boolean;

const MOST_VISITED = 8_388_608;
/** A search that has gone on this long checks whether the goal is walled in, within as many cells. */
const LONG_SEARCH = 16_384;

/**
 * The shortest path by A*, or `undefined` if there is none, an end is not free, or the search gives
 * up. Fractions are floored.
 *
 * @example
 * ```ts
 * import { findPath } from "@denizen/denizen";
 *
 * const isFree = (x: number, y: number) => x !== 1 || y > 0;
 * findPath({ x: 0, y: 0 }, { x: 2, y: 0 }, isFree)?.cost; // 4
 * ```
 */
export function findPath(
  start: Point,
  goal: Point,
  isFree: (x: number, y: number, z: number) => boolean,
  options: PathOptions = {},
): Path | undefined {
  const action = "find a path";
  checkPoint(action, start, 1);
  checkPoint(action, goal, 1);
  checkFunction(action, isFree);
  checkOptions(action, options, ["diagonal", "dimensions", "maxVisited"]);
  const { diagonal = false, maxVisited = 1_048_576 } = options;
  if (typeof diagonal !== "boolean") throw wrongType(action, "a boolean as diagonal", diagonal);
  if (typeof maxVisited !== "number" || !(maxVisited >= 0)) {
    throw wrongNumber(action, "a maxVisited of 0 or more", maxVisited);
  }
  const [from, to] = [start, goal].map(({ x, y, z = 0 }) => (
    { x: Math.floor(x) | 0, y: Math.floor(y) | 0, z: Math.floor(z) | 0 }
  ));
  const isFlat = (start.z === undefined || goal.z === undefined) && from.z === to.z;
  const { dimensions = isFlat ? 2 : 3 } = options;
  if (dimensions !== 2 && dimensions !== 3) {
    throw wrongNumber(action, "2 or 3 dimensions", dimensions);
  }
  if (dimensions === 2 && from.z !== to.z) {
    throw wrongNumber(`${action} in 2D`, `the goal at z = ${from.z}, as the start is`, to.z);
  }
  if (!isFree(from.x, from.y, from.z) || !isFree(to.x, to.y, to.z)) return undefined;
  const steps = stepsFor(dimensions === 3, diagonal);
  const search = new Search(from, to, isFree, steps, diagonal);
  let outcome = search.run(Math.min(maxVisited, LONG_SEARCH));
  if (outcome === "unfinished" && maxVisited > LONG_SEARCH) {
    if (new Search(to, from, isFree, steps, diagonal).run(LONG_SEARCH) === "none") return undefined;
    outcome = search.run(Math.min(maxVisited, MOST_VISITED) - LONG_SEARCH);
  }
  return outcome === "found" ? search.path() : undefined;
}

interface Step extends Cell {
  readonly cost: number;
  /** One bit for each earlier step that this one passes by, and so needs to be free. */
  readonly needs: number;
}

function stepsFor(solid: boolean, diagonal: boolean): Step[] {
  const steps: Step[] = [];
  for (let axes = 1; axes <= (diagonal ? 3 : 1); axes++) {
    for (let n = 0; n < 27; n++) {
      const x = n % 3 - 1, y = (n / 3 | 0) % 3 - 1, z = (n / 9 | 0) - 1;
      if (x * x + y * y + z * z !== axes || z !== 0 && !solid) continue;
      let needs = 0;
      steps.forEach((part, i) => {
        if ((part.x || x) === x && (part.y || y) === y && (part.z || z) === z) needs |= 1 << i;
      });
      steps.push({ x, y, z, cost: Math.sqrt(axes), needs });
    }
  }
  return steps;
}

/** The cost that marks a cell which is not free. */
const BLOCKED = -1;

class Search {
  readonly #nodes = new CellIndex();
  readonly #open = new DenseHeap();
  /** By node, in fours: x, y, z and the node before it. */
  #cells = new Int32Array(256);
  #costs = new Float64Array(64);
  readonly #goalNode: number;

  constructor(
    start: Cell,
    private readonly goal: Cell,
    private readonly isFree: IsFree,
    private readonly steps: readonly Step[],
    private readonly diagonal: boolean,
  ) {
    this.#costs[this.#nodeAt(start.x, start.y, start.z)] = 0;
    this.#goalNode = this.#nodeAt(goal.x, goal.y, goal.z);
    this.#open.set(0, 0);
  }

  /** Goes on for at most `budget` cells. */
  run(budget: number): "found" | "none" | "unfinished" {
    for (const open = this.#open; open.size > 0; budget--) {
      if (open.peek() === this.#goalNode) return "found";
      if (budget < 1) return "unfinished";
      this.#expand(open.pop());
    }
    return "none";
  }

  path(): Path {
    const cells: Cell[] = [], all = this.#cells;
    for (let node = this.#goalNode;; node = all[4 * node + 3]) {
      cells.push({ x: all[4 * node], y: all[4 * node + 1], z: all[4 * node + 2] });
      if (node === 0) return { cells: cells.reverse(), cost: this.#costs[this.#goalNode] };
    }
  }

  #expand(node: number): void {
    const from = this.#cells, steps = this.steps;
    for (let i = 0, free = 0; i < steps.length; i++) {
      const step = steps[i];
      if ((free & step.needs) !== step.needs) continue;
      const x = from[4 * node] + step.x,
        y = from[4 * node + 1] + step.y,
        z = from[4 * node + 2] + step.z;
      if (x !== (x | 0) || y !== (y | 0) || z !== (z | 0)) continue;
      const next = this.#nodeAt(x, y, z),
        known = this.#costs[next],
        cost = this.#costs[node] + step.cost;
      if (known === BLOCKED) continue;
      free |= 1 << i;
      // The margin keeps a way of equal length, summed in another order, from opening a node again.
      if (cost + 1e-7 >= known) continue;
      this.#costs[next] = cost;
      this.#cells[4 * next + 3] = node;
      // The factor breaks ties towards the goal, and is too small to change which path is shortest.
      this.#open.set(next, cost + this.#estimate(x, y, z) * (1 + 1e-9));
    }
  }

  /** The cost to the goal through free space. */
  #estimate(x: number, y: number, z: number): number {
    const a = Math.abs(x - this.goal.x),
      b = Math.abs(y - this.goal.y),
      c = Math.abs(z - this.goal.z);
    if (!this.diagonal) return a + b + c;
    const most = Math.max(a, b, c), least = Math.min(a, b, c), middle = a + b + c - most - least;
    return most - middle + Math.SQRT2 * (middle - least) + Math.sqrt(3) * least;
  }

  #nodeAt(x: number, y: number, z: number): number {
    const fresh = this.#nodes.size, node = this.#nodes.getOrInsert(x, y, z, fresh);
    if (node !== fresh) return node;
    if (node === this.#costs.length) {
      this.#costs = resized(this.#costs, 2 * node);
      this.#cells = resized(this.#cells, 8 * node);
    }
    this.#cells[4 * node] = x;
    this.#cells[4 * node + 1] = y;
    this.#cells[4 * node + 2] = z;
    this.#costs[node] = this.isFree(x, y, z) ? Infinity : BLOCKED;
    return node;
  }
}
