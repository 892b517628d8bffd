// The functions of `formula/maths.ts` and `formula/powers.ts` for one number, step for step. To run their
// nodes instead would take ten times as long. A test holds the two to the same bits.

import { wrongType } from "../errors/refusal.ts";
import { ATAN, COS, EXP, LN2_PIECES, PI_PIECES, SIN } from "./formula/maths.ts";
import { ATANH, EXP_TAIL, LN2_HIGH, LN2_LOW, ROOT_HALF } from "./formula/powers.ts";

/**
 * The functions of `Math` whose last bit differs between engines, with the same bits everywhere. They
 * are for the rules of a lockstep game that run outside kernels.
 *
 * @example
 * ```ts
 * import { portableMath } from "@denizen/denizen";
 *
 * const heading = portableMath.atan2(3, 4);
 * const step = { x: portableMath.cos(heading), y: portableMath.sin(heading) };
 * ```
 */
export const portableMath: {
  /** The sine of an angle in radians. */
  sin(x: number): number;
  /** Its cosine. */
  cos(x: number): number;
  /** The angle of the point `(x, y)`, from -π to π. */
  atan2(y: number, x: number): number;
  /** e to the power of `x`. */
  exp(x: number): number;
  /** The natural logarithm. */
  log(x: number): number;
  /** `x` to the power of `y`. */
  pow(x: number, y: number): number;
} = /* @__PURE__ */ Object.freeze({
  sin,
  cos,
  atan2,
  exp,
  log,
  pow,
});

function f(x: number): number {
  return Math.fround(x);
}

const float = /* @__PURE__ */ new Float32Array(1);
const bits = /* @__PURE__ */ new Int32Array(/* @__PURE__ */ (() => float.buffer)());
/** What the last wide sum, product or logarithm lost by rounding. A variable would box each value. */
const lost = /* @__PURE__ */ new Float32Array(1);

function sin(x: number): number {
  return periodic(narrowed("sin", x), true);
}

function cos(x: number): number {
  return periodic(narrowed("cos", x), false);
}

function exp(x: number): number {
  const clamped = clamp(narrowed("exp", x), -104, 89);
  const k = periodsIn(clamped, Math.LOG2E);
  return scaled(polynomial(restOf(clamped, k, LN2_PIECES), EXP), k);
}

function atan2(y: number, x: number): number {
  y = narrowed("atan2", y);
  x = narrowed("atan2", x);
  const across = Math.abs(x);
  const up = Math.abs(y);
  const most = Math.max(across, up);
  const slope = across === up ? Math.sign(most) : f(Math.min(across, up) / most);
  const octant = f(slope * polynomial(f(slope * slope), ATAN));
  const quadrant = across < up ? f(f(Math.PI / 2) - octant) : octant;
  const half = isNegative(x) ? f(f(Math.PI) - quadrant) : quadrant;
  return isNegative(y) ? -half : half;
}

function log(x: number): number {
  x = narrowed("log", x);
  if (x > 0) return x < Infinity ? wideLog(x) : Infinity;
  return x === 0 ? -Infinity : NaN;
}

function pow(x: number, y: number): number {
  x = narrowed("pow", x);
  y = narrowed("pow", y);
  if (y === 0) return 1;
  const size = Math.abs(x);
  const ordinary = size > 0 && size < Infinity;
  const whole = Math.floor(y) === y;
  if (x !== x || y !== y || ordinary && x < 0 && !whole) return NaN;
  if (size === 1 && Math.abs(y) === Infinity) return NaN;
  const grows = (size === 0) !== (y > 0);
  const magnitude = ordinary ? widePower(size, clamp(y, f(-1e12), f(1e12))) : grows ? Infinity : 0;
  const odd = whole && Math.floor(y / 2) < y / 2;
  return odd && isNegative(x) ? -magnitude : magnitude;
}

function narrowed(name: string, x: number): number {
  if (typeof x !== "number") throw wrongType(`compute ${name}`, "a number", x);
  return f(x);
}

