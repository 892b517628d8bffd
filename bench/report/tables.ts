import type { Crossing } from "../crossings/cross.ts";
import { duration, fastestPeer, LIMITS, type Standing, standingsOf, times } from "./standings.ts";
import type { Timing } from "./timer.ts";

/** The same races, run somewhere else, by the heading of their column. */
type Elsewhere = Readonly<Record<string, readonly Timing[]>>;

export function table(head: readonly string[], rows: readonly (readonly string[])[]): string {
  return [head, head.map(() => "---"), ...rows].map((row) => `| ${row.join(" | ")} |`).join("\n");
}

function marked(peer: string, ratio: number): string {
  return ratio < 0.995 && !LIMITS.includes(peer) ? `**${times(ratio)}**` : times(ratio);
}

export function against(ratios: Iterable<readonly [string, number]>): string {
  return [...ratios].map(([peer, ratio]) => `${marked(peer, ratio)} ${peer}`).join(", ");
}

/** A row for each workload: its time and ratios, then its worst ratio in each other place. */
export function results(timings: readonly Timing[], elsewhere: Elsewhere = {}): string {
  const others = Object.values(elsewhere).map(standingsOf);
  const worst = ({ workload }: Standing, among: Standing[]): string => {
    const same = among.find((other) => other.workload === workload) ??
      among.find((other) => other.workload === tenfold(workload));
    const peer = same && fastestPeer(same);
    return against(peer === undefined ? [] : [peer]);
  };
  return table(
    ["Workload", "Denizen", "Against", ...Object.keys(elsewhere)],
    standingsOf(timings).map((standing) => [
      standing.workload,
      duration(standing.nanoseconds),
      against(standing.ratios),
      ...others.map((among) => worst(standing, among)),
    ]),
  );
}

function tenfold(workload: string): string {
  return workload.replace("100,000", "1,000,000");
}

/** The crossings that cost over three times the plain call, and how many others there were. */
export function costlyCrossings(crossings: readonly Crossing[]): string {
  const rows = crossings.filter(({ ratio }) => ratio > 3).map((
    { call, circumstance, nanoseconds, ratio },
  ) => [call, circumstance, duration(nanoseconds), times(ratio)]);
  return `${rows.length} of ${crossings.length} crossings cost over three times the plain call:

${table(["Call", "With", "Takes", "Times the plain call"], rows)}`;
}
