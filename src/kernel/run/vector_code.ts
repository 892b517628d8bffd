import type { Code, Local, Locals } from "../../wasm/encoder.ts";
import {
  f32x4,
  fromLanes,
  i16x8,
  i32,
  i32x4,
  type Instruction,
  int,
  laneOf,
  shuffle,
  v128,
} from "../../wasm/instructions.ts";
import type { Formula, ItemType, Step } from "../formula/formula.ts";
import { floatOf, type Operation } from "../formula/node.ts";

/** Writes a formula's steps as code that works on four rows at a time. */
export class VectorCode {
  /** By vector, and by register. A uniform step is in the first vector's alone. */
  readonly #registers: Local[][] = [];
  readonly #spare: Local;
  /** By array: its address, and its length in every lane. */
  readonly #arrays: (readonly [Local, Local])[];
  readonly #direct = directInstructions();

  constructor(
    private readonly formula: Formula,
    private readonly locals: Locals,
    private readonly frame: Code,
  ) {
    this.#spare = locals.add("v128");
    this.#arrays = formula.arrays.map(() => [locals.add("i32"), locals.add("v128")]);
  }

  /** Works out all that is the same in every row. */
  prologue(): Code {
    const { frame, formula: { scalars, steps } } = this;
    return [
      this.#arrays.map(([address, length], i) => [
        address.set(i32.load(4 * scalars + 8 * i, frame)),
        length.set(v128.load32_splat(4 * scalars + 8 * i + 4, frame)),
      ]),
      steps.filter((step) => step.uniform).map((step) => this.compute(step, 0)),
    ];
  }

  registerOf({ uniform, register }: Step, vector: number): Local {
    return (this.#registers[uniform ? 0 : vector] ??= [])[register] ??= this.locals.add("v128");
  }

  /** Computes a step that reads no column. */
  compute(step: Step, vector: number): Code {
    return this.registerOf(step, vector).set(this.#valueOf(step, vector));
  }

  /** Writes a hit every time, and keeps it only if it has a bit: a branch would be mispredicted. */
  noteHits(vector: number, first: Code, hits: Local): Code {
    const mask = this.locals.add("i32");
    return [
      mask.set(i32x4.bitmask(this.registerOf(this.formula.result!, vector))),
      i32.store(0, hits, i32.or(first, mask)),
      hits.set(i32.add(hits, i32.shl(i32.ne(mask, int(0)), int(2)))),
    ];
  }

  #valueOf(step: Step, vector: number): Code {
    const { op, value, operands } = step, [a, b] = operands.map((x) => this.registerOf(x, vector));
    switch (op) {
      case "constant":
        return i32x4.splat(int(value));
      case "parameter":
        return v128.load32_splat(4 * value, this.frame);
      case "item":
        return this.#gather(value, a);
      case "select":
        return this.#select(step, vector);
      case "fmin":
      case "fmax":
        return this.#extreme(step, a, b);
      case "shl":
      case "shr":
      case "ushr": {
        const name = ({ shl: "shl", shr: "shr_s", ushr: "shr_u" } as const)[op], by = operands[1];
        if (by.uniform) return i32x4[name](a, by.op === "constant" ? int(by.value) : laneOf(b, 0));
        return fromLanes((lane) => i32[name](laneOf(a, lane), laneOf(b, lane)));
      }
      default:
        return this.#direct[op as Operation]!(a, b ?? []);
    }
  }

  /** A `bitselect` is three instructions on x86, and the usual choices can be made in fewer. */
  #select({ operands: [test, yes, no] }: Step, vector: number): Code {
    const [mask, a, b] = [test, yes, no].map((step) => this.registerOf(step, vector));
    const isZero = ({ op, value }: Step): boolean => op === "constant" && value === 0;
    const [left, right] = test.op === "flt" ? test.operands : [];
    if (isZero(no)) return v128.and(a, mask);
    if (isZero(yes)) return v128.andnot(b, mask);
    if (left === yes && right === no) return f32x4.pmin(b, a);
    if (left === no && right === yes) return f32x4.pmax(b, a);
    return v128.bitselect(a, b, mask);
  }

  /** On x86 `min` takes eight instructions to mind NaN and -0, and `pmin` one to ignore them. */
  #extreme({ op, operands: [, bound] }: Step, a: Code, b: Code): Code {
    const limit = bound.op === "constant" ? floatOf(bound.value) : NaN;
    // `pmin` keeps a NaN on its left, so it is exact against a constant other than NaN and zero.
    if (Math.abs(limit) > 0) return op === "fmin" ? f32x4.pmin(a, b) : f32x4.pmax(a, b);
    // Adding 0 turns -0 into 0.
    if (op === "fmax" && Object.is(limit, 0)) return f32x4.add(f32x4.pmax(a, b), b);
    return op === "fmin" ? f32x4.min(a, b) : f32x4.max(a, b);
  }

  #gather(array: number, index: Code): Code {
    const [address, length] = this.#arrays[array], type = this.formula.arrays[array];
    const load = i32[LOADS[type]], shift = int(Math.log2(Number(type.slice(1)) / 8));
    return [
      this.#spare.set(i32x4.shl(i32x4.min_u(index, length), shift)),
      fromLanes((lane) => load(0, i32.add(address, laneOf(this.#spare, lane)))),
    ];
  }
}

// deno-fmt-ignore
const LOADS = {
  f32: "load", i32: "load", u32: "load", i16: "load16_s", u16: "load16_u", i8: "load8_s", u8: "load8_u",
} as const;

// deno-fmt-ignore
function directInstructions(): Partial<Record<Operation, Instruction>> {
  return {
    fadd: f32x4.add, fsub: f32x4.sub, fmul: f32x4.mul, fdiv: f32x4.div, sqrt: f32x4.sqrt,
    floor: f32x4.floor, ceil: f32x4.ceil, flt: f32x4.lt, fle: f32x4.le, feq: f32x4.eq,
    truncate: i32x4.trunc_sat_f32x4_s, iadd: i32x4.add, isub: i32x4.sub, imul: i32x4.mul,
    imin: i32x4.min_s, imax: i32x4.max_s, umin: i32x4.min_u, umax: i32x4.max_u, iabs: i32x4.abs,
    ilt: i32x4.lt_s, ult: i32x4.lt_u, ieq: i32x4.eq, fromSigned: f32x4.convert_i32x4_s,
    fromUnsigned: f32x4.convert_i32x4_u, and: v128.and, or: v128.or, xor: v128.xor, not: v128.not,
  };
}

/** Four items of a column, each widened to 32 bits. */
export function loadFour(type: ItemType, offset: number, address: Code): Code {
  if (type === "i16") return v128.load16x4_s(offset, address);
  if (type === "u16") return v128.load16x4_u(offset, address);
  if (type !== "i8" && type !== "u8") return v128.load(offset, address);
  const bytes = v128.load32_zero(offset, address);
  return type === "i8"
    ? i32x4.extend_low_i16x8_s(i16x8.extend_low_i8x16_s(bytes))
    : i32x4.extend_low_i16x8_u(i16x8.extend_low_i8x16_u(bytes));
}

/** Stores the low `width` bytes of each lane. */
export function storeFour(width: number, offset: number, address: Code, vector: Local): Code {
  if (width === 4) return v128.store(offset, address, vector);
  const picks = Array.from({ length: 16 }, (_, i) => (4 * Math.floor(i / width) + i % width) % 16);
  const store = width === 2 ? v128.store64_lane : v128.store32_lane;
  return [store(offset, address, shuffle(vector, vector, picks)), 0];
}
