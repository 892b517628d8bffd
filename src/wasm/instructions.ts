// The instructions in use, by their names in the text format. Each takes its operands as code.

import { type Code, signed, unsigned } from "./encoder.ts";

export type Instruction = (...operands: Code[]) => Code;

/** A load or a store: a constant offset, the address, and for a store the value. */
type Access = (offset: number, ...operands: Code[]) => Code;

/** Vector opcodes are written here with their prefix, as `0xfd000 + number`. */
function bytesOf(opcode: number): Code {
  return opcode < 0x100 ? opcode : [0xfd, unsigned(opcode & 0xfff)];
}

function family<P extends string, A extends string = never>(
  plain: Record<P, number>,
  accesses?: Record<A, number>,
): Record<P, Instruction> & Record<A, Access> {
  const all: Record<string, Instruction | Access> = {};
  for (const [name, opcode] of Object.entries<number>(plain)) {
    all[name] = (...operands: Code[]) => [operands, bytesOf(opcode)];
  }
  for (const [name, opcode] of Object.entries<number>(accesses ?? {})) {
    all[name] = (
      offset: number,
      ...operands: Code[]
    ) => [operands, bytesOf(opcode), 0, unsigned(offset)];
  }
  return all as Record<P, Instruction> & Record<A, Access>;
}

// deno-fmt-ignore
export const i32 = /* @__PURE__ */ family({
  eqz: 0x45, eq: 0x46, ne: 0x47, lt_s: 0x48, lt_u: 0x49, ge_u: 0x4f, ctz: 0x68, popcnt: 0x69,
  add: 0x6a, sub: 0x6b, mul: 0x6c, and: 0x71, or: 0x72, shl: 0x74, shr_s: 0x75, shr_u: 0x76,
}, {
  load: 0x28, load8_s: 0x2c, load8_u: 0x2d, load16_s: 0x2e, load16_u: 0x2f, store: 0x36,
  store8: 0x3a, store16: 0x3b,
});

// deno-fmt-ignore
export const v128 = /* @__PURE__ */ family({
  not: 0xfd04d, and: 0xfd04e, andnot: 0xfd04f, or: 0xfd050, xor: 0xfd051, bitselect: 0xfd052,
  any_true: 0xfd053, swizzle: 0xfd00e,
}, {
  load: 0xfd000, load16x4_s: 0xfd003, load16x4_u: 0xfd004, load32_splat: 0xfd009,
  load64_splat: 0xfd00a, store: 0xfd00b, store32_lane: 0xfd05a, store64_lane: 0xfd05b, load32_zero: 0xfd05c,
  load64_zero: 0xfd05d, load32_lane: 0xfd056, load64_lane: 0xfd057,
});

// deno-fmt-ignore
export const i16x8 = /* @__PURE__ */ family({
  extend_low_i8x16_s: 0xfd087, extend_low_i8x16_u: 0xfd089,
});

// deno-fmt-ignore
export const i32x4 = /* @__PURE__ */ family({
  splat: 0xfd011, extract_lane: 0xfd01b, replace_lane: 0xfd01c, eq: 0xfd037, lt_s: 0xfd039,
  lt_u: 0xfd03a, abs: 0xfd0a0, bitmask: 0xfd0a4, extend_low_i16x8_s: 0xfd0a7,
  extend_low_i16x8_u: 0xfd0a9, shl: 0xfd0ab, shr_s: 0xfd0ac, shr_u: 0xfd0ad, add: 0xfd0ae,
  sub: 0xfd0b1, mul: 0xfd0b5, min_s: 0xfd0b6, min_u: 0xfd0b7, max_s: 0xfd0b8, max_u: 0xfd0b9,
  trunc_sat_f32x4_s: 0xfd0f8,
});

// deno-fmt-ignore
export const f32x4 = /* @__PURE__ */ family({
  splat: 0xfd013, eq: 0xfd041, ne: 0xfd042, lt: 0xfd043, le: 0xfd045, ceil: 0xfd067, floor: 0xfd068, nearest: 0xfd06a,
  abs: 0xfd0e0, sqrt: 0xfd0e3, add: 0xfd0e4, sub: 0xfd0e5, mul: 0xfd0e6, div: 0xfd0e7, min: 0xfd0e8, max: 0xfd0e9,
  pmin: 0xfd0ea, pmax: 0xfd0eb, convert_i32x4_s: 0xfd0fa, convert_i32x4_u: 0xfd0fb,
});

export const f32 = /* @__PURE__ */ family({ add: 0x92, demote_f64: 0xb6 }, {
  load: 0x2a,
  store: 0x38,
});

