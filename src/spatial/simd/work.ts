// The routines work in the free space of the level's arena. Offsets into it are in bytes.
/** Float64s: a body in the order of the columns, but with the gap in place of its id. */
export const BODY_AT = 0;
/** For a search of a flat level, the square of the distance in z. For `join`, where to go on from. */
export const REST_AT = 64;
/** Pairs of integers: for `scan` the runs of entries, and for `join` the neighbourhood ahead and then an offset past every bucket. */
export const LIST_AT = 128;
export const MAX_RUNS = 256;
/** The entries that were hit, for `join` their partners, and then the ids of each. */
export const HITS_AT = 2304;
export const BATCH = 2048;
export const SELVES_AT = 10624;
export const A_AT = 18944, B_AT = 35584;
/** The most entries that one `scan` may look at. */
export const MAX_SCANNED = 16384;
