// How a run is laid out in memory, for both engines. Addresses are in bytes, and items are 32 bits.
//
//   [ parameters | neighbourhood | lanes | starts | one column of the tables | the arrays' items ]
//
// The parameters and the hits are as in a kernel's frame. The neighbourhood is pairs of offsets,
// and then a first one of END. A lane has an item for each entry of the grid, and a few spare.

import type { Formula } from "../formula/formula.ts";
import type { Views } from "../../memory/views.ts";

export const NEIGHBOURHOOD_BYTES = 1024;
export const END = 0x7fffffff;

// The lanes. An entry that takes no part has NaN for its x, which is near nothing.
export const CENTRES = 0, KEYS = 3, ROWS = 4, HITS = 5;

/** The lane of a column's values before the run. */
export function laneBefore(column: number): number {
  return 6 + 2 * column;
}

/** The lane of its new values. */
export function laneAfter(column: number): number {
  return 7 + 2 * column;
}

export function laneCount({ columns }: Formula): number {
  return laneBefore(columns.length);
}

/** A run that is ready for an engine. */
export interface GridFrame {
  readonly views: Views;
  readonly deep: boolean;
  /** Where the first lane starts, and how far it is to the next. */
  readonly first: number;
  readonly stride: number;
  readonly count: number;
  readonly buckets: number;
  readonly starts: number;
  /** The square of the distance, as a float32. */
  readonly limit: number;
}
