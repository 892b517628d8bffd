import { startThreads } from "../../../mod.ts";
import { Battle } from "../battle.ts";

const BUDGET_MS = 10;
/** A step in the thick of a battle takes about this many times as long as one of its first. */
const LATER = 1.2;

/** The size of the largest battle that this machine can step within the budget. */
export async function largestBattle(): Promise<number> {
  let size = 10_000;
  // The first round also warms the code up, and the cost of a unit grows with their number.
  for (const steps of [60, 15, 15]) {
    const fitting = size * Math.min(BUDGET_MS / LATER / await timeOfStep(size, steps), 6);
    size = Math.min(Math.max(1000 * Math.floor(fitting / 1000), 2000), 400_000);
  }
  return size;
}

/** The median of some steps, in milliseconds. */
async function timeOfStep(size: number, steps: number): Promise<number> {
  const battle = new Battle(size, 1);
  const threads = await startThreads(battle.world);
  const times = Array.from({ length: steps }, () => {
    const start = performance.now();
    battle.step();
    return performance.now() - start;
  });
  threads.dispose();
  return times.sort((a, b) => a - b)[steps >> 1];
}
