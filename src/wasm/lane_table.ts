// SIMD has no instruction that packs the lanes for which a test holds. A table at the start of each
// workspace does it: for each four bits, a vector with the numbers of those that are set.

import type { Views } from "../memory/views.ts";
import type { Code } from "./encoder.ts";
import { i32, int, v128 } from "./instructions.ts";

export function writeLaneTable({ i32: words }: Views): void {
  for (let bits = 0; bits < 16; bits++) {
    words.set([0, 1, 2, 3].filter((lane) => (bits >> lane) & 1), 4 * bits);
  }
}

/** The lanes that have a bit in `bits`, in the first lanes of a vector. */
export function lanesOf(bits: Code): Code {
  return v128.load(0, i32.shl(bits, int(4)));
}
