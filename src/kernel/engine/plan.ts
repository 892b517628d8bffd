// A plan is a formula as tasks, which are done one after another for each block of rows. The twin
// has a task for each step. SIMD fuses each series of steps that it can take into one routine, and
// both leave each fetch to a task in JavaScript. Values pass between tasks in registers.

import type { Routine } from "../../wasm/encoder.ts";
import { Program } from "../../wasm/program.ts";
import type { WasmMemory } from "../../wasm/wasm_memory.ts";
import type { Formula } from "../formula/formula.ts";
import { isPairLoad } from "../formula/rounds.ts";
import type { Step } from "../formula/step.ts";
import { fetchTask, walkTask } from "./fetch/fetch_task.ts";
import { type Group, groupsOf, registersOf } from "./groups.ts";
import type { Run } from "./run.ts";
import { RunMemory } from "./run_memory.ts";
import type { Setting } from "./setting.ts";
import { routineOf } from "./simd/routine.ts";
import { doTasks, Task, taskOf } from "./twin/task.ts";

/** The twin's registers stay in the first cache at this length. */
const TWIN_BLOCK = 256;
const SIMD_BLOCK = 32768;

type Routines = readonly ((base: number) => void)[];

/** One variant of a kernel, ready to compute blocks by SIMD or by the twin. */
export class Plan implements Setting {
  declare readonly memory: RunMemory;
  /** Where the list of the positions whose result is true is, if there is a result. */
  declare readonly report: number | undefined;
  readonly #registers: ReadonlyMap<Step, number>;
  readonly #tasks: Task[];
  /** The twin's tasks for the uniform steps, which it does once for a run. */
  readonly #once: Task[] = [];
  readonly #routines: Record<string, Routine> = {};
  readonly #program = new Program<Routines>(() => this.#routines, Object.values);
  readonly #whole: boolean;
  #exports: Routines | undefined;

  constructor(
    readonly formula: Formula,
    readonly run: Run,
    readonly simd: boolean,
  ) {
    const groups = groupsOf(formula.steps, simd);
    this.#registers = registersOf(groups);
    const count = new Set(this.#registers.values()).size;
    this.memory = new RunMemory(formula, count, simd ? SIMD_BLOCK : TWIN_BLOCK);
    this.report = formula.report && this.offsetOf(formula.report);
    this.#whole = groups.length === 1 && groups[0].fused;
    this.#tasks = this.#tasksOf(groups, this.memory.spans);
  }

  /** Binds the routines to a memory, unless the host refuses them. */
  bind(memory: WasmMemory): boolean {
    this.#exports = this.#program.in(memory);
    return this.#exports !== undefined;
  }

  /** Does what is the same for all the blocks of a run, which has so many rows. */
  prepare(rows: number): void {
    const { capacity, walks } = this.memory;
    doTasks(this.#once, this.memory, walks ? capacity : Math.min(rows, capacity));
  }

  /** Computes the spans that are listed, which fill so many positions. */
  compute(positions: number): void {
    // Most kernels are one routine, and for a small table the loop over tasks would be a tenth of a run.
    if (this.#whole) this.#exports![0](this.memory.base);
    else doTasks(this.#tasks, this.memory, positions);
  }

  close(): void {
    this.#exports = undefined;
    this.memory.close();
  }

  readonly offsetOf = (step: Step): number | undefined => {
    const register = this.#registers.get(step);
    return register === undefined ? undefined : this.memory.registerAt(register);
  };

  /** `spans` is where the list is that says which rows the routines are to take. */
  #tasksOf(groups: readonly Group[], spans: number): Task[] {
    const { memory } = this;
    const tasks: Task[] = [];
    for (const { steps, fused, inner } of groups) {
      const [step] = steps;
      if (fused) {
        const name = Object.keys(this.#routines).length;
        this.#routines[name] = routineOf(steps, this, spans);
        tasks.push(new Task(() => this.#exports![name](memory.base)));
      } else if (step.op === "walk") {
        tasks.push(walkTask(step, this.#tasksOf(inner, memory.pairSpan), this));
      } else {
        const task = step.isFetch || isPairLoad(step) ? fetchTask(step, this) : taskOf(step, this);
        (step.uniform ? this.#once : tasks).push(task);
      }
    }
    return tasks;
  }
}
