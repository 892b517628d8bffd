// Logarithms and powers. A power multiplies the error of a logarithm by its exponent, so these carry
// each number as the sum of two floats, which together have twice the digits.

import { abs, clamped, f, polynomial, scaled, SIGN } from "./maths.ts";
import { apply, float, integer, type Node } from "./node.ts";

type Wide = readonly [high: Node, low: Node];

/** The series of `(2 atanh(s) - 2s) / s^3` in `s^2`, and of `(e^r - 1 - r) / r^2` in `r`. */
export const ATANH: readonly number[] = [2 / 3, 2 / 5, 2 / 7, 2 / 9, 2 / 11];
export const EXP_TAIL: readonly number[] = [
  1 / 2,
  1 / 6,
  1 / 24,
  1 / 120,
  1 / 720,
  1 / 5040,
  1 / 40320,
];
/** ln 2 in two parts, the first so short that its product with an exponent is exact. */
export const LN2_HIGH = 0.693145751953125;
export const LN2_LOW = 1.4286068202862268e-6;
/** The bits of the square root of a half. */
export const ROOT_HALF = 0x3f3504f3;

export function log(x: Node): Node {
  const ordinary = apply("and", f("flt", 0, x), f("flt", x, Infinity));
  const special = f(
    "select",
    f("feq", x, 0),
    -Infinity,
    f("select", f("flt", 0, x), Infinity, NaN),
  );
  return f("select", ordinary, wideLog(x)[0], special);
}

/** `x ** y`, with the special cases of `Math.pow`. */
export function pow(x: Node, y: Node): Node {
  const size = abs(x);
  const ordinary = apply("and", f("flt", 0, size), f("flt", size, Infinity));
  const [high, low] = wideLog(size);
  // For any larger exponent the result is 0, 1 or infinite anyway.
  const exponent = clamped(y, -1e12, 1e12);
  const [product, error] = exactProduct(exponent, high);
  const usual = wideExp([product, f("fadd", error, f("fmul", exponent, low))]);
  const grows = apply("xor", f("feq", size, 0), f("flt", 0, y));
  const magnitude = f("select", ordinary, usual, f("select", grows, Infinity, 0));
  const whole = f("feq", f("floor", y), y);
  const half = f("fmul", y, 0.5);
  const odd = apply("and", whole, f("flt", f("floor", half), half));
  const signed = apply("or", magnitude, apply("and", odd, apply("and", x, integer(SIGN))));
  const imaginary = apply("and", apply("and", ordinary, f("flt", x, 0)), apply("not", whole));
  const undecided = apply("and", f("feq", size, 1), f("feq", abs(y), Infinity));
  const given = apply("and", f("feq", x, x), f("feq", y, y));
  const defined = apply("and", given, apply("not", apply("or", imaginary, undecided)));
  return f("select", f("feq", y, 0), 1, f("select", defined, signed, NaN));
}

/** The logarithm of a positive finite float: `k ln 2 + 2 atanh((m - 1) / (m + 1))`, with `m` near 1. */
function wideLog(x: Node): Wide {
  const tiny = f("flt", x, 2 ** -126);
  const normal = f("select", tiny, f("fmul", x, 2 ** 24), x);
  const exponent = apply("shr", apply("isub", normal, integer(ROOT_HALF)), integer(23));
  const m = apply("isub", normal, apply("shl", exponent, integer(23)));
  const k = f("fsub", f("fromSigned", exponent), f("select", tiny, 24, 0));
  const above = f("fsub", m, 1);
  const [sum, sumLow] = exactSum(m, float(1));
  const s = f("fdiv", above, sum);
  const [back, backLow] = exactProduct(s, sum);
  const missing = f("fsub", f("fsub", f("fsub", above, back), backLow), f("fmul", s, sumLow));
  const square = f("fmul", s, s);
  // What `s` lacks counts by the slope of the series there.
  const slope = f("fadd", 2, f("fmul", square, 2));
  const tail = f(
    "fadd",
    f("fmul", f("fmul", s, square), polynomial(square, ATANH)),
    f("fmul", f("fdiv", missing, sum), slope),
  );
  const [high, low] = exactSum(f("fmul", k, LN2_HIGH), f("fadd", s, s));
  return exactSum(high, f("fadd", f("fadd", low, f("fmul", k, LN2_LOW)), tail));
}

function wideExp([high, low]: Wide): Node {
  const x = clamped(high, -105, 90);
  const k = f("floor", f("fadd", f("fmul", x, Math.LOG2E), 0.5));
  const rest = f("fsub", f("select", f("feq", x, high), low, 0), f("fmul", k, LN2_LOW));
  const [r, rLow] = exactSum(f("fsub", x, f("fmul", k, LN2_HIGH)), rest);
  const [sum, sumLow] = exactSum(float(1), r);
  const tail = f("fmul", f("fmul", r, r), polynomial(r, EXP_TAIL));
  return scaled(f("fadd", sum, f("fadd", f("fadd", sumLow, f("fmul", rLow, sum)), tail)), k);
}

/** A rounded sum, and what the rounding lost. */
function exactSum(a: Node, b: Node): Wide {
  const sum = f("fadd", a, b);
  const share = f("fsub", sum, a);
  return [sum, f("fadd", f("fsub", a, f("fsub", sum, share)), f("fsub", b, share))];
}

/** The same for a product, from halves of twelve bits, whose products are exact. */
function exactProduct(a: Node, b: Node): Wide {
  const [[aHigh, aLow], [bHigh, bLow]] = [a, b].map((x) => {
    const high = apply("and", x, integer(~0xfff));
    return [high, f("fsub", x, high)];
  });
  const product = f("fmul", a, b);
  let error = f("fsub", f("fmul", aHigh, bHigh), product);
  for (const [x, y] of [[aHigh, bLow], [aLow, bHigh], [aLow, bLow]]) {
    error = f("fadd", error, f("fmul", x, y));
  }
  return [product, error];
}
