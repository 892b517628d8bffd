import { DESCRIPTION } from "../../errors/refusal.ts";
import {
  AT_MOST,
  type Comparer,
  EQUAL,
  LESS,
  negated,
  type Sign,
  swapped,
} from "../formula/comparisons.ts";
import * as maths from "../formula/maths.ts";
import { apply, chosen, integer, type Node, type Operation, type Words } from "../formula/node.ts";
import { log, pow } from "../formula/powers.ts";
import type { F32 } from "../values.ts";
import { Call } from "./call.ts";
import { FollowedHandle } from "./followed_handle.ts";
import { composing, type KernelScope } from "./kernel_scope.ts";
import {
  isName,
  OF_A_KERNEL,
  Operand,
  operandsOf,
  type OperandType,
  type Plain,
  plainSign,
} from "./operand.ts";
import { isVectorLike, vectorLike } from "./vector.ts";

type Method = { readonly name: string };

/** The one class behind `F32`, `Int`, `Condition`, `Handle` and `OneOf`. Each method records a node, or refuses. */
// deno-fmt-ignore
export class StandIn extends Operand {
  add(other: unknown): StandIn { return arithmetic(this.add, this, other, "fadd", "iadd"); }
  sub(other: unknown): StandIn { return arithmetic(this.sub, this, other, "fsub", "isub"); }
  mul(other: unknown): StandIn { return arithmetic(this.mul, this, other, "fmul", "imul"); }
  min(other: unknown): StandIn { return extreme(this.min, this, other, "min"); }
  max(other: unknown): StandIn { return extreme(this.max, this, other, "max"); }
  clamp(low: unknown, high: unknown): StandIn {
    return extreme(this.clamp, composing(() => extreme(this.clamp, this, low, "max")), high, "min");
  }
  abs(): StandIn {
    if (!this.isInteger) return floating(this.abs, [this], maths.abs);
    return record(this.abs, [this], this.type, (x) => this.type === "u32" ? x : apply("iabs", x));
  }
  neg(): StandIn {
    if (!this.isInteger) return floating(this.neg, [this], maths.neg);
    return record(this.neg, [this], this.type, (x) => apply("isub", integer(0), x));
  }

  lt(other: unknown): StandIn { return compare(this.lt, this, other, LESS); }
  le(other: unknown): StandIn { return compare(this.le, this, other, AT_MOST); }
  gt(other: unknown): StandIn { return compare(this.gt, this, other, swapped(LESS)); }
  ge(other: unknown): StandIn { return compare(this.ge, this, other, swapped(AT_MOST)); }
  eq(other: unknown): StandIn { return compare(this.eq, this, other, EQUAL); }
  ne(other: unknown): StandIn { return compare(this.ne, this, other, negated(EQUAL)); }

  div(other: unknown): StandIn { return divide(this.div, this, other, by("fdiv"), maths.floorDiv, signOf(this, other)); }
  sqrt(): StandIn { return floating(this.sqrt, [this], by("sqrt")); }
  floor(): StandIn { return floating(this.floor, [this], by("floor")); }
  ceil(): StandIn { return floating(this.ceil, [this], by("ceil")); }
  mod(period: unknown): StandIn { return divide(this.mod, this, period, maths.mod, maths.floorMod, signOf(period, this)); }
  round(): StandIn { return floating(this.round, [this], maths.round); }
  sign(): StandIn { return floating(this.sign, [this], maths.sign); }
  log(): StandIn { return floating(this.log, [this], log); }
  pow(exponent: unknown): StandIn { return floating(this.pow, [this, exponent], pow); }
  lerp(to: unknown, t: unknown): StandIn { return floating(this.lerp, [this, to, t], maths.lerp); }
  sin(): StandIn { return floating(this.sin, [this], maths.sin); }
  cos(): StandIn { return floating(this.cos, [this], maths.cos); }
  atan2(x: unknown): StandIn { return floating(this.atan2, [this, x], maths.atan2); }
  exp(): StandIn { return floating(this.exp, [this], maths.exp); }
  toI32(): StandIn { return record(this.toI32, [this], "f32", by("truncate"), "i32"); }

