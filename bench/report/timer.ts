/** Times one race, in Deno or in a page. As a program it takes a suite and a number, and prints JSON. */
import { divert, type Heat } from "../race.ts";

const SUITES = {
  game: () => import("../game_bench.ts"),
  registry: () => import("../registry_bench.ts"),
  aged: () => import("../registry_aged_bench.ts"),
  tenfold: () => import("../registry_tenfold_bench.ts"),
  features: () => import("../features_bench.ts"),
  space: () => import("../space_bench.ts"),
  voxels: () => import("../voxels_bench.ts"),
  scale: () => import("../space_scale_bench.ts"),
  threads: () => import("../threads_bench.ts"),
};
export type Suite = keyof typeof SUITES;

export const ROUNDS = 15;
export const TURN_MS = 40;

/** The outcome of a race: by entrant, the nanoseconds that one run took in each round. */
export interface Timing {
  readonly group: string;
  readonly rounds: Record<string, number[]>;
}

/** Times a suite's race number `index`, or gives `null` if it has no such race. */
export async function timeRace(suite: Suite, index: number): Promise<Timing | null> {
  const heats: Heat[] = [], rounds: Timing["rounds"] = {};
  divert({ wants: () => index-- === 0, register: (heat) => heats.push(heat) });
  await SUITES[suite]();
  // Taking turns spreads any change in the machine's speed over all the entrants.
  for (let round = 0; round < ROUNDS; round++) {
    for (const heat of heats) (rounds[heat.name] ??= []).push(await takeTurn(heat));
  }
  return heats.length === 0 ? null : { group: heats[0].group, rounds };
}

async function takeTurn({ fn }: Heat): Promise<number> {
  const start = performance.now();
  let runs = 0;
  do {
    // Ever longer stretches between looks at the clock, which would outweigh a short run.
    for (let left = runs >> 4; left >= 0; left--, runs++) {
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
