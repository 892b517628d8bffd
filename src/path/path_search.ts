import type { Cell } from "../collections/cell.ts";
import { FLOAT } from "../memory/float.ts";
import { resized } from "../memory/resized.ts";
import type { Weigh } from "./moves.ts";
import { OpenList, ROUNDING } from "./open_list.ts";
import { type Moves, Tiles } from "./tiles.ts";

/** How a search stands. */
export type Outcome = "found" | "none" | "unfinished";

// A node's mark is the step that reached it, plus DONE once it has been stepped on from.
const STEP = 31;
const DONE = 32;
/** The cost of a node that is not free. One that has not been asked about has a weight of 0. */
const BLOCKED = -1;

/** A* through endless space. It can be run in slices, and used again. */
export class PathSearch {
  /** Cells stepped on from. */
  visited = 0;
  /** The least estimate of any of them, and how many had been visited by then. */
  closestEstimate = Infinity;
  closestAfter = 0;
  readonly tiles: Tiles = new Tiles();
  readonly #open = new OpenList();
  #costs = new Float64Array(1024);
  #weights = new Float64Array(1024);
  #marks = new Uint8Array(1024);
  #startNode = 0;
  #closestNode = 0;
  /** How many times over the estimate counts. */
  #trust = FLOAT;
  #goal!: Cell;
  #moves!: Moves;

  begin(start: Cell, goal: Cell, moves: Moves, trust: number): this {
    this.#weights.fill(0, 0, 64 * this.tiles.count);
    this.tiles.clear();
    this.#open.clear();
    this.#goal = goal;
    this.#moves = moves;
    this.#trust = trust;
    this.visited = 0;
    this.closestAfter = 0;
    this.closestEstimate = Infinity;
    const node = this.#nodeAt(start.x, start.y, start.z);
    this.#startNode = node;
    this.#closestNode = node;
    this.#costs[node] = 0;
    this.#marks[node] = 0;
    this.#weights[node] = 1;
    this.#open.push(node, trust * this.#estimate(start.x, start.y, start.z));
    return this;
  }

  /** Goes on until `limit` cells have been visited in all. */
  run(weigh: Weigh, limit: number): Outcome {
    const { bits } = this.#moves;
    const last = (1 << bits) - 1;
    for (let node = this.#open.pop(); node >= 0; node = this.#open.pop()) {
      if (this.#marks[node] & DONE) continue;
      const { corners } = this.tiles;
      const at = 3 * (node >> 6);
      const x = corners[at] | node & last;
      const y = corners[at + 1] | node >> bits & last;
      const z = corners[at + 2] | (node & 63) >> 2 * bits;
      const estimate = this.#estimate(x, y, z);
      if (estimate < this.closestEstimate) {
        this.closestEstimate = estimate;
        this.closestAfter = this.visited;
        this.#closestNode = node;
      }
      if (estimate === 0) return "found";
      if (this.visited + 1 > limit) {
        this.#open.pushFirst(node);
        return "unfinished";
      }
      this.visited++;
      this.#marks[node] |= DONE;
      this.#expand(weigh, node, x, y, z);
    }
    return "none";
  }

  /** The way to the goal, or else to the closest cell visited. */
  path(): { cells: Cell[]; cost: number } {
    const { bits, steps } = this.#moves;
    const { corners } = this.tiles;
    const last = (1 << bits) - 1;
    const end = this.#closestNode;
    const at = 3 * (end >> 6);
    const cells: Cell[] = [];
    let x = corners[at] | end & last;
    let y = corners[at + 1] | end >> bits & last;
    let z = corners[at + 2] | (end & 63) >> 2 * bits;
    for (let node = end;; node = this.#nodeAt(x, y, z)) {
      cells.push({ x, y, z });
      if (node === this.#startNode) return { cells: cells.reverse(), cost: this.#costs[end] };
      const step = steps[this.#marks[node] & STEP];
      x -= step.x;
      y -= step.y;
      z -= step.z;
    }
  }

  #expand(weigh: Weigh, node: number, fromX: number, fromY: number, fromZ: number): void {
    const { steps, leads } = this.#moves;
    const cost = this.#costs[node];
    const trust = this.#trust;
    const sides = node >> 6 << 5;
    const cell = (node & 63) << 5;
    let costs = this.#costs;
    let weights = this.#weights;
    let { links } = this.tiles;
    for (let i = 0, free = 0; i < steps.length; i++) {
      const step = steps[i];
      const lead = leads[cell | i];
      if ((free & step.needs) !== step.needs) continue;
      let next = links[sides | lead >> 6] | lead & 63;
      if (next < 0 || weights[next] === 0) {
        next = this.#discover(weigh, fromX + step.x, fromY + step.y, fromZ + step.z, next);
        if (next < 0) continue;
        costs = this.#costs;
        weights = this.#weights;
        links = this.tiles.links;
        links[sides | lead >> 6] = next & ~63;
      }
      const known = costs[next];
      const offered = cost + step.length * weights[next];
      free |= +(known !== BLOCKED) << i;
      if (!(offered + ROUNDING < known)) continue;
      // A trusted estimate can find a better way to a cell that is done. The bound holds without it.
      if (trust > 1 && known !== Infinity && this.#marks[next] & DONE) continue;
      costs[next] = offered;
      this.#marks[next] = i;
      const estimate = this.#estimate(fromX + step.x, fromY + step.y, fromZ + step.z);
      const priority = offered + trust * estimate;
      if (trust > 1) this.#open.lowerTo(priority);
      this.#open.push(next, priority);
    }
  }

  /** Finds a cell's node if that is negative, and asks about the cell once. -1 past 32 bits. */
  #discover(weigh: Weigh, x: number, y: number, z: number, node: number): number {
    if (node < 0) {
      if (x !== (x | 0) || y !== (y | 0) || z !== (z | 0)) return -1;
      node = this.#nodeAt(x, y, z);
      if (this.#weights[node] !== 0) return node;
    }
    const weight = weigh(x, y, z);
    this.#weights[node] = weight;
    this.#costs[node] = weight === Infinity ? BLOCKED : Infinity;
    return node;
  }

  #nodeAt(x: number, y: number, z: number): number {
    const node = this.tiles.nodeAt(x, y, z, this.#moves.bits);
    const length = this.#costs.length;
    if (node >= length) {
      this.#costs = resized(this.#costs, 2 * length);
      this.#weights = resized(this.#weights, 2 * length);
      this.#marks = resized(this.#marks, 2 * length);
    }
    return node;
  }

  /** The cost to the goal through free space. */
  #estimate(x: number, y: number, z: number): number {
    const goal = this.#goal;
    const a = Math.abs(x - goal.x);
    const b = Math.abs(y - goal.y);
    const c = Math.abs(z - goal.z);
    if (!this.#moves.diagonal) return a + b + c;
    if (c === 0) return Math.SQRT1_2 * (a + b) + (1 - Math.SQRT1_2) * Math.abs(a - b);
    const most = Math.max(a, b, c);
    const least = Math.min(a, b, c);
    const middle = a + b + c - most - least;
    return most - middle + Math.SQRT2 * (middle - least) + Math.sqrt(3) * least;
  }
}
