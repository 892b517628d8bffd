/**
 * Cells are this much wider than their nominal size, which is more than rounding can add to a
 * distance. So two points within that size of each other are never two cells apart.
 */
const WIDENING = 1.0000152587890625;
/** Cells get a bucket each while their bounding box has at most this many for each body. */
const CELLS_PER_BODY = 4;
/** Keeps the products in a key exact. */
const MAX_HASHED = 0x2000000;
/** A neighbourhood has at most five rows in each of five layers, and lists each three times. */
export const MOST_ROWS = 75;

const firsts = /* @__PURE__ */ new Int32Array(MOST_ROWS);

/**
 * Which bucket a cell has:
 *
 * ```text
 * key = (x + perRow * y + perLayer * z) mod count     with x, y and z from the least cell
 * ```
 *
 * Where bodies fill their bounding box well, that simply numbers it. Otherwise `count` is a prime
 * and the strides spread the rows over it, so that cells far apart share buckets. Either way a row
 * of cells is a run of buckets, and a cell's neighbours are at fixed offsets from it.
 */
export class BucketLayout {
  /** By axis: the cells in a unit of length. They differ only for boxes. */
  readonly scales: Float64Array = new Float64Array(3);
  /** The cells that are served: the least x, y and z, then the greatest. */
  readonly bounds: Int32Array = new Int32Array(6);
  count = 0;
  perRow = 0;
  perLayer = 0;
  hashed = false;

  setCellSize(axis: number, cellSize: number): void {
    this.scales[axis] = 1 / (cellSize * WIDENING);
  }

  cellOf(axis: number, coordinate: number): number {
    return Math.floor(coordinate * this.scales[axis]) | 0;
  }

  /** Lays buckets out for a number of bodies within `bounds`. */
  fit(bodies: number): void {
    const b = this.bounds;
    const perRow = b[3] - b[0] + 1;
    const perLayer = perRow * (b[4] - b[1] + 1);
    const cells = perLayer * (b[5] - b[2] + 1);
    const flat = b[2] === b[5];
    this.hashed = cells > mostBuckets(bodies);
    if (!this.hashed) {
      this.count = cells | 0;
      this.perRow = perRow | 0;
      this.perLayer = perLayer | 0;
      return;
    }
    this.count = primeFrom(Math.min(2 * bodies + 16, MAX_HASHED));
    // Multiples of these irrationals, the golden and the plastic ratio, stay far from each other.
    this.perRow = (this.count * (flat ? 0.6180339887 : 0.7548776662)) | 0;
    this.perLayer = (this.count * 0.569840291) | 0;
  }

  /** The buckets to make room for: some spare, but no more than that many bodies can ever have. */
  roomFor(bodies: number): number {
    return Math.min(this.count + (this.count >> 2), mostBuckets(bodies));
  }

  /** The bucket of a cell within the bounds. */
  keyOf(x: number, y: number, z: number): number {
    const { bounds, perRow, perLayer } = this;
    if (!this.hashed) {
      return (x - bounds[0] + Math.imul(y - bounds[1], perRow) +
        Math.imul(z - bounds[2], perLayer)) | 0;
    }
    const rows = perRow * this.#wrap(y - bounds[1]) + perLayer * this.#wrap(z - bounds[2]);
    return this.#wrap(x - bounds[0] + rows) | 0;
  }

  /**
   * Writes from `out[at]` on what to add to a key to get those of all the cells up to `cells` away,
   * as ascending pairs of a first offset and an end, and returns where they stop. No bucket comes
   * twice. Sums outside the buckets are to be left out.
   */
  neighbourhood(cells: number, out: Int32Array, at: number): number {
    const rows = this.#listRows(cells);
    const start = at;
    for (let i = 0; i < rows; i++) {
      const end = firsts[i] + 2 * cells + 1;
      if (end <= 1 - this.count) continue;
      if (at === start || firsts[i] > out[at - 1]) {
        out[at] = firsts[i];
        at += 2;
      }
      out[at - 1] = end;
    }
    return at;
  }

  /** Puts the first offset of each row of a neighbourhood in `firsts`, in order, and returns how many. */
  #listRows(cells: number): number {
    const { bounds, count, perRow, perLayer, hashed } = this;
    const rows = Math.min(cells, bounds[4] - bounds[1]);
    const layers = Math.min(cells, bounds[5] - bounds[2]);
    let listed = 0;
    for (let z = -layers; z <= layers; z++) {
      for (let y = -rows; y <= rows; y++) {
        const first = y * perRow + z * perLayer - cells;
        // A hashed row may wrap round the buckets from either end.
        for (let laps = 0; laps < (hashed ? 3 : 1); laps++) {
          insert(hashed ? this.#wrap(first) - laps * count : first, listed++);
        }
      }
    }
    return listed;
  }

  /** As `%` for positive numbers, which on floats is a slow call. */
  #wrap(n: number): number {
    return n - Math.floor(n / this.count) * this.count;
  }
}

/** Adds an offset to the `listed` that are in order. */
function insert(offset: number, listed: number): void {
  let i = listed;
  for (; i > 0 && firsts[i - 1] > offset; i--) firsts[i] = firsts[i - 1];
  firsts[i] = offset;
}

function mostBuckets(bodies: number): number {
  return CELLS_PER_BODY * bodies + 64;
}

function primeFrom(least: number): number {
  for (let n = least | 1;; n += 2) {
    let divisor = 3;
    while (divisor * divisor <= n && n % divisor !== 0) divisor += 2;
    if (divisor * divisor > n) return n;
  }
}
