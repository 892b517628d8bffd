// What the routines keep in the workspace of a level's arena. Each address follows from the last.

import { WORK_AT } from "../../wasm/arena.ts";

/** About the most pairs that one `join` finds, and the most hits that `cells` does. */
export const BATCH = 2048;
/** The most entries that one call of `runs` may look at, and the most runs that they may be in. */
export const MAX_SCANNED = 16384;
export const MAX_RUNS = 256;
/** A batch is cut off between two vectors, so it can be this long. */
const LONGEST_BATCH = BATCH + 32;

/** Eight float64s: a body in the order of the columns, but with the gap in place of its id. */
export const BODY_AT: number = WORK_AT;
/** For a search of a flat level, the square of the distance in z. For `join`, where to go on from. */
export const REST_AT: number = BODY_AT + 64;
/** Pairs of integers: for `runs` the starts and ends, and for `join` the neighbourhood ahead and then an offset past every bucket. */
export const LIST_AT: number = REST_AT + 64;
/** The entries that were hit. Only `runs` fills more than a batch, and it needs nothing below. */
export const HITS_AT: number = LIST_AT + 8 * MAX_RUNS + 128;
/** For `join`, the entry that each hit is the partner of. */
export const SELVES_AT: number = HITS_AT + 4 * LONGEST_BATCH;
/** The ids of the first and of the second of each pair. */
export const A_AT: number = SELVES_AT + 4 * LONGEST_BATCH;
export const B_AT: number = A_AT + 8 * LONGEST_BATCH;
