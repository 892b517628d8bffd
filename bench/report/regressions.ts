import { earlierCommits, nameAt } from "../earlier/entrants.ts";
import { medianRatio } from "./standings.ts";
import type { Timing } from "./timer.ts";

/** Prints Denizen's speed against each commit of `AGAINST`, and leaves those out: they are no peers. */
export function withoutEarlier({ group, rounds }: Timing): Timing {
  const kept = { ...rounds };
  for (const commit of earlierCommits()) {
    for (const name of Object.keys(rounds).filter((name) => name.startsWith("denizen"))) {
      const earlier = nameAt(commit, name);
      if (!(earlier in rounds)) continue;
      const ratio = medianRatio(rounds[earlier], rounds[name]);
      console.log(`  ${ratio.toFixed(2)}× ${commit}: ${name.replace("denizen", group)}`);
      delete kept[earlier];
    }
  }
  return { group, rounds: kept };
}
