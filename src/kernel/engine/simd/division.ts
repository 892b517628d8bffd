// The two divisions that have no instruction.

import { type Code, type Locals, when, whileDo } from "../../../wasm/encoder.ts";
import {
  double,
  f32x4,
  f64x2,
  i32x4,
  int,
  lowHalves,
  pickLanes,
  v128,
} from "../../../wasm/instructions.ts";
import { float } from "../../formula/node.ts";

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

/**
 * `a % b` for a finite `a` of 0 or more and a `b` above 0, by long division, each of whose steps is
 * exact. Mostly every `a` is 0, and it costs one test.
 */
export function remainder(a: Code, b: Code, locals: Locals): Code {
  const [rest, multiple, goes] = [locals.add("v128"), locals.add("v128"), locals.add("v128")];
  const doubled = f32x4.add(multiple, multiple);
  const halved = f32x4.mul(multiple, i32x4.splat(int(float(0.5).value)));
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
