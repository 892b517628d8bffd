import { checkFunction, checkOptions, show, wrongNumber, wrongType } from "../errors/refusal.ts";
import { FrameSnapper } from "./frame_snapper.ts";
import { checkNames, inOrder, type Ordered } from "./system_order.ts";

/** How a {@linkcode Schedule} turns time into steps. */
export interface ScheduleOptions {
  /** The seconds in a step: 1/60 by default. */
  readonly dt?: number | undefined;
  /** The most steps that one `advance` runs: 5 by default. Time beyond them is dropped. */
  readonly maxSteps?: number | undefined;
}

/** Where a system goes, by the names of others. They may be added later. */
export interface SystemOrder {
  /** It runs before these. */
  readonly before?: string | readonly string[] | undefined;
  /** It runs after these. */
  readonly after?: string | readonly string[] | undefined;
}

interface System extends Ordered {
  readonly run: (dt: number) => void;
  /** A running mean of its milliseconds, or -1 until it has run. */
  time: number;
}

/** Time that falls short of a step by this share is taken for a step, which rounding has cut. */
const ROUNDING = 1e-9;

/**
 * Named systems that run in order, at a fixed step. It owns no clock and no loop.
 *
 * @example
 * ```ts
 * import { Schedule } from "@denizen/denizen";
 *
 * let height = 0;
 * const schedule = new Schedule({ dt: 0.02 });
 * schedule.add("fall", (dt) => height -= dt);
 * schedule.advance(0.05); // 2 steps
 * schedule.alpha; // 0.5
 * ```
 */
export class Schedule {
  /** The seconds in a step, which each system is given. */
  readonly dt: number;
  /** While it is `true`, `advance` does nothing. A system that sets it makes this step the last. */
  paused = false;
  readonly #maxSteps: number;
  readonly #frames: FrameSnapper;
  #added: readonly System[] = [];
  #ordered: readonly System[] = [];
  #checked = true;
  #running = false;
  /** Steps' worth of time that has not been run. */
  #owed = 0;

  /** A schedule with no systems. */
  constructor(options: ScheduleOptions = {}) {
    const action = "make a schedule";
    checkOptions(action, options, ["dt", "maxSteps"]);
    const { dt = 1 / 60, maxSteps = 5 } = options;
    if (!Number.isFinite(dt) || dt <= 0) throw wrongNumber(action, "a finite dt above 0", dt);
    if (!Number.isInteger(maxSteps) || maxSteps < 1) {
      throw wrongNumber(action, "an integer of 1 or more as maxSteps", maxSteps);
    }
    this.dt = dt;
    this.#maxSteps = maxSteps;
    this.#frames = new FrameSnapper(dt);
  }

  /** The share of a step that is left over, from 0 up to 1, for drawing between two states. */
  get alpha(): number {
    return this.#owed;
  }

  /**
   * Adds a system after the others, unless an order moves it or them. A name that is taken and a cycle
   * are refused here, and an unknown name at the next step. Inside a step, it counts from the next.
   */
  add(name: string, system: (dt: number) => void, order: SystemOrder = {}): this {
    if (typeof name !== "string" || name === "") throw wrongType("add a system", "a name", name);
    const action = `add the system ${show(name)}`;
    checkFunction(action, system);
    checkOptions(action, order, ["before", "after"]);
    if (this.#added.some((other) => other.name === name)) {
      throw new RangeError(`Cannot ${action}: there is one of that name; remove it first`);
    }
    const before = namesIn(action, order.before);
    const after = namesIn(action, order.after);
    this.#use(action, [...this.#added, { name, before, after, run: system, time: -1 }]);
    return this;
  }

  /** Removes a system, and returns whether it was there. Inside a step, it counts from the next. */
  remove(name: string): boolean {
    const { length } = this.#added;
    this.#use("remove a system", this.#added.filter((system) => system.name !== name));
    return this.#added.length < length;
  }

  /**
   * Lets some seconds pass, runs the steps that are due, and returns how many. A step may come up to 2 ms
   * early or late, so that a clock's rounding does not make frames uneven. No time is lost by that.
   */
  advance(seconds: number): number {
    if (!Number.isFinite(seconds) || seconds < 0) {
      throw wrongNumber("advance a schedule", "finite seconds of 0 or more", seconds);
    }
    this.#check("advance a schedule");
    if (this.paused) return 0;
    const owed = Math.min(this.#owed + this.#frames.stepsIn(seconds), Number.MAX_SAFE_INTEGER);
    const due = Math.floor(owed + ROUNDING);
    this.#owed = Math.max(owed - due, 0);
    let steps = 0;
    for (; steps < due && steps < this.#maxSteps && !this.paused; steps++) this.step();
    return steps;
  }

  /** Runs each system once, also while paused. An error of one ends the step, and is thrown on. */
  step(): void {
    this.#check("step a schedule");
    this.#running = true;
    try {
      let last = performance.now();
      for (const system of this.#ordered) {
        const { run } = system;
        run(this.dt);
        const now = performance.now();
        const took = now - last;
        // A mean, as a browser's clock is coarser than many a system.
        system.time = system.time < 0 ? took : system.time + (took - system.time) / 16;
        last = now;
      }
    } finally {
      this.#running = false;
    }
  }

  /** The milliseconds that each system has lately taken in a step, in the order that they run. */
  times(): Map<string, number> {
    return new Map(this.#ordered.map(({ name, time }) => [name, Math.max(time, 0)]));
  }

  #use(action: string, systems: readonly System[]): void {
    this.#ordered = inOrder(action, systems);
    this.#added = systems;
    this.#checked = false;
  }

  #check(action: string): void {
    if (this.#running) throw new Error(`Cannot ${action} from inside one of its systems`);
    if (!this.#checked) checkNames(action, this.#added);
    this.#checked = true;
  }
}

function namesIn(action: string, given: SystemOrder["before"] = []): string[] {
  const names: unknown[] = Array.isArray(given) ? [...given] : [given];
  if (names.every((name) => typeof name === "string")) return names;
  throw wrongType(action, "a name or an array of names in its order", given);
}
