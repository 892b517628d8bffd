// What the routines keep in the workspace of a level's arena. Each address follows from the last.

import { WORK_AT } from "../../wasm/arena.ts";

/** About the most pairs that one `join` finds. */
export const BATCH = 2048;
/** About the most hits that `cells` finds. */
export const MAX_HITS = 16384;
/** A batch is cut off between two vectors, so it can be this long. */
const LONGEST_BATCH = BATCH + 32;
/** Room for two offsets for each row of the largest neighbourhood, and one more. */
const LIST_BYTES = 640;

/** Eight float64s: a body in the order of the columns, but with the gap in place of its id. */
export const BODY_AT: number = WORK_AT;
/** For a search of a flat level, the square of the distance in z. For `join`, where to go on from. */
export const REST_AT: number = BODY_AT + 64;
/** For `join`, the neighbourhood ahead and then an offset past every bucket. `cells` writes there what nobody reads. */
export const LIST_AT: number = REST_AT + 64;
/** The entries that were hit. Only `cells` fills more than a batch, and it needs nothing below. */
export const HITS_AT: number = LIST_AT + LIST_BYTES;
/** For `join`, the entry that each hit is the partner of. */
export const SELVES_AT: number = HITS_AT + 4 * LONGEST_BATCH;
/** The ids of the first and of the second of each pair. */
export const A_AT: number = SELVES_AT + 4 * LONGEST_BATCH;
export const B_AT: number = A_AT + 8 * LONGEST_BATCH;
