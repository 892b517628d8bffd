// How a run is laid out in memory, for both engines. Addresses are in bytes, and items are 32 bits.
//
//   frame    [ scalars | address and length of each array | list | hits | the arrays' items ]
//   list     for each stretch of rows: [ 4 * rows | end of its hits | address of each column ]
//   hit      4 * the first of four rows, plus one bit for each of them whose result is true
//
// A stretch is computed in whole vectors, so up to 3 rows beyond it are too. Those are spare rows,
// which get their defaults when they come into use, and their hits are dropped. Each array is
// followed by a 0, which is what an index out of range reads.

import type { NumericArray } from "../../memory/numeric_type.ts";
import { aligned, type Views } from "../../memory/views.ts";
import type { Formula } from "../formula/formula.ts";
import type { Parameters } from "../parameters.ts";

/** Computes the stretches of the list from `list` to `end`, and notes hits from `hits` on. */
export type Engine = (frame: number, list: number, end: number, hits: number) => void;

/** The bytes that the scalars and the arrays' addresses take. */
export function headBytes({ scalars, arrays }: Formula): number {
  return aligned(4 * scalars + 8 * arrays.length);
}

/** The bytes that the arrays' items take. */
export function arrayBytes({ arrays }: Parameters): number {
  let bytes = 0;
  for (let i = 0; i < arrays.length; i++) bytes += aligned(arrays[i]!.byteLength + 4);
  return bytes;
}

/** Writes the parameters to a frame, with the arrays' items from `address` on. */
export function writeParameters(
  views: Views,
  frame: number,
  address: number,
  { words, arrays }: Parameters,
  formula: Formula,
): void {
  const { i32 } = views;
  let at = frame >> 2;
  for (let i = 0; i < words.length; i++) i32[at++] = words[i];
  for (let i = 0; i < arrays.length; i++) {
    const array = arrays[i]!, target: NumericArray = views[formula.arrays[i]];
    const first = address / array.BYTES_PER_ELEMENT;
    target.set(array, first);
    target[first + array.length] = 0;
    i32[at++] = address;
    i32[at++] = array.length;
    address += aligned(array.byteLength + 4);
  }
}
