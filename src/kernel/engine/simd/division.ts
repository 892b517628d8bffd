// The two divisions that have no instruction.

import { type Code, type Locals, when, whileDo } from "../../../wasm/encoder.ts";
import {
  double,
  f32x4,
  f64x2,
  lowHalves,
  pickLanes,
  splat,
  splatFloat,
  v128,
} from "../../../wasm/instructions.ts";
import type { Setting } from "./setting.ts";

/**
 * Integers divided and rounded down, which float64 does exactly. `unsigned` has bit 1 if the first is
 * so, and bit 2 if the second is. A divisor of 0 gives anything.
 */
export function quotient(a: Code, b: Code, unsigned: number): Code {
  const half = (first: number): Code => {
    const [x, y] = [a, b].map((vector, i) => {
      const convert = (unsigned >> i) & 1 ? f64x2.convert_low_i32x4_u : f64x2.convert_low_i32x4_s;
      return convert(pickLanes(vector, vector, [first, first + 1, 0, 0]));
    });
    // Adding 1.5 * 2^52 leaves a whole number of either sign in the low bits.
    return f64x2.add(f64x2.floor(f64x2.div(x, y)), f64x2.splat(double(1.5 * 2 ** 52)));
  };
  return lowHalves(half(0), half(2));
}

/** `x % m` where both are finite and `x` is beyond 2^24 or 2^18 periods, and else `quick`. Mostly it costs one test. */
export function remainder(x: Code, m: Code, quick: Code, { locals, frame }: Setting): Code {
  const [far, size, result] = [0, 1, 2].map(() => locals.add("v128"));
  const magnitude = f32x4.abs(x);
  const period = f32x4.abs(m);
  const many = v128.or(
    f32x4.le(splatFloat(2 ** 18), f32x4.abs(f32x4.div(x, m))),
    f32x4.le(splatFloat(2 ** 24), magnitude),
  );
  const bound = f32x4.mul(period, frame.constant(splatFloat(2 ** 17)));
  const mayBeMany = f32x4.le(f32x4.pmin(bound, frame.constant(splatFloat(2 ** 24))), magnitude);
  const finite = f32x4.lt(f32x4.max(magnitude, period), splatFloat(Infinity));
  const exact = v128.or(
    leftOver(v128.and(far, magnitude), size, locals),
    v128.and(x, splat(1 << 31)),
  );
  return [
    result.set(quick),
    when(v128.any_true(mayBeMany), [
      far.set(v128.and(many, v128.and(finite, f32x4.lt(splat(0), period)))),
      size.set(v128.bitselect(period, splatFloat(1), far)),
      result.set(v128.bitselect(exact, result, far)),
    ]),
    result,
  ];
}

/** `a % b` for a finite `a` of 0 or more and a `b` above 0, by long division, each of whose steps is exact. */
function leftOver(a: Code, b: Code, locals: Locals): Code {
  const [rest, multiple, goes] = [locals.add("v128"), locals.add("v128"), locals.add("v128")];
  const doubled = f32x4.add(multiple, multiple);
  const halved = f32x4.mul(multiple, splatFloat(0.5));
  return [
    rest.set(a),
    when(v128.any_true(f32x4.le(b, rest)), [
      multiple.set(b),
      whileDo(
        [goes.set(f32x4.le(doubled, rest)), v128.any_true(goes)],
        multiple.set(v128.bitselect(doubled, multiple, goes)),
      ),
      whileDo([goes.set(f32x4.le(b, rest)), v128.any_true(goes)], [
        rest.set(f32x4.sub(rest, v128.and(multiple, f32x4.le(multiple, rest)))),
        multiple.set(f32x4.pmax(halved, b)),
      ]),
    ]),
    rest,
  ];
}
