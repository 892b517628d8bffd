import type { Runner } from "../race.ts";

/**
 * For the sides of a race that cannot give the same numbers. Its result is an error unless `actual`
 * gives, item for item, what a plain model gives after as many runs.
 */
export function modelled(
  work: () => void,
  actual: () => ArrayLike<number>,
  model: (runs: number) => ArrayLike<number>,
): Runner {
  let runs = 0;
  return {
    run() {
      work();
      runs++;
    },
    result() {
      const got = actual();
      const expected = model(runs);
      for (let i = 0; i < Math.max(got.length, expected.length); i++) {
        if (got[i] === expected[i]) continue;
        throw new Error(`Item ${i} is ${got[i]}, where the model has ${expected[i]}`);
      }
      return "as its model says";
    },
  };
}