// deno-fmt-ignore
export const f64 = /* @__PURE__ */ family({
  eq: 0x61, lt: 0x63, le: 0x65, abs: 0x99, floor: 0x9c, sqrt: 0x9f, add: 0xa0, sub: 0xa1, mul: 0xa2, div: 0xa3,
  convert_i32_s: 0xb7, promote_f32: 0xbb,
}, { load: 0x2b, store: 0x39 });

// deno-fmt-ignore
export const f64x2 = /* @__PURE__ */ family({
  ne: 0xfd048, lt: 0xfd049, le: 0xfd04b, floor: 0xfd075, add: 0xfd0f0, sub: 0xfd0f1, mul: 0xfd0f2, div: 0xfd0f3,
  pmin: 0xfd0f6, pmax: 0xfd0f7, promote_low_f32x4: 0xfd05f, splat: 0xfd014,
  convert_low_i32x4_s: 0xfd0fe, convert_low_i32x4_u: 0xfd0ff,
});

/** One of two scalars, with no branch. */
export function select(ifTrue: Code, ifFalse: Code, condition: Code): Code {
  return [ifTrue, ifFalse, condition, 0x1b];
}

/** The lesser of two signed integers. Each is evaluated twice. */
export function least(a: Code, b: Code): Code {
  return select(a, b, i32.lt_s(a, b));
}

/** The greater. */
export function greatest(a: Code, b: Code): Code {
  return select(b, a, i32.lt_s(a, b));
}

/** `i32.const`. */
export function int(value: number): Code {
  return [0x41, signed(value | 0)];
}

/** `f64.const`. */
export function double(value: number): Code {
  return [0x44, ...new Uint8Array(Float64Array.of(value).buffer)];
}

/** `i8x16.shuffle`: sixteen bytes picked from the thirty-two of two vectors. */
export function shuffle(a: Code, b: Code, picks: readonly number[]): Code {
  return [a, b, bytesOf(0xfd00d), picks];
}

/** Four 32-bit lanes picked from the eight of two vectors. */
export function pickLanes(a: Code, b: Code, lanes: readonly number[]): Code {
  return shuffle(a, b, lanes.flatMap((lane) => [0, 1, 2, 3].map((byte) => 4 * lane + byte)));
}

/** The low 32 bits of each 64-bit lane of two vectors, as one vector. */
export function lowHalves(a: Code, b: Code): Code {
  return pickLanes(a, b, [0, 2, 4, 6]);
}

/** The high 32 bits, likewise. */
export function highHalves(a: Code, b: Code): Code {
  return pickLanes(a, b, [1, 3, 5, 7]);
}

/** One 32-bit lane of a vector. */
export function laneOf(vector: Code, lane: number): Code {
  return [i32x4.extract_lane(vector), lane];
}

/** A vector of four 32-bit integers. */
export function fromLanes(lane: (index: number) => Code): Code {
  return [1, 2, 3].reduce(
    (vector: Code, index) => [i32x4.replace_lane(vector, lane(index)), index],
    i32x4.splat(lane(0)),
  );
}

/** A vector of the words at an offset from four addresses. */
export function gathered(offset: number, address: (lane: number) => Code): Code {
  return [1, 2, 3].reduce(
    (vector: Code, lane) => [v128.load32_lane(offset, address(lane), vector), lane],
    v128.load32_zero(offset, address(0)),
  );
}

/** An integer, or the bits of a float, in every lane. */
export function splat(bits: number): Code {
  return i32x4.splat(int(bits));
}

/** A float32 in every lane. */
export function splatFloat(value: number): Code {
  return splat(bitsOf(value));
}

/** The number of each lane. */
export function laneNumbers(): Code {
  return vectorOf((lane) => lane);
}

/** The bits of a float32. */
export function bitsOf(value: number): number {
  return new Int32Array(Float32Array.of(value).buffer)[0];
}

/** `i32.trunc_sat_f64_s`. */
export function truncated(value: Code): Code {
  return [value, 0xfc, 0x02];
}

/** `memory.copy`. */
export function copyBytes(to: Code, from: Code, bytes: Code): Code {
  return [to, from, bytes, 0xfc, 0x0a, 0, 0];
}

/** `memory.fill`, with zeros. */
export function clearBytes(at: Code, bytes: Code): Code {
  return [at, int(0), bytes, 0xfc, 0x0b, 0];
}

/** `v128.const`, of four 32-bit integers. */
export function vectorOf(lane: (index: number) => number): Code {
  return [bytesOf(0xfd00c), ...new Uint8Array(Int32Array.from([0, 1, 2, 3], lane).buffer)];
}

/** The shift that multiplies by a power of two, as an `i32.const`. */
export function shiftFor(factor: number): Code {
  return int(31 - Math.clz32(factor));
}