  and(other: unknown): StandIn { return bitwise(this.and, this, other, "and"); }
  or(other: unknown): StandIn { return bitwise(this.or, this, other, "or"); }
  xor(other: unknown): StandIn { return bitwise(this.xor, this, other, "xor"); }
  shl(bits: unknown): StandIn { return record(this.shl, [this, bits], signOf(this), by("shl")); }
  shr(bits: unknown): StandIn {
    return record(this.shr, [this, bits], signOf(this), by(signOf(this) === "u32" ? "ushr" : "shr"));
  }
  toF32(): StandIn {
    if (this.type === "number") return floating(this.toF32, [this], (x) => x);
    const op = this.type === "u32" ? "fromUnsigned" : "fromSigned";
    return record(this.toF32, [this], "i32", by(op), "f32");
  }

  not(): StandIn { return record(this.not, [this], "bool", by("not")); }
  select(ifTrue: unknown, ifFalse: unknown): unknown {
    const call = Call.of(this.select);
    if (!isVectorLike(ifTrue)) return choose(call, this, ifTrue, ifFalse);
    const axis = (a: unknown, b: unknown): unknown => choose(call, this, a, b);
    return composing(() => vectorLike(call, toAxis, ifTrue)).zip(call, ifFalse, axis);
  }

  isAlive(): StandIn { return ask(Call.of(this.isAlive), this, (followed) => followed.isAlive()); }
  has(term: unknown): StandIn { return ask(Call.of(this.has), this, (followed) => followed.has(term)); }
  get(component: unknown): object {
    const followed = new FollowedHandle(Call.of(this.get), this);
    return followed.get(component, (call, type, words) => standIn(call, type, words, followed.scope));
  }
  claim(component: unknown, field: unknown, priority: unknown): void {
    new FollowedHandle(Call.of(this.claim), this).claim(component, field, priority);
  }
  addTo(component: unknown, amounts: unknown): void {
    new FollowedHandle(Call.of(this.addTo), this).addTo(component, amounts);
  }

  get [DESCRIPTION](): string { return OF_A_KERNEL; }

  /** The `hint` is "string" for a key, as in `matrix[kind]`, and "number" for a comparison. */
  [Symbol.toPrimitive](hint: string): never {
    const advice = hint === "string"
      ? "to look something up by it, pass an array parameter and call at(index); to see it, call print"
      : "write a.add(b) for a + b, and a.lt(b) for a < b; a loop needs a fixed length, with a when inside";
    throw new Call("use a kernel's value as a JavaScript number", this[Symbol.toPrimitive]).refusal(
      `it stands for every entity at once; ${advice}`,
    );
  }
}

/** A new stand-in. A condition is watched, so that one which is never used can be refused. */
export function standIn(
  call: Call,
  type: OperandType,
  content: Words | Plain,
  scope: KernelScope | undefined,
): StandIn {
  const value = new StandIn(type, content, scope);
  if (type === "bool") value.origin = scope?.watchCondition(call);
  return value;
}

/** The same for what a call has worked out, which is worth a warning if it is never used. */
export function computed(
  call: Call,
  type: OperandType,
  content: Words | Plain,
  scope: KernelScope | undefined,
): StandIn {
  const value = standIn(call, type, content, scope);
  value.origin ??= scope?.watchResult(call);
  return value;
}

/** A value as an axis of a vector, which is always a float. */
export function toAxis(call: Call, value: unknown): F32 & Operand {
  const [[operand], scope] = operandsOf(call, [value]);
  return standIn(call, "f32", operand.words("f32", call), scope) as unknown as F32 & Operand;
}

function ask(call: Call, handle: Operand, question: (followed: FollowedHandle) => Node): StandIn {
  const followed = new FollowedHandle(call, handle);
  return standIn(call, "bool", [question(followed)], followed.scope);
}

type Build = (...operands: Node[]) => Node;

function by(op: Operation): Build {
  return (...operands) => apply(op, ...operands);
}

/** Records what `build` makes of some arguments of one type. */
function record(
  method: Method,
  values: readonly unknown[],
  type: OperandType,
  build: Build,
  result = type,
): StandIn {
  const call = Call.of(method);
  const [operands, scope] = operandsOf(call, values);
  return computed(call, result, [build(...operands.flatMap((x) => x.words(type, call)))], scope);
}

function floating(method: Method, values: readonly unknown[], build: Build): StandIn {
  return record(method, values, "f32", build);
}

