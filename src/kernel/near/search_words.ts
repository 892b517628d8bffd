/**
 * The words of the frame for one site, after those of `CROWD` that come before `entryOf`.
 *
 * - `marks` describes some cells in `CELLS.words` words, and `marked` is the address of a byte for each of their buckets, or 0. A
 *   point whose byte is 0 has nothing near it.
 * - A routine stops to ask for marks after `vain` searches that found nothing, and for tiles after `long` ones
 *   that went far. Both are -1 until the crowd is there.
 * - `reach` and `far` are squares of distances: how far a search for the nearest looks first, and from where
 *   on it is long. `limit` is that of a grid kernel's `distance`.
 * - From `columns` on is, by column of the recording, the address of a copy with an item for each entry.
 */
// deno-fmt-ignore
export const SEARCH = {
  marks: 26, marked: 44, vain: 45, long: 46, reach: 47, far: 48, limit: 49, distance: 50, columns: 51,
} as const;

/** What a piece lacks is `site * LACKS.site`, with one of the other two or both. */
export const LACKS = { marks: 1, tiles: 2, site: 4 } as const;

/** By the number of axes: the factor by which the square of a search's reach grows when it has found nothing. */
export const WIDENINGS: Readonly<Record<number, number>> = { 2: 16, 3: 6.25 };
/** A search looks this much further, of its distance and its coordinates, which is more than rounding can lose. */
export const SLACK = 9.5367431640625e-7;
/** A length beyond every float32, which still gives no NaN. */
export const ENDLESS = 1e300;
/** A wrapped search looks at so many shifts of its point, and one more for every eight members, before it takes them all at once. */
export const FEW_SHIFTS = 27;
/** The same for shifts that are this many worlds away in all, whose numbers a float32 might not tell apart. */
export const FAR_SHIFT = 4194304;
