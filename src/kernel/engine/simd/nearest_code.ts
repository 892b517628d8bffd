import type { Code, Local, Locals } from "../../../wasm/encoder.ts";
import { f32x4, i32x4, int, v128 } from "../../../wasm/instructions.ts";

/** The nearest neighbour so far in each lane: the words of its handle, which are 0 for none. */
export class NearestCode {
  readonly low: Local;
  readonly high: Local;
  readonly #least: Local;
  readonly #wins: Local;

  constructor(locals: Locals) {
    [this.low, this.high, this.#least, this.#wins] = [0, 1, 2, 3].map(() => locals.add("v128"));
  }

  start(): Code {
    return [this.low, this.high].map((word) => word.set(i32x4.splat(int(0))));
  }

  /** Handles are positive floats, which are in the order of their bits. */
  offer(passes: Code, square: Code, low: Code, high: Code): Code {
    const wins = this.#wins;
    const first = i32x4.eq(this.high, i32x4.splat(int(0)));
    const sameHigh = i32x4.eq(high, this.high);
    const lesser = v128.or(
      i32x4.lt_s(high, this.high),
      v128.and(sameHigh, i32x4.lt_u(low, this.low)),
    );
    const nearer = v128.or(
      f32x4.lt(square, this.#least),
      v128.and(f32x4.eq(square, this.#least), lesser),
    );
    return [
      wins.set(v128.and(passes, v128.or(first, nearer))),
      this.#least.set(v128.bitselect(square, this.#least, wins)),
      this.low.set(v128.bitselect(low, this.low, wins)),
      this.high.set(v128.bitselect(high, this.high, wins)),
    ];
  }
}
