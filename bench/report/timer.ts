/** Times one race, in Deno or in a page. As a program it takes a suite and a number, and prints JSON. */
import { collectRaces, divert, type Heat } from "../race.ts";

/** A suite has a folder of its name, and a file beside that. Each import is written out for bundlers. */
const SUITES = {
  battle: () => import("../battle_bench.ts"),
  gallery: () => import("../gallery_bench.ts"),
  game: () => import("../game_bench.ts"),
  registry: () => import("../registry_bench.ts"),
  registry_aged: () => import("../registry_aged_bench.ts"),
  registry_tenfold: () => import("../registry_tenfold_bench.ts"),
  saves: () => import("../saves_bench.ts"),
  space: () => import("../space_bench.ts"),
  voxels: () => import("../voxels_bench.ts"),
  paths: () => import("../paths_bench.ts"),
  threads: () => import("../threads_bench.ts"),
  cliffs: () => import("../cliffs_bench.ts"),
};
export type Suite = keyof typeof SUITES;

export const SUITE_NAMES = Object.keys(SUITES) as readonly Suite[];

export function isSuite(name: string): name is Suite {
  return Object.hasOwn(SUITES, name);
}

/** The names of a suite's races, in order. This process can time no race afterwards. */
export async function groupsOf(suite: Suite): Promise<string[]> {
  const races = collectRaces();
  await SUITES[suite]();
  return [...races.keys()];
}

export const ROUNDS = 15;
export const TURN_MS = 40;
/** A race of long turns stops after so many rounds, once it has taken so long. */
export const LEAST_ROUNDS = 5;
export const LONG_RACE_MS = 20_000;

/** The outcome of a race: by entrant, the nanoseconds that one run took in each round. */
export interface Timing {
  readonly group: string;
  readonly rounds: Record<string, number[]>;
}

/** Times a suite's race number `index`, or gives `null` if it has no such race. */
export async function timeRace(suite: Suite, index: number): Promise<Timing | null> {
  const heats: Heat[] = [];
  const rounds: Timing["rounds"] = {};
  divert({
    suite: () => `${suite}_bench.ts`,
    wants: () => index-- === 0,
    register: (heat) => heats.push(heat),
  });
  await SUITES[suite]();
  const deadline = performance.now() + LONG_RACE_MS;
  // Taking turns spreads any change in the machine's speed over all the entrants.
  for (let round = 0; round < ROUNDS; round++) {
    if (round >= LEAST_ROUNDS && performance.now() > deadline) break;
    for (const heat of heats) (rounds[heat.name] ??= []).push(await takeTurn(heat));
  }
  return heats.length === 0 ? null : { group: heats[0].group, rounds };
}

async function takeTurn({ fn, period }: Heat): Promise<number> {
  const start = performance.now();
  let runs = 0;
  do {
    // Ever longer stretches between looks at the clock, which would outweigh a short run.
    const end = runs + period * Math.ceil(((runs >> 4) + 1) / period);
    for (; runs < end; runs++) {
      const running = fn();
      if (running !== undefined) await running;
    }
  } while (performance.now() - start < TURN_MS);
  return 1e6 * (performance.now() - start) / runs;
}

if (import.meta.main) {
  console.log(JSON.stringify(await timeRace(Deno.args[0] as Suite, Number(Deno.args[1]))));
  // The workers of a race would keep the process alive.
  Deno.exit();
}