function isNegative(x: number): boolean {
  return x < 0 || Object.is(x, -0);
}

function clamp(x: number, low: number, high: number): number {
  return Math.min(Math.max(x, low), high);
}

function polynomial(x: number, coefficients: readonly number[]): number {
  let sum = f(coefficients[coefficients.length - 1]);
  for (let i = coefficients.length - 2; i >= 0; i--) sum = f(f(sum * x) + f(coefficients[i]));
  return sum;
}

function periodsIn(x: number, perUnit: number): number {
  return Math.floor(f(f(x * f(perUnit)) + 0.5));
}

function restOf(x: number, periods: number, pieces: readonly number[]): number {
  for (let i = 0; i < pieces.length; i++) x = f(x - f(periods * f(pieces[i])));
  return x;
}

function periodic(x: number, isSine: boolean): number {
  const k = periodsIn(x, 1 / Math.PI);
  const r = clamp(restOf(x, k, PI_PIECES), -2, 2);
  const near = isSine ? f(r * polynomial(f(r * r), SIN)) : polynomial(f(r * r), COS);
  // A kernel's integers saturate.
  const odd = clamp(k, -0x80000000, 0x7fffffff) & 1;
  return clamp(near, -1, 1) * (1 - 2 * odd);
}

function scaled(x: number, k: number): number {
  const half = k >> 1;
  return f(f(x * twoTo(half)) * twoTo((k | 0) - half));
}

function twoTo(n: number): number {
  bits[0] = (n + 127) << 23;
  return float[0];
}

function wideLog(x: number): number {
  const tiny = x < 2 ** -126;
  float[0] = tiny ? x * 2 ** 24 : x;
  const exponent = (bits[0] - ROOT_HALF) >> 23;
  bits[0] -= exponent << 23;
  const m = float[0];
  const k = exponent - (tiny ? 24 : 0);
  const above = f(m - 1);
  const sum = exactSum(m, 1);
  const sumLow = lost[0];
  const s = f(above / sum);
  const back = exactProduct(s, sum);
  const missing = f(f(f(above - back) - lost[0]) - f(s * sumLow));
  const square = f(s * s);
  const slope = f(2 + f(square * 2));
  const tail = f(f(f(s * square) * polynomial(square, ATANH)) + f(f(missing / sum) * slope));
  const high = exactSum(f(k * f(LN2_HIGH)), f(s + s));
  return exactSum(high, f(f(lost[0] + f(k * f(LN2_LOW))) + tail));
}

function widePower(size: number, exponent: number): number {
  const high = wideLog(size);
  const low = lost[0];
  const product = exactProduct(exponent, high);
  const error = f(lost[0] + f(exponent * low));
  const x = clamp(product, -105, 90);
  const k = periodsIn(x, Math.LOG2E);
  const rest = f((x === product ? error : 0) - f(k * f(LN2_LOW)));
  const r = exactSum(f(x - f(k * f(LN2_HIGH))), rest);
  const rLow = lost[0];
  const sum = exactSum(1, r);
  const tail = f(f(r * r) * polynomial(r, EXP_TAIL));
  return scaled(f(sum + f(f(lost[0] + f(rLow * sum)) + tail)), k);
}

function exactSum(a: number, b: number): number {
  const sum = f(a + b);
  const share = f(sum - a);
  lost[0] = f(a - f(sum - share)) + f(b - share);
  return sum;
}

function exactProduct(a: number, b: number): number {
  const aHigh = highHalfOf(a);
  const bHigh = highHalfOf(b);
  const aLow = f(a - aHigh);
  const bLow = f(b - bHigh);
  const product = f(a * b);
  const error = f(f(f(aHigh * bHigh) - product) + f(aHigh * bLow));
  lost[0] = f(error + f(aLow * bHigh)) + f(aLow * bLow);
  return product;
}

function highHalfOf(x: number): number {
  float[0] = x;
  bits[0] &= ~0xfff;
  return float[0];
}
