import type { Cell } from "../collections/cell.ts";
import { type PathStep, stepsFor, type Weigh } from "./moves.ts";
import { OpenList, ROUNDING } from "./open_list.ts";

// A slot's mark is its step to the goal, where 0 is to stay, plus DONE once it has been searched from.
const STEP = 31;
const DONE = 32;
const STAY: PathStep = { x: 0, y: 0, z: 0, length: 1, needs: 0 };

/**
 * Dijkstra's search outward from goals, over a box. Its slots are the box's cells and a blocked
 * border, so no step checks bounds, and slot 0 stands for everywhere outside.
 */
export class Flood {
  readonly #costs: Float64Array;
  readonly #weights: Float64Array;
  readonly #marks: Uint8Array;
  readonly #open = new OpenList();
  /** By mark: the step back towards the goal. */
  #back: readonly PathStep[] = [STAY];
  /** 0 on an axis where the box is flat, which so needs no steps and no border, and 1 on the others. */
  readonly #reach: Cell;
  /** The slots in a row, the slots in a layer, and the slot of the least cell. */
  readonly #row: number;
  readonly #layer: number;
  readonly #first: number;

  constructor(private readonly min: Cell, private readonly size: Cell) {
    this.#reach = { x: +(size.x > 1), y: +(size.y > 1), z: +(size.z > 1) };
    const { x, y, z } = this.#reach;
    this.#row = size.x + 2 * x;
    this.#layer = this.#row * (size.y + 2 * y);
    this.#first = 1 + x + y * this.#row + z * this.#layer;
    const slots = 1 + this.#layer * (size.z + 2 * z);
    this.#costs = new Float64Array(slots).fill(Infinity);
    this.#weights = new Float64Array(slots).fill(Infinity);
    this.#marks = new Uint8Array(slots);
  }

  slotOf(x: number, y: number, z: number): number {
    const { min, size } = this;
    const i = x - min.x;
    const j = y - min.y;
    const k = z - min.z;
    const inside = i >= 0 && j >= 0 && k >= 0 && i < size.x && j < size.y && k < size.z;
    return inside ? this.#first + i + j * this.#row + k * this.#layer : 0;
  }

  costAt(slot: number): number {
    return this.#costs[slot];
  }

  stepAt(slot: number): PathStep {
    return this.#back[this.#marks[slot] & STEP];
  }

  /** Changes no result until `weigh` has answered for every cell. */
  run(goals: readonly number[], weigh: Weigh, diagonal: boolean): void {
    this.#weighAll(weigh);
    const steps = stepsFor(this.#reach, diagonal);
    this.#back = [STAY, ...steps.map((s) => ({ ...s, x: 0 - s.x, y: 0 - s.y, z: 0 - s.z }))];
    this.#costs.fill(Infinity);
    this.#marks.fill(0);
    this.#open.clear();
    for (const slot of goals) {
      if (this.#weights[slot] === Infinity) continue;
      this.#costs[slot] = 0;
      this.#open.push(slot, 0);
    }
    this.#spread(steps);
  }

  /** Writes the results without the border. */
  copyTo(costs: Float32Array, xs: Float32Array, ys: Float32Array, zs: Float32Array): void {
    const { size } = this;
    const units = new Float32Array(4 * this.#back.length);
    this.#back.forEach(({ x, y, z, length }, i) => {
      units.set([x / length, y / length, z / length], 4 * i);
    });
    for (let z = 0, cell = 0; z < size.z; z++) {
      for (let y = 0; y < size.y; y++) {
        let slot = this.#first + y * this.#row + z * this.#layer;
        for (const end = cell + size.x; cell < end; cell++, slot++) {
          const at = 4 * (this.#marks[slot] & STEP);
          costs[cell] = this.#costs[slot];
          xs[cell] = units[at];
          ys[cell] = units[at + 1];
          zs[cell] = units[at + 2];
        }
      }
    }
  }

  #weighAll(weigh: Weigh): void {
    const { min, size } = this;
    const weights = this.#weights;
    for (let z = 0; z < size.z; z++) {
      for (let y = 0; y < size.y; y++) {
        const row = this.#first + y * this.#row + z * this.#layer;
        for (let x = 0; x < size.x; x++) weights[row + x] = weigh(min.x + x, min.y + y, min.z + z);
      }
    }
  }

  #spread(steps: readonly PathStep[]): void {
    const costs = this.#costs;
    const weights = this.#weights;
    const marks = this.#marks;
    const open = this.#open;
    const offsets = Int32Array.from(steps, ({ x, y, z }) => x + y * this.#row + z * this.#layer);
    for (let slot = open.pop(); slot >= 0; slot = open.pop()) {
      if (marks[slot] & DONE) continue;
      marks[slot] |= DONE;
      // An agent comes the other way, so this is the cell that it enters.
      const cost = costs[slot];
      const weight = weights[slot];
      for (let i = 0, free = 0; i < steps.length; i++) {
        const { needs, length } = steps[i];
        const next = slot + offsets[i];
        if ((free & needs) !== needs || weights[next] === Infinity) continue;
        free |= 1 << i;
        const offered = cost + length * weight;
        if (!(offered + ROUNDING < costs[next])) continue;
        marks[next] = i + 1;
        costs[next] = offered;
        open.push(next, offered);
      }
    }
  }
}
