import { shuffled } from "../inputs/random.ts";
import type { Entrants, Runner } from "../race.ts";

/**
 * The registry workloads, of which each library implements those it can. `n` scales the world.
 * The first five are those of noctjs/ecs-benchmark.
 */
export interface Workloads {
  /** `n` entities of five components, each 1. Five queries each double a value. */
  packed5?(n: number): Runner;
  /** `n` each of AB, ABC, ABCD and ABCE, valued 1 to 5. Swap A with B, C with D, and C with E. */
  simpleIter?(n: number): Runner;
  /** 26 kinds of `n` entities that share Data, all 1. Double Data, then Z. */
  fragIter?(n: number): Runner;
  /** Beside `n` entities with A, spawn `n` with B and despawn them, one call each. */
  entityCycle?(n: number): Runner;
  /** Add a tag to `n` entities with A and remove it, one call each. */
  addRemove?(n: number): Runner;
  /** The same on entities with `WIDE_TYPES` for fields. */
  addRemoveWide?(n: number): Runner;
  /** position += velocity * DT on three axes. With `churn`, `respawned(n)` are replaced first. */
  move?(n: number, churn: boolean): Runner;
  /** Sum a checked read of one `f32` of each of `n` entities, in random order. */
  randomReads?(n: number): Runner;
}

/** A power of two, so that float32 and float64 arithmetic agree and results can be compared. */
export const DT = 1 / 64;

/** Twenty fields of mixed types, in five components of four. */
export const WIDE_TYPES = [
  ["f32", "f32", "f32", "f32"],
  ["f32", "f32", "f64", "f64"],
  ["i32", "i32", "u32", "u32"],
  ["i16", "i16", "u16", "u16"],
  ["i8", "i8", "u8", "u8"],
] as const;

/** The velocity of the `i`th entity, on every axis. */
export function speedOf(i: number): number {
  return i % 7 + 1;
}

/** The random half of `n` entities that is despawned and respawned. */
export function respawned(n: number): Int32Array {
  return shuffled(n, 1).subarray(0, n / 2);
}

/** The four kinds of entity in `simpleIter`. */
export function kindsOf<T>([A, B, C, D, E]: readonly T[]): T[][] {
  return [[A, B], [A, B, C], [A, B, C, D], [A, B, C, E]];
}

/** Runs some systems one after another. */
export function inTurn(systems: readonly (() => void)[], result: () => unknown): Runner {
  return {
    run() {
      for (let i = 0; i < systems.length; i++) systems[i]();
    },
    result,
  };
}

/** Two systems, of which the second undoes the first. `count` tells how many entities it changed. */
export function cycle(apply: () => void, undo: () => void, count: () => number): Runner {
  let seen = 0;
  return {
    run() {
      apply();
      seen += count();
      undo();
    },
    result: () => [seen, count()],
  };
}

/** One workload of each library that has it, ready for `race`. */
export function entrants<K extends keyof Workloads>(
  libraries: Record<string, Workloads>,
  workload: K,
  ...args: Parameters<NonNullable<Workloads[K]>>
): Entrants {
  return Object.fromEntries(
    Object.entries(libraries).map(([name, library]) => {
      const setUp = library[workload] as ((...args: unknown[]) => Runner) | undefined;
      return [name, setUp && (() => setUp(...args))];
    }),
  );
}
