/** So many rows in one bucket are left to the insertion sort. */
const FEW = 12;

/**
 * Sorts rows by depth, and equal depths by handle. It deals the rows into as many buckets as there are
 * rows, deals each crowded bucket again, and ends with an insertion sort that moves no row far. That
 * takes about O(rows), however the rows lay in the frame before.
 */
export class DepthSort {
  /** By row. The caller fills both before each sort. */
  readonly depths: Float64Array;
  readonly handles: Float64Array;
  readonly #rows: Int32Array;
  readonly #dealt: Int32Array;
  /** By place in `#rows`. */
  readonly #buckets: Int32Array;
  /** By bucket: first its number of rows, and then the place for its next row. */
  readonly #places: Int32Array;
  /** The start and the end of each stretch of `#rows` that is still to be dealt. */
  readonly #crowded: number[] = [];

  constructor(readonly capacity: number) {
    this.depths = new Float64Array(capacity);
    this.handles = new Float64Array(capacity);
    this.#rows = new Int32Array(capacity);
    this.#dealt = new Int32Array(capacity);
    this.#buckets = new Int32Array(capacity);
    this.#places = new Int32Array(capacity);
  }

  /** The first `count` rows, from the least depth up. `NaN` counts as 0, as in an `EntityLayer`. */
  sort(count: number): Int32Array {
    const { depths } = this;
    const rows = this.#rows;
    for (let row = 0; row < count; row++) {
      rows[row] = row;
      if (Number.isNaN(depths[row])) depths[row] = 0;
    }
    if (count > FEW) this.#crowded.push(0, count);
    while (this.#crowded.length > 0) {
      const end = this.#crowded.pop()!;
      const start = this.#crowded.pop()!;
      if (!this.#deal(depths, start, end)) this.#deal(this.handles, start, end);
    }
    this.#insertEach(count);
    return rows.subarray(0, count);
  }

  /** Groups a stretch of the rows by bucket. Returns `false` if all their keys are equal. */
  #deal(keys: Float64Array, start: number, end: number): boolean {
    const rows = this.#rows;
    const dealt = this.#dealt;
    const buckets = this.#buckets;
    const places = this.#places;
    let least = Infinity;
    let most = -Infinity;
    for (let i = start; i < end; i++) {
      const key = keys[rows[i]];
      if (key < least) least = key;
      if (key > most) most = key;
    }
    if (least === most) return false;

    const last = end - start - 1;
    places.fill(0, 0, last + 1);
    for (let i = start; i < end; i++) {
      const bucket = bucketOf(keys[rows[i]], least, most, last);
      buckets[i] = bucket;
      places[bucket]++;
    }
    let place = start;
    for (let bucket = 0; bucket <= last; bucket++) {
      const size = places[bucket];
      if (size > FEW) this.#crowded.push(place, place + size);
      places[bucket] = place;
      place += size;
    }
    for (let i = start; i < end; i++) dealt[places[buckets[i]]++] = rows[i];
    for (let i = start; i < end; i++) rows[i] = dealt[i];
    return true;
  }

  #insertEach(count: number): void {
    const { depths, handles } = this;
    const rows = this.#rows;
    for (let i = 1; i < count; i++) {
      const row = rows[i];
      const depth = depths[row];
      let place = i;
      for (; place > 0; place--) {
        const before = rows[place - 1];
        if (depths[before] < depth) break;
        if (depths[before] === depth && handles[before] < handles[row]) break;
        rows[place] = before;
      }
      rows[place] = row;
    }
  }
}

/** The least and the most have buckets of their own, so a deal splits the rows even if either is infinite. */
function bucketOf(key: number, least: number, most: number, last: number): number {
  if (key === least) return 0;
  if (key === most) return last;
  // The difference of two halves cannot overflow.
  const share = (key / 2 - least / 2) / (most / 2 - least / 2);
  return 1 + (share * (last - 1) | 0);
}
