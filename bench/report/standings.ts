import type { Timing } from "./timer.ts";

/** How one of Denizen's ways to do a workload fared. */
export interface Standing {
  readonly workload: string;
  readonly nanoseconds: number;
  /** By peer: its time over Denizen's. */
  readonly ratios: ReadonlyMap<string, number>;
}

/** Entrants that show what the machine can do, and are no library to beat. */
// deno-fmt-ignore
export const LIMITS: readonly string[] = [
  "bare loop", "dense array", "plain call", "a snapshot", "as many bytes of numbers",
  "filtering forEachPair", "a path each", "without the term", "those alone", "a 32 × 32 array",
  "at distance 2", "the first registry", "getMany", "all search", "no hooks", "30 at a time", "no link",
  "an ordinary tag", "1 high", "after it", "inRadius", "one table", "one value", "all read",
  "fitting cells", "without it", "side by side", "a grid of foes", "a grid of 100", "over a u8",
];

export function median(values: readonly number[]): number {
  return values.toSorted((a, b) => a - b)[values.length >> 1];
}

/** A peer's time over one's own: the median of the ratios within each round. */
export function medianRatio(peer: readonly number[], own: readonly number[]): number {
  return median(peer.map((time, round) => time / own[round]));
}

export function standingsOf(timings: readonly Timing[]): Standing[] {
  return timings.flatMap(({ group, rounds }) => {
    const all = Object.entries(rounds), peers = all.filter(([name]) => !name.startsWith("denizen"));
    return all.filter((entrant) => !peers.includes(entrant)).map(([name, own]) => ({
      workload: name.replace("denizen", group),
      nanoseconds: median(own),
      ratios: new Map(
        peers.map(([peer, times]) => [peer, medianRatio(times, own)]),
      ),
    }));
  });
}

/** The library against which a workload does worst, and that ratio. */
export function fastestPeer({ ratios }: Standing): [string, number] | undefined {
  return [...ratios].filter(([peer]) => !LIMITS.includes(peer)).sort((a, b) => a[1] - b[1])[0];
}

export function kilobytes(bytes: number): string {
  return `${rounded(bytes / 1000)} kB`;
}

/** A number to a few significant digits, with no exponent. */
export function rounded(value: number, digits = 3): string {
  return value.toLocaleString("en", { maximumSignificantDigits: digits });
}

export function times(ratio: number): string {
  return `${
    ratio < 0.995 ? ratio.toFixed(2) : ratio < 9.95 ? ratio.toFixed(1) : rounded(ratio, 2)
  }×`;
}

export function duration(nanoseconds: number): string {
  const unit = Math.min(Math.floor(Math.log10(nanoseconds) / 3), 3);
  return `${rounded(nanoseconds / 1000 ** unit)} ${["ns", "µs", "ms", "s"][unit]}`;
}
