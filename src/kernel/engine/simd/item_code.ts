// Items of any width, to and from lanes of 32 bits.

import type { Field } from "../../../schema/field.ts";
import type { Code, Local } from "../../../wasm/encoder.ts";
import type { Header } from "../../../wasm/header.ts";
import {
  double,
  f64x2,
  i16x8,
  i32,
  i32x4,
  lowHalves,
  pickLanes,
  shiftFor,
  shuffle,
  splat,
  v128,
} from "../../../wasm/instructions.ts";
import type { ItemType } from "../../formula/recording.ts";

// deno-fmt-ignore
const LOADS = {
  f32: "load", i32: "load", u32: "load", i16: "load16_s", u16: "load16_u", i8: "load8_s", u8: "load8_u",
} as const;

export function loadOne(type: ItemType, offset: number, address: Code): Code {
  return i32[LOADS[type]](offset, address);
}

/** The address of an item of a column, given four times its index. */
export function itemAt(column: Code, fours: Code, width: number): Code {
  const offset = width === 8 ? i32.add(fours, fours) : i32.shr_u(fours, shiftFor(4 / width));
  return i32.add(column, width === 4 ? fours : offset);
}

/** One item of a column in every lane. Of a handle it takes the low word, or else the high one. */
export function loadInAll({ storage, width }: Field, high: boolean, address: Code): Code {
  if (width >= 4) return v128.load32_splat(high ? 4 : 0, address);
  return i32x4.splat(loadOne(storage as ItemType, 0, address));
}

/** Four items, each widened to 32 bits, or one word of each of four handles. */
export function loadFour(
  { storage: type }: Field,
  high: boolean,
  offset: number,
  address: Code,
): Code {
  if (type === "f64") {
    return pickLanes(
      v128.load(offset, address),
      v128.load(offset + 16, address),
      high ? [1, 3, 5, 7] : [0, 2, 4, 6],
    );
  }
  if (type === "i16") return v128.load16x4_s(offset, address);
  if (type === "u16") return v128.load16x4_u(offset, address);
  if (type !== "i8" && type !== "u8") return v128.load(offset, address);
  const bytes = v128.load32_zero(offset, address);
  return type === "i8"
    ? i32x4.extend_low_i16x8_s(i16x8.extend_low_i8x16_s(bytes))
    : i32x4.extend_low_i16x8_u(i16x8.extend_low_i8x16_u(bytes));
}

/** Stores the low `width` bytes of each lane, or four handles from their low and high words. */
export function storeFour(
  width: number,
  offset: number,
  address: Code,
  [vector, highs]: Local[],
): Code {
  if (width === 8) {
    return [0, 2].map((n) =>
      v128.store(offset + 8 * n, address, pickLanes(vector, highs, [n, n + 4, n + 1, n + 5]))
    );
  }
  if (width === 4) return v128.store(offset, address, vector);
  const picks = Array.from({ length: 16 }, (_, i) => (4 * Math.floor(i / width) + i % width) % 16);
  const store = width === 2 ? v128.store64_lane : v128.store32_lane;
  return [store(offset, address, shuffle(vector, vector, picks)), 0];
}

/** The slots that four handles name, from their low and high words. What is no handle gives any slot. */
export function slotsNamedBy(low: Code, high: Code, frame: Header): Code {
  // Adding 2^52 leaves a whole number in the low bits, where one from 2^52 up already is.
  const [first, last] = [0, 2].map((n) =>
    f64x2.add(
      pickLanes(low, high, [n, n + 4, n + 1, n + 5]),
      frame.constant(f64x2.splat(double(2 ** 52))),
    )
  );
  const small = i32x4.lt_s(high, frame.constant(splat(0x43300000)));
  return v128.and(
    v128.bitselect(lowHalves(first, last), low, small),
    frame.constant(splat(0xffffff)),
  );
}
