// The sine and cosine of a float64, within about two units of its last place, from operations that round
// alike on every engine. `portableMath` has only the digits of a float32, too few for an `f64` pose.

/** Half of pi in three pieces, the first two of 33 bits, so that their products with a count of them are exact. */
const HALF_PI = [1.5707963267341256, 6.077100506303966e-11, 2.0222662487959506e-21];

/** Writes the cosine of an angle to `out[at]`, and its sine after it. */
export function cosAndSin(angle: number, out: Float64Array, at: number): void {
  // Beyond a million quarter turns those products round, so the angle is first brought back exactly.
  if (!(Math.abs(angle) < 1e6)) angle %= 2 * Math.PI;
  const quarters = Math.round(angle * (2 / Math.PI));
  const r = angle - quarters * HALF_PI[0] - quarters * HALF_PI[1] - quarters * HALF_PI[2];
  const s = r * r;
  // Taylor's series, innermost term first.
  const sinTail = 1 / 362880 - s * (1 / 39916800 - s * (1 / 6227020800 - s * (1 / 1307674368000)));
  const cosTail = 1 / 3628800 -
    s * (1 / 479001600 - s * (1 / 87178291200 - s * (1 / 20922789888000)));
  const sin = r - r * s * (1 / 6 - s * (1 / 120 - s * (1 / 5040 - s * sinTail)));
  const cos = 1 - s * (1 / 2 - s * (1 / 24 - s * (1 / 720 - s * (1 / 40320 - s * cosTail))));
  const sign = (quarters & 2) === 0 ? 1 : -1;
  const swapped = (quarters & 1) === 1;
  out[at] = sign * (swapped ? -sin : cos);
  out[at + 1] = sign * (swapped ? cos : sin);
}
