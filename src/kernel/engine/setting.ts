import type { Formula } from "../formula/formula.ts";
import type { Step } from "../formula/step.ts";
import type { Run } from "./run.ts";
import type { RunMemory } from "./run_memory.ts";

/** What a task or a routine has to know of its plan. */
export interface Setting {
  readonly formula: Formula;
  readonly run: Run;
  readonly memory: RunMemory;
  /** Where a step's register is, if it has one. */
  offsetOf(step: Step): number | undefined;
}
