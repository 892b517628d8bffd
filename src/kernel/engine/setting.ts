import type { Formula, Step } from "../formula/formula.ts";
import type { Parameters } from "../parameters.ts";
import type { RunMemory } from "./run_memory.ts";

/** What a task or a routine has to know of its plan. */
export interface Setting {
  readonly formula: Formula;
  readonly parameters: Parameters;
  readonly memory: RunMemory;
  /** Where a step's register is, if it has one. */
  offsetOf(step: Step): number | undefined;
}
