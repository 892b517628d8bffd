/** Times the races of a suite that match `GROUP`, each in its own process, and prints them. */
import { hashOf } from "../earlier/checkout.ts";
import { earlierCommits, nameAt } from "../earlier/entrants.ts";
import { isChosen } from "../race.ts";
import { inProcess } from "./process.ts";
import { duration, median, medianRatio } from "./standings.ts";
import { groupsOf, isSuite, SUITE_NAMES, type Timing } from "./timer.ts";

/** Those to set one of Denizen's entrants against: the peers, and itself on earlier commits. */
function rivalsOf(entrant: string, names: readonly string[]): string[] {
  const own = names.filter((name) => name.startsWith("denizen"));
  const others = own.filter((name) => name !== entrant);
  const othersEarlier = earlierCommits().flatMap((commit) =>
    others.map((name) => nameAt(commit, name))
  );
  return names.filter((name) => !own.includes(name) && !othersEarlier.includes(name));
}

function print({ group, rounds }: Timing): void {
  const names = Object.keys(rounds);
  const width = Math.max(...names.map((name) => name.length));
  console.log(group);
  for (const name of names) {
    const rivals = name.startsWith("denizen") ? rivalsOf(name, names) : [];
    const ratios = rivals.map((rival) =>
      `${medianRatio(rounds[rival], rounds[name]).toPrecision(3)}× ${rival}`
    );
    const time = duration(median(rounds[name]));
    console.log(`  ${name.padEnd(width)}  ${time.padStart(8)}  ${ratios.join("; ")}`.trimEnd());
  }
}

/** Names that earlier releases gave to suites. */
const FORMER = new Map([
  ["aged", "registry_aged"],
  ["tenfold", "registry_tenfold"],
  ["features", "saves"],
  ["scale", "space"],
  ["cores", "battle"],
]);

const suite = FORMER.get(Deno.args[0]) ?? Deno.args[0];
if (Deno.args.length !== 1 || !isSuite(suite)) {
  const need = `one suite of ${SUITE_NAMES.join(", ")}`;
  throw new Error(`Cannot time in turns: expected ${need}, got "${Deno.args.join(" ")}"`);
}
for (const commit of earlierCommits()) await hashOf(commit);
const groups = await groupsOf(suite);
if (!groups.some(isChosen)) {
  throw new Error(`Cannot time in turns: GROUP matches none of\n  ${groups.join("\n  ")}`);
}
for (const [index, group] of groups.entries()) {
  if (isChosen(group)) print(await inProcess<Timing>("timer.ts", suite, String(index)));
}
