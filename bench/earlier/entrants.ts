// Denizen's entrants on the commits that `AGAINST` names.

import type { Entrants } from "../runner.ts";
import { checkOut } from "./checkout.ts";

/** By group. */
type Races = ReadonlyMap<string, Entrants>;

/** By commit. A process runs one suite, and a module loads only once. */
const loaded = new Map<string, Races>();

/** The commits in `AGAINST`, which commas part. A page has none. */
export function earlierCommits(): string[] {
  if (typeof Deno === "undefined") return [];
  const names = (Deno.env.get("AGAINST") ?? "").split(",");
  return names.map((name) => name.trim()).filter((name) => name !== "");
}

/** What one of Denizen's entrants is called on a commit, as in "at 41d5437, sparse". */
export function nameAt(commit: string, entrant: string): string {
  return `at ${commit}${entrant.slice("denizen".length)}`;
}

/** Denizen's entrants in one race of a suite, such as "game_bench.ts", on an earlier commit. */
export async function entrantsAt(commit: string, suite: string, group: string): Promise<Entrants> {
  const races = loaded.get(commit) ?? await load(commit, suite);
  loaded.set(commit, races);
  const all = races.get(group);
  if (all === undefined) {
    console.error(`${group}: skipped ${commit}, whose suite stopped before this race`);
    return {};
  }
  const own = Object.entries(all).filter(([name]) => name.startsWith("denizen"));
  return Object.fromEntries(own.map(([name, setUp]) => [nameAt(commit, name), setUp]));
}

/** Gives the message of an error that a missing export, method or option makes. Others go on up. */
export function whatIsLacking(error: unknown): string {
  if (error instanceof TypeError) return error.message;
  throw error;
}

async function load(commit: string, suite: string): Promise<Races> {
  const bench = new URL("bench/", await checkOut(commit));
  const copy: typeof import("../race.ts") = await import(new URL("race.ts", bench).href);
  const races = copy.collectRaces();
  try {
    await import(new URL(suite, bench).href);
  } catch (error) {
    console.error(`${suite} stopped at ${commit}: ${whatIsLacking(error)}`);
  }
  return races;
}
