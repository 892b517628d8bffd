// A plan is a formula as tasks, which are done one after another for each block of rows. The twin
// has a task for each step. SIMD fuses each series of steps that it can take into one routine, and
// both leave each fetch to a task in JavaScript. Values pass between tasks in registers.
//
// With threads, each task is done for several blocks before the next: a routine by all the threads,
// and a fetch by the calling one, block after block. So whatever has an order keeps it.

import type { Routine } from "../../wasm/encoder.ts";
import { Program } from "../../wasm/program.ts";
import { current, MOST_PIECES, teamFor } from "../../wasm/team.ts";
import type { WasmMemory } from "../../wasm/wasm_memory.ts";
import type { Formula } from "../formula/formula.ts";
import { isPairLoad } from "../formula/rounds.ts";
import type { Step } from "../formula/step.ts";
import { fetchTask, walkTask } from "./fetch/fetch_task.ts";
import { type Group, groupsOf, registersOf, weightOf } from "./groups.ts";
import type { Run } from "./run.ts";
import { RunMemory } from "./run_memory.ts";
import type { Setting } from "./setting.ts";
import { routineOf } from "./simd/routine.ts";
import { doTask, doTasks, Task, taskOf } from "./twin/task.ts";

/** The twin's registers stay in the first cache at this length. */
const TWIN_BLOCK = 256;
const SIMD_BLOCK = 32768;
/** A block for another thread has at least this weight, which is some 15 microseconds. */
const LEAST_WORK = 150_000;
const LEAST_ROWS = 1000;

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
  /** By task of SIMD's: the number of its routine, or -1. */
  readonly #numbers: number[] = [];
  /** About how many simple steps threads would save for each row, or 0 if fetches would cost more. */
  readonly #weight: number;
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
    this.#weight = weightOf(groups);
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

  /** The rows to put in each block, if a run of so many is worth sharing among threads. Otherwise 0. */
  shareOf(rows: number): number {
    const { team } = current;
    if (team === undefined || rows < LEAST_ROWS || rows * this.#weight < 2 * LEAST_WORK) return 0;
    const least = 32 * Math.ceil(LEAST_WORK / this.#weight / 32);
    return Math.min(team.shareOf(rows, least), this.memory.capacity);
  }

  /** Computes the first `count` blocks, which fill so many positions each. */
  computeAll(positions: Int32Array, count: number): void {
    const { memory } = this;
    for (let t = 0; t < this.#tasks.length; t++) {
      const routine = this.#numbers[t] < 0 ? undefined : this.#exports![this.#numbers[t]];
      const team = routine && teamFor(routine, count > 1);
      for (let block = 0; block < count; block++) {
        memory.select(block);
        if (team === undefined) doTask(this.#tasks[t], memory, positions[block]);
        else team.add(memory.base);
      }
      team?.run(routine!);
    }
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
      const name = Object.keys(this.#routines).length;
      if (spans === memory.spans) this.#numbers.push(fused ? name : -1);
      if (fused) {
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

/** How many blocks of a share of some rows to compute at the same time. */
export function blocksFor(rows: number, share: number): number {
  return share === 0 ? 1 : Math.min(Math.ceil(rows / share), 16 * current.team!.size, MOST_PIECES);
}
