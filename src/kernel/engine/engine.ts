// The one engine of every kernel. A plain kernel is a grid kernel with no walk over neighbours.
//
//   Engine      keeps a Plan for each variant of a kernel, and chooses between SIMD and the twin
//   Plan        the tasks that compute one block of rows: simd/ or twin/ for what only computes,
//               and fetch/ for what reaches handles, grids, voxels and large arrays
//   Run         what those tasks share until the run is over, such as its results and its effects
//   RunMemory   where a block's spans, registers and parameters lie
//   TableRun    takes the rows of a query to a plan, in place or by copying them
//   CrowdRun    does the same for the entities of a grid
//
// No user code runs meanwhile, so rows cannot move and the registry needs no lock.

import { allowsSimd } from "../../wasm/host.ts";
import { Formula, type Variant } from "../formula/formula.ts";
import type { Recording } from "../formula/recording.ts";
import type { Parameters } from "../parameters.ts";
import { Plan } from "./plan.ts";
import { Run } from "./run.ts";

export class Engine {
  declare readonly run: Run;
  readonly #plans: Plan[] = [];
  #refused = false;

  constructor(readonly recording: Recording, readonly parameters: Parameters) {
    this.run = new Run(recording, parameters);
  }

  /** Whether the host may run its SIMD. Once that is false, it stays so. */
  get mayUseSimd(): boolean {
    this.#refused ||= !allowsSimd();
    return !this.#refused;
  }

  /** The plan for tables. The twin is given only the rows that take part, and reads arrays where they are. */
  tablePlan(simd: boolean, masked: boolean, resident: boolean): Plan {
    const key = simd ? 1 + (masked ? 1 : 0) + (resident ? 2 : 0) : 0;
    this.#plans[key] ??= this.#plan(simd, {
      masked,
      resident: simd && resident,
      axes: 0,
      centres: [],
    });
    return this.#plans[key];
  }

  /** The plan for a crowd. `centres` is as in a {@linkcode Variant}, and is not kept. */
  crowdPlan(simd: boolean, resident: boolean, axes: number, centres: readonly number[]): Plan {
    const plans = this.#plans;
    for (let i = 0; i < plans.length; i++) {
      const { variant } = plans[i].formula;
      let same = plans[i].simd === simd && variant.resident === resident && variant.axes === axes;
      for (let axis = 0; axis < axes; axis++) same &&= variant.centres[axis] === centres[axis];
      if (same) return plans[i];
    }
    plans.push(this.#plan(simd, { masked: false, resident, axes, centres: [...centres] }));
    return plans.at(-1)!;
  }

  #plan(simd: boolean, variant: Variant): Plan {
    return new Plan(new Formula(this.recording, variant), this.run, simd);
  }
}
