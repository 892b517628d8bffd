/** One library's way to do a workload, set up and ready. */
export interface Runner {
  /** The timed part. It must be repeatable, and leave what it computes where `result` sees it. */
  run(): void | Promise<void>;
  /** A summary of the work so far, which has to be the same for every library. */
  result(): unknown;
}

/** Set-up functions by name. The first is the baseline. */
export type Entrants = Record<string, (() => Runner | Promise<Runner>) | undefined>;

/** One entrant, ready to be timed. */
export interface Heat {
  readonly name: string;
  readonly group: string;
  readonly baseline: boolean;
  fn(): void | Promise<void>;
}

/** What picks the races to run, and times their heats. */
export interface Timer {
  wants(group: string): boolean;
  register(heat: Heat): void;
}

let timer: Timer = {
  wants: (group) => group.includes(Deno.env.get("GROUP") ?? ""),
  register: (heat) => Deno.bench(heat),
};

/** Hands the races to something other than `Deno.bench`. */
export function divert(other: Timer): void {
  timer = other;
}

const CHECKED_RUNS = 3;
/** V8 can take over half a second to reach its last tier in a long loop. */
const WARM_UP_MS = 1000;

/**
 * Sets each entrant up, runs it three times, and throws unless all report the same result. Then it
 * warms them and registers one `deno bench` group. `GROUP=text` skips groups without that text.
 */
export async function race(group: string, entrants: Entrants): Promise<void> {
  if (!timer.wants(group)) return;
  let expected: string | undefined;
  for (const [name, setUp] of Object.entries(entrants)) {
    if (setUp === undefined) continue;
    const { run, result } = await setUp(), baseline = expected === undefined;
    let isAsync = false;
    for (let i = 0; i < CHECKED_RUNS; i++) {
      const running = run();
      isAsync = running instanceof Promise;
      await running;
    }
    const actual = JSON.stringify(result());
    expected ??= actual;
    if (actual !== expected) throw new Error(`${group}: ${name} gave ${actual}, not ${expected}`);
    for (const start = performance.now(); performance.now() - start < WARM_UP_MS;) await run();
    timer.register({ name, group, baseline, fn: isAsync ? async () => await run() : run });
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
