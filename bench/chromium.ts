/** The registry workloads in a page, which has no `Deno.bench`, timed by a plain loop. */
import { raceRegistries } from "./ecs/suite.ts";
import { type Heat, useTimer } from "./race.ts";

export async function measure(): Promise<{ group: string; name: string; nanoseconds: number }[]> {
  const heats: Heat[] = [];
  useTimer((heat) => heats.push(heat));
  await raceRegistries("usual");
  return heats.map(({ group, name, fn }) => {
    const start = performance.now();
    let runs = 0;
    do for (let i = runs >> 4; i >= 0; i--, runs++) fn(); while (performance.now() - start < 500);
    return { group, name, nanoseconds: 1e6 * (performance.now() - start) / runs };
  });
}
