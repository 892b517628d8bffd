import { ARRAY_CLASSES } from "../../../memory/numeric_type.ts";
import type { Code, Local, Locals } from "../../../wasm/encoder.ts";
import {
  f32x4,
  fromLanes,
  i32,
  i32x4,
  type Instruction,
  int,
  laneOf,
  shiftFor,
  v128,
} from "../../../wasm/instructions.ts";
import type { Step } from "../../formula/step.ts";
import { floatOf, type Operation } from "../../formula/node.ts";
import type { Setting } from "../setting.ts";
import { quotient, remainder } from "./division.ts";
import { loadOne, slotOf } from "./items.ts";

/** Writes the steps that only compute, as code that works on four rows at a time. */
export class VectorCode {
  /** By step, and by vector of a turn. A uniform step has one for all. */
  readonly #values = new Map<Step, Local[]>();
  readonly #spare: Local;
  /** By array: its address, and its length in every lane. */
  readonly #arrays: (readonly [Local, Local])[];
  readonly #direct = directInstructions();

  constructor(
    private readonly setting: Setting,
    private readonly locals: Locals,
    private readonly base: Code,
  ) {
    this.#spare = locals.add("v128");
    this.#arrays = setting.formula.recording.arrays.map(
      () => [locals.add("i32"), locals.add("v128")],
    );
  }

  /** Works out the steps that are the same in every row. */
  prologue(uniform: readonly Step[]): Code {
    const { arrays } = this.setting.memory;
    return [
      this.#arrays.map(([address, length], i) => [
        address.set(i32.load(arrays + 8 * i, this.base)),
        length.set(v128.load32_splat(arrays + 8 * i + 4, this.base)),
      ]),
      uniform.map((step) => this.compute(step, 0)),
    ];
  }

  localOf(step: Step, vector: number): Local {
    if (!this.#values.has(step)) this.#values.set(step, []);
    return this.#values.get(step)![step.uniform ? 0 : vector] ??= this.locals.add("v128");
  }

  compute(step: Step, vector: number): Code {
    return this.localOf(step, vector).set(this.#valueOf(step, vector));
  }

  #valueOf(step: Step, vector: number): Code {
    const { op, value, operands } = step;
    const [a, b] = operands.map((x) => this.localOf(x, vector));
    switch (op) {
      case "constant":
        return i32x4.splat(int(value));
      case "parameter":
        return v128.load32_splat(this.setting.memory.scalars + 4 * value, this.base);
      case "item":
        return this.#gather(value, a);
      case "select":
        return this.#select(step, vector);
      case "quotient":
        return quotient(a, b, value);
      case "remainder":
        return remainder(a, b, this.locals);
      case "slot":
        return slotOf(a, b);
      case "fmin":
      case "fmax":
        return this.#extreme(step, a, b);
      case "shl":
      case "shr":
      case "ushr": {
        const name = ({ shl: "shl", shr: "shr_s", ushr: "shr_u" } as const)[op];
        const by = operands[1];
        if (by.uniform) return i32x4[name](a, by.op === "constant" ? int(by.value) : laneOf(b, 0));
        return fromLanes((lane) => i32[name](laneOf(a, lane), laneOf(b, lane)));
      }
      default:
        return this.#direct[op as Operation]!(a, b ?? []);
    }
  }

  /** A `bitselect` is three instructions on x86, and the usual choices can be made in fewer. */
  #select({ operands: [test, yes, no] }: Step, vector: number): Code {
    const [mask, a, b] = [test, yes, no].map((step) => this.localOf(step, vector));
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
    const [address, length] = this.#arrays[array];
    const type = this.setting.formula.recording.arrays[array];
    const shift = shiftFor(ARRAY_CLASSES[type].BYTES_PER_ELEMENT);
    return [
      this.#spare.set(i32x4.shl(i32x4.min_u(index, length), shift)),
      fromLanes((lane) => loadOne(type, i32.add(address, laneOf(this.#spare, lane)))),
    ];
  }
}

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