/** Whether an integer is unsigned. A plain one that fits both kinds goes by the one that it meets. */
function signOf(value: unknown, meets?: unknown): Sign {
  const [own, other] = [value, meets].map((x) =>
    typeof x === "number" ? plainSign(x) : (x as Operand | null)?.integerSign
  );
  return own ?? other ?? "i32";
}

/** The type of the first typed value, but unsigned if either is. Two plain values stay plain. */
function typeOf(a: unknown, b: unknown): OperandType {
  const types = [typeOfOne(a), typeOfOne(b)];
  const first = types.find((type) => type !== "number" && type !== "name") ?? types[0];
  return first === "i32" && types.includes("u32") ? "u32" : first;
}

function typeOfOne(value: unknown): OperandType {
  if (value instanceof Operand) return value.type;
  if (typeof value === "string") return "name";
  return typeof value === "boolean" ? "bool" : "number";
}

function isIntegral(a: unknown, b: unknown): boolean {
  const type = typeOf(a, b);
  return type === "i32" || type === "u32";
}

/** The list by which two values are compared as names. Two plain ones make up a list between them. */
function namesOf(call: Call, a: Operand, b: unknown): OperandType {
  const type = typeOf(a, b);
  if (type !== "name") return type;
  const [[other]] = operandsOf(call, [b]);
  return [...a.ownType, ...other.type === "name" ? other.ownType : []];
}

function arithmetic(
  method: Method,
  a: Operand,
  b: unknown,
  onFloats: Operation,
  onIntegers: Operation,
): StandIn {
  return isIntegral(a, b)
    ? record(method, [a, b], typeOf(a, b), by(onIntegers))
    : floating(method, [a, b], by(onFloats));
}

/** `onIntegers` gets the sign of each, and its result is of the type `sign`. */
function divide(
  method: Method,
  a: Operand,
  b: unknown,
  onFloats: Build,
  onIntegers: typeof maths.floorDiv,
  sign: Sign,
): StandIn {
  if (!isIntegral(a, b)) return floating(method, [a, b], onFloats);
  return record(method, [a, b], sign, (x, y) => onIntegers(x, signOf(a, b), y, signOf(b, a)));
}

function bitwise(method: Method, a: Operand, b: unknown, op: Operation): StandIn {
  const type = a.type === "bool" || isIntegral(a, b) ? typeOf(a, b) : "i32";
  return record(method, [a, b], type, by(op));
}

function compare(method: Method, a: Operand, b: unknown, how: Comparer): StandIn {
  const isEquality = how.handles !== undefined;
  if (isEquality && typeOf(a, b) === "entity") {
    return record(method, [a, b], "entity", how.handles!, "bool");
  }
  if (isEquality && isName(typeOf(a, b))) {
    const build: Build = (x, y) => how.integers(x, "i32", y, "i32");
    return record(method, [a, b], namesOf(Call.of(method), a, b), build, "bool");
  }
  if (!isIntegral(a, b)) return record(method, [a, b], "f32", how.floats, "bool");
  const build: Build = (x, y) => how.integers(x, signOf(a, b), y, signOf(b, a));
  return record(method, [a, b], "i32", build, "bool");
}

function extreme(method: Method, a: Operand, b: unknown, which: "min" | "max"): StandIn {
  if (!isIntegral(a, b)) return floating(method, [a, b], by(`f${which}`));
  const s = signOf(a, b);
  const t = signOf(b, a);
  if (s === t) return record(method, [a, b], s, by(`${s === "u32" ? "u" : "i"}${which}`));
  // The lesser of a signed and an unsigned integer fits the one, and the greater the other.
  return which === "min"
    ? record(method, [a, b], "i32", (x, y) => apply("select", LESS.integers(x, s, y, t), x, y))
    : record(method, [a, b], "u32", (x, y) => apply("select", LESS.integers(x, s, y, t), y, x));
}

function choose(call: Call, condition: Operand, ifTrue: unknown, ifFalse: unknown): StandIn {
  const [[, a, b], scope] = operandsOf(call, [condition, ifTrue, ifFalse]);
  const type = typeOf(a, b);
  const test = condition.as("bool", call);
  if (a.type === b.type && (type === "number" || type === "name")) {
    return computed(call, type, { condition: test, yes: a, no: b }, scope);
  }
  const common = type === "number" || type === "name" ? a.ownType : type;
  return computed(call, common, chosen(test, a.words(common, call), b.words(common, call)), scope);
}
