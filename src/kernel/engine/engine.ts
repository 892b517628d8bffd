// The one engine of every kernel. A plain kernel is a grid kernel with no walk over neighbours.
//
//   Engine      keeps a Plan for each variant of a kernel, and chooses between SIMD and the twin
//   Plan        the tasks that compute one block of rows: simd/ writes routines, twin/ the rest
//   RunMemory   where a block's spans, registers and parameters lie
//   TableRun    takes the rows of a query to a plan, in place or by copying them
//   CrowdRun    does the same for the entities of a grid
//
// No user code runs meanwhile, so rows cannot move and the registry needs no lock.

import { allowsSimd } from "../../wasm/host.ts";
import { Formula, type Recording } from "../formula/formula.ts";
import type { Parameters } from "../parameters.ts";
import { Plan } from "./plan.ts";
import { Results } from "./results.ts";
import { arrayBytes } from "./run_memory.ts";

/** Fetching an item for a row costs about as much as copying this many bytes of an array. */
const FETCH_COST = 32;

export class Engine {
  readonly results: Results = new Results();
  /** Whether the last run needed the twin. */
  usedTwin = false;
  readonly #plans: (Plan | undefined)[] = new Array(16).fill(undefined);
  #refused = false;

  constructor(readonly recording: Recording, readonly parameters: Parameters) {}

  /** Whether the host may run its SIMD. Once that is false, it stays so. */
  get mayUseSimd(): boolean {
    this.#refused ||= !allowsSimd();
    return !this.#refused;
  }

  /** Whether a copy of the arrays is worth making for so many rows, and fits in so many bytes. */
  wantsResident(rows: number, room: number): boolean {
    return arrayBytes(this.parameters) <= Math.min(FETCH_COST * rows + 4096, room);
  }

  simdPlan(masked: boolean, resident: boolean, axes: number): Plan {
    return this.#plan(true, masked, resident, axes);
  }

  /** The twin is given only the rows that take part, and reads the arrays where they are. */
  twinPlan(axes: number): Plan {
    return this.#plan(false, false, false, axes);
  }

  #plan(simd: boolean, masked: boolean, resident: boolean, axes: number): Plan {
    const key = (simd ? 8 : 0) + (masked ? 4 : 0) + (resident ? 2 : 0) + (axes === 3 ? 1 : 0);
    let plan = this.#plans[key];
    if (plan === undefined) {
      const formula = new Formula(this.recording, { masked, resident, axes });
      plan = new Plan(formula, this.parameters, simd);
      this.#plans[key] = plan;
    }
    return plan;
  }
}
