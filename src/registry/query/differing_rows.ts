import type { NumericArray } from "../../memory/numeric_type.ts";

/** Columns are compared four words at a time. Each has spare rows up to a multiple of that. */
const QUAD_BYTES = 16;

/**
 * Compares two columns as 32-bit words, and lists the rows that have a word which differs. It looks
 * at the rows below `length` in some ranges, each of which is a start, a multiple of 32, and an end.
 */
export function listDifferingRows(
  a: NumericArray,
  b: NumericArray,
  ranges: readonly number[],
  length: number,
  rows: number[],
): void {
  const width = a.BYTES_PER_ELEMENT;
  const rowsInQuad = QUAD_BYTES / width;
  const words = 4 * Math.ceil(length / rowsInQuad);
  const [x, y] = [a, b].map(({ buffer, byteOffset }) => new Int32Array(buffer, byteOffset, words));
  for (let i = 0; i < ranges.length; i += 2) {
    const quads = Math.ceil(Math.min(ranges[i + 1], length) / rowsInQuad);
    let quad = nextQuad(x, y, ranges[i] / rowsInQuad, quads);
    for (; quad < quads; quad = nextQuad(x, y, quad + 1, quads)) {
      const first = quad * rowsInQuad;
      for (let row = first; row < Math.min(length, first + rowsInQuad); row++) {
        const low = (row * width) >> 2;
        const high = ((row + 1) * width - 1) >> 2;
        if (x[low] !== y[low] || x[high] !== y[high]) rows.push(row);
      }
    }
  }
}

/** The next four words that differ, or `quads` if none do. One test for all four is faster. */
function nextQuad(x: Int32Array, y: Int32Array, quad: number, quads: number): number {
  // `| 0` and `| 1` in place of additions spare V8 its checks for overflow.
  let i = quad << 2;
  for (const end = quads << 2; i < end; i = (i + 4) | 0) {
    const low = (x[i] ^ y[i]) | (x[i | 1] ^ y[i | 1]);
    const high = (x[i | 2] ^ y[i | 2]) | (x[i | 3] ^ y[i | 3]);
    if ((low | high) !== 0) break;
  }
  return i >> 2;
}
