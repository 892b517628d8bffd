import { allowsSimd } from "../../wasm/host.ts";
import { Program } from "../../wasm/program.ts";
import type { Entries } from "../level/entries.ts";
import { joinRoutine } from "./join_code.ts";
import { cellsRoutine, runsRoutine } from "./collect_code.ts";

export interface LevelRoutines {
  /** Tests the body against some runs of entries, and returns the number of hits. */
  runs(header: number, runs: number): number;
  /** The same against a box of cells that are not hashed. It returns -1 if the hits are more than a batch. */
  cells(
    header: number,
    key: number,
    width: number,
    rows: number,
    layers: number,
    perRow: number,
    perLayer: number,
  ): number;
  /** Finds about a batch of the pairs within a level, and returns how many. */
  join(header: number, count: number, buckets: number): number;
}

const programs: Program<LevelRoutines>[] = [];

/** The routines for some entries, if SIMD can reach them. `shape` may add `BOXED` to their own. */
export function routinesFor(
  { region: { arena } }: Entries,
  shape: number,
): LevelRoutines | undefined {
  if (arena === undefined || !allowsSimd()) return undefined;
  programs[shape] ??= new Program(() => ({
    runs: runsRoutine(shape),
    cells: cellsRoutine(shape),
    join: joinRoutine(shape),
  }));
  return programs[shape].in(arena.memory);
}
