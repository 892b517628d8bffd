// SIMD has no instruction that packs the lanes for which a test holds. A table at the start of each
// workspace does it: for each four bits, a vector with the numbers of those that are set. After it
// come five masks: one that leaves out each lane, and one that leaves out none.

import type { Views } from "../memory/views.ts";
import type { Code } from "./encoder.ts";
import { i32, int, v128 } from "./instructions.ts";

/** The first byte of a workspace after the table. */
export const WORK_AT = 384;
const MASKS_AT = 256;

export function writeLaneTable({ i32: words }: Views): void {
  for (let bits = 0; bits < 16; bits++) {
    words.set([0, 1, 2, 3].filter((lane) => (bits >> lane) & 1), 4 * bits);
  }
  for (let i = 0; i < 20; i++) words[MASKS_AT / 4 + i] = i % 5 === 0 ? 0 : -1;
}

/** The lanes that have a bit in `bits`, in the first lanes of a vector. */
export function lanesOf(bits: Code): Code {
  return v128.load(0, i32.shl(bits, int(4)));
}

/** All ones, but for the lane that is at an offset of 0, 4, 8 or 12 bytes. An offset of 16 names none. */
export function allBut(offset: Code): Code {
  return v128.load(MASKS_AT, i32.shl(offset, int(2)));
}
