// Functions built from operations that round alike everywhere, which an engine's own `Math.sin`
// does not. The polynomials are least-squares fits at Chebyshev points, lowest power first.

import type { Sign } from "./comparisons.ts";
import { apply, float, floatOf, integer, Node, type Operation } from "./node.ts";

export const SIGN = -0x80000000;
/** Pi in pieces of eight bits, whose products with a whole number below 2^16 are exact. */
export const PI_PIECES: readonly number[] = [
  3.140625,
  0.000965118408203125,
  2.5331974029541016e-6,
  1.984187159361081e-9,
];
export const LN2_PIECES: readonly number[] = [0.693145751953125, 1.4286068202862268e-6];
export const SIN: readonly number[] = [
  1,
  -0.166666597,
  0.00833307486,
  -0.000198100766,
  2.60655861e-6,
];
export const COS: readonly number[] = [
  1,
  -0.5,
  0.0416666381,
  -0.00138883793,
  2.47606113e-5,
  -2.60543771e-7,
];
export const EXP: readonly number[] = [
  1,
  1,
  0.5,
  0.166665152,
  0.0416662619,
  0.00836923998,
  0.00139465882,
];
// deno-fmt-ignore
export const ATAN: readonly number[] = [
  1, -0.333331436, 0.199935421, -0.142092273, 0.106589414, -0.0753739923, 0.0430394188,
  -0.0162632093, 0.00289481226,
];

/** An operation whose plain operands are floats. */
export function f(op: Operation, ...operands: (Node | number)[]): Node {
  return apply(op, ...operands.map((x) => typeof x === "number" ? float(x) : x));
}

export function abs(x: Node): Node {
  return apply("and", x, integer(~SIGN));
}

export function neg(x: Node): Node {
  return apply("xor", x, integer(SIGN));
}

export function lerp(a: Node, b: Node, t: Node): Node {
  return f("fadd", a, f("fmul", f("fsub", b, a), t));
}

/** As `Math.round`, which takes a half upward and keeps the sign of a result of 0. */
export function round(x: Node): Node {
  const below = f("floor", x);
  const rounded = f("select", f("fle", 0.5, f("fsub", x, below)), f("fadd", below, 1), below);
  return apply("or", rounded, apply("and", x, integer(SIGN)));
}

export function sign(x: Node): Node {
  return f("select", f("flt", 0, x), 1, f("select", f("flt", x, 0), -1, x));
}

/**
 * `x - floor(x / m) * m`, brought back between 0 and `m` where rounding has put it outside. That is
 * as precise as `x` itself, and recorded games rely on its bits. For a large `x` it would mean
 * nothing, so the exact remainder is taken where `x` is at least 2^24, or is at least 2^18 periods.
 */
export function mod(x: Node, m: Node): Node {
  const quick = f("fsub", x, f("fmul", f("floor", f("fdiv", x, m)), m));
  // The usual period is a positive constant, which needs no sign taken off and put back.
  const isPositive = m.op === "constant" && m.value > 0;
  const flipped = (y: Node): Node =>
    isPositive ? y : apply("xor", y, apply("and", m, integer(SIGN)));
  const size = abs(m);
  const raw = flipped(apply("remainder", x, m, quick));
  const rest = f("select", f("flt", raw, 0), f("fadd", raw, size), raw);
  const outside = apply("or", f("flt", rest, 0), f("fle", size, rest));
  return f("fadd", flipped(f("select", outside, 0, rest)), 0);
}

/** One of two values, by whether an axis of some size wraps. It does if the size is finite and above 0. */
export function ifWraps(size: Node, yes: Node, no: Node): Node {
  if (size.op !== "constant") {
    return f("select", apply("and", f("flt", 0, size), f("flt", size, Infinity)), yes, no);
  }
  const known = floatOf(size.value);
  return known > 0 && known < Infinity ? yes : no;
}

/** The quotient of two integers, rounded down. A divisor of 0 gives 0. */
export function floorDiv(x: Node, xSign: Sign, y: Node, ySign: Sign): Node {
  const unsigned = (xSign === "u32" ? 1 : 0) + (ySign === "u32" ? 2 : 0);
  return apply(
    "select",
    apply("ieq", y, integer(0)),
    integer(0),
    new Node("quotient", [x, y], unsigned),
  );
}

/** What is left of that division. */
export function floorMod(x: Node, xSign: Sign, y: Node, ySign: Sign): Node {
  const rest = apply("isub", x, apply("imul", floorDiv(x, xSign, y, ySign), y));
  return apply("select", apply("ieq", y, integer(0)), integer(0), rest);
}

export function sin(x: Node): Node {
  return periodic(x, (r) => f("fmul", r, polynomial(f("fmul", r, r), SIN)));
}

export function cos(x: Node): Node {
  return periodic(x, (r) => polynomial(f("fmul", r, r), COS));
}

export function exp(x: Node): Node {
  const [k, r] = inPeriods(clamped(x, -104, 89), Math.LOG2E, LN2_PIECES);
  return scaled(polynomial(r, EXP), k);
}

/** `x * 2^k` for a whole `k`. It takes two factors, since 2^k itself may be no normal float. */
export function scaled(x: Node, k: Node): Node {
  const power = f("truncate", k);
  const half = apply("shr", power, integer(1));
  const twoTo = (n: Node): Node => apply("shl", apply("iadd", n, integer(127)), integer(23));
  return f("fmul", f("fmul", x, twoTo(half)), twoTo(apply("isub", power, half)));
}

export function atan2(y: Node, x: Node): Node {
  const across = abs(x);
  const up = abs(y);
  const least = f("fmin", across, up);
  const most = f("fmax", across, up);
  // Two zeros or two infinities would divide to NaN.
  const slope = f(
    "select",
    f("feq", least, most),
    f("select", f("feq", most, 0), 0, 1),
    f("fdiv", least, most),
  );
  const octant = f("fmul", slope, polynomial(f("fmul", slope, slope), ATAN));
  const quadrant = f("select", f("flt", across, up), f("fsub", Math.PI / 2, octant), octant);
  const half = f("select", apply("ilt", x, integer(0)), f("fsub", Math.PI, quadrant), quadrant);
  return apply("or", half, apply("and", y, integer(SIGN)));
}

/** Extends a function from -pi/2 to pi/2, which changes sign every pi, to all numbers. */
function periodic(x: Node, near: (r: Node) => Node): Node {
  const [k, r] = inPeriods(x, 1 / Math.PI, PI_PIECES);
  return apply(
    "xor",
    clamped(near(clamped(r, -2, 2)), -1, 1),
    apply("shl", f("truncate", k), integer(31)),
  );
}

/** The whole number of periods nearest to `x`, and what is left over. */
function inPeriods(x: Node, perUnit: number, pieces: readonly number[]): [Node, Node] {
  const k = f("floor", f("fadd", f("fmul", x, perUnit), 0.5));
  let rest = x;
  for (const piece of pieces) rest = f("fsub", rest, f("fmul", k, piece));
  return [k, rest];
}

export function clamped(x: Node, low: number, high: number): Node {
  return f("fmin", f("fmax", x, low), high);
}

export function polynomial(x: Node, coefficients: readonly number[]): Node {
  const [highest, ...lower] = coefficients.map(float).reverse();
  let sum = highest;
  for (const coefficient of lower) sum = f("fadd", f("fmul", sum, x), coefficient);
  return sum;
}
