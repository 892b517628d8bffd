import type { Swarm } from "./swarm.ts";

const BUDGET_MS = 10;

/** Resizes a swarm to as many entities as this machine can step in the budget, and returns that. */
export function calibrate(swarm: Swarm, least: number, most: number): number {
  let count = 20_000;
  // The first rounds also warm the code up, and the cost of an entity grows with their number.
  for (let round = 0; round < 4; round++) {
    swarm.resize(count);
    const times = Array.from({ length: round === 0 ? 30 : 7 }, () => {
      const start = performance.now();
      swarm.step(1 / 60);
      swarm.jostle(1 / 60);
      return performance.now() - start;
    });
    const median = times.sort((a, b) => a - b)[times.length >> 1];
    const fitting = count * Math.min(BUDGET_MS / median, 5);
    count = Math.max(least, Math.min(1000 * Math.floor(fitting / 1000), most));
  }
  swarm.resize(count);
  return count;
}
