import { earlierCommits, entrantsAt, whatIsLacking } from "./earlier/entrants.ts";
import type { Entrants, Runner } from "./runner.ts";

export type { Entrants, Runner };

/** One entrant, ready to be timed. */
export interface Heat {
  readonly name: string;
  readonly group: string;
  readonly baseline: boolean;
  /** As in a {@linkcode Runner}. */
  readonly period: number;
  fn(): void | Promise<void>;
}

/** What picks the races to run, and times their heats. */
export interface Timer {
  /** The name of the file in this folder that holds the races. */
  suite(): string;
  wants(group: string): boolean;
  register(heat: Heat): void;
}

/** Whether a group has the text of `GROUP` in its name. */
export function isChosen(group: string): boolean {
  return group.includes(Deno.env.get("GROUP") ?? "");
}

let timer: Timer = {
  suite: () => Deno.mainModule.slice(Deno.mainModule.lastIndexOf("/") + 1),
  wants: isChosen,
  register: ({ name, group, baseline, fn }) => Deno.bench({ name, group, baseline, fn }),
};

/** Hands the races to something other than `Deno.bench`. */
export function divert(other: Timer): void {
  timer = other;
}

let collected: Map<string, Entrants> | undefined;

/** From now on `race` runs nothing, and only puts its entrants in this map, by group. */
export function collectRaces(): ReadonlyMap<string, Entrants> {
  collected = new Map();
  return collected;
}

const CHECKED_RUNS = 3;
/** V8 can take over half a second to reach its last tier in a long loop. */
const WARM_UP_MS = 1000;

/** An entrant after its checked runs. */
interface Trial {
  readonly fn: Heat["fn"];
  readonly period: number;
  /** As JSON. */
  readonly result: string;
}

async function tryOut(setUp: () => Runner | Promise<Runner>): Promise<Trial> {
  const { run, result, period = 1 } = await setUp();
  let isAsync = false;
  for (let i = 0; i < CHECKED_RUNS; i++) {
    const running = run();
    isAsync = running instanceof Promise;
    await running;
  }
  return { fn: isAsync ? async () => await run() : run, period, result: JSON.stringify(result()) };
}

/**
 * Sets each entrant up, runs it three times, and throws unless all report the same result. Then it
 * warms them and registers one `deno bench` group. `GROUP=text` skips groups without that text.
 * `AGAINST=commit,commit` enters Denizen's entrants again on each of those commits.
 */
export async function race(group: string, entrants: Entrants): Promise<void> {
  if (collected !== undefined) {
    collected.set(group, entrants);
    return;
  }
  if (!timer.wants(group)) return;
  const earlier: Entrants = {};
  for (const commit of earlierCommits()) {
    Object.assign(earlier, await entrantsAt(commit, timer.suite(), group));
  }
  let expected: string | undefined;
  for (const [name, setUp] of Object.entries({ ...entrants, ...earlier })) {
    if (setUp === undefined) continue;
    let trial: Trial;
    try {
      trial = await tryOut(setUp);
    } catch (error) {
      if (name in entrants) throw error;
      console.error(`${group}: skipped "${name}": ${whatIsLacking(error)}`);
      continue;
    }
    const { fn, period, result } = trial;
    const baseline = expected === undefined;
    expected ??= result;
    if (result !== expected) throw new Error(`${group}: ${name} gave ${result}, not ${expected}`);
    for (const start = performance.now(); performance.now() - start < WARM_UP_MS;) await fn();
    timer.register({ name, group, baseline, period, fn });
  }
}

/** The sum of some numbers. */
export function sum(values: Iterable<number>): number {
  let total = 0;
  for (const value of values) total += value;
  return total;
}

/** The sum of the sizes of some floats, to five digits: float32 and float64 arithmetic differ after. */
export function roughly(...parts: readonly Float32Array[]): string {
  return sum(parts.map((part) => sum(part.map(Math.abs)))).toPrecision(5);
}

/** A runner whose result is the total of what `work` returns. */
export function totalling(work: () => number): Runner {
  let total = 0;
  return { run: () => void (total += work()), result: () => total };
}
