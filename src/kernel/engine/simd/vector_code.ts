// The nodes that only compute, as code that works on four rows at a time.

import type { Code } from "../../../wasm/encoder.ts";
import {
  f32x4,
  fromLanes,
  i32,
  i32x4,
  type Instruction,
  int,
  laneOf,
  splat,
  v128,
} from "../../../wasm/instructions.ts";
import { floatOf, type Node, type Operation } from "../../formula/node.ts";
import { SEARCH } from "../../near/search_words.ts";
import { quotient, remainder } from "./division.ts";
import { slotsNamedBy } from "./item_code.ts";
import type { Setting } from "./setting.ts";

let direct: Partial<Record<Operation, Instruction>> | undefined;

/** The value of a node in the nth vector of an iteration. */
export function vectorCodeOf(setting: Setting, node: Node, n: number): Code {
  const { op, value, operands } = node;
  const [a, b, c] = operands.map((operand) => setting.valueOf(operand, n));
  switch (op) {
    case "constant":
      return splat(value);
    case "parameter":
      return setting.frame.splat(value);
    case "distance":
      return setting.frame.splat(setting.layout.searchAt(0) + SEARCH.distance);
    case "select":
      return choice(node, a, b, c);
    case "quotient":
      return quotient(a, b, value);
    case "remainder":
      return remainder(a, b, c, setting);
    case "slot":
      return slotsNamedBy(a, b, setting.frame);
    case "fmin":
    case "fmax":
      return extreme(node, a, b);
    case "shl":
    case "shr":
    case "ushr": {
      const name = ({ shl: "shl", shr: "shr_s", ushr: "shr_u" } as const)[op];
      const by = operands[1];
      if (by.uniform) return i32x4[name](a, by.op === "constant" ? int(by.value) : laneOf(b, 0));
      return fromLanes((lane) => i32[name](laneOf(a, lane), laneOf(b, lane)));
    }
    default:
      direct ??= directInstructions();
      return direct[op as Operation]!(a, b ?? []);
  }
}

/** A `bitselect` is three instructions on x86, and the usual choices can be made in fewer. */
function choice({ operands: [test, yes, no] }: Node, mask: Code, a: Code, b: Code): Code {
  const isZero = ({ op, value }: Node): boolean => op === "constant" && value === 0;
  const [left, right] = test.op === "flt" ? test.operands : [];
  if (isZero(no)) return v128.and(a, mask);
  if (isZero(yes)) return v128.andnot(b, mask);
  if (left === yes && right === no) return f32x4.pmin(b, a);
  if (left === no && right === yes) return f32x4.pmax(b, a);
  return v128.bitselect(a, b, mask);
}

/** On x86 `min` takes eight instructions to mind NaN and -0, and `pmin` one to ignore them. */
function extreme({ op, operands: [, bound] }: Node, a: Code, b: Code): Code {
  const limit = bound.op === "constant" ? floatOf(bound.value) : NaN;
  // `pmin` keeps a NaN on its left, so it is exact against a constant other than NaN and zero.
  if (Math.abs(limit) > 0) return op === "fmin" ? f32x4.pmin(a, b) : f32x4.pmax(a, b);
  // Adding 0 turns -0 into 0.
  if (op === "fmax" && Object.is(limit, 0)) return f32x4.add(f32x4.pmax(a, b), b);
  return op === "fmin" ? f32x4.min(a, b) : f32x4.max(a, b);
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
