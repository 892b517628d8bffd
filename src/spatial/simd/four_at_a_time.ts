import type { Code, Local, Locals } from "../../wasm/encoder.ts";
import { f64, f64x2, i32, i32x4, int, least, lowHalves, v128 } from "../../wasm/instructions.ts";
import { lanesOf } from "../../wasm/lane_table.ts";
import { BOXED, COLUMNS, DEEP, IDS, RADIUS, ROUND, TO_X, X } from "../level/shape.ts";
import { BODY_AT, HITS_AT, REST_AT } from "./work.ts";

/** The test of four entries against one body, in float64, so that it is as exact as the scalar one. */
export class FourAtATime {
  readonly addresses: Local[];
  /** By column: the body's value in both lanes. */
  readonly body: Local[];
  readonly rest: Local;
  readonly #gap: Local;
  /** The square of the reach, where entries have no radius. */
  readonly #reach: Local;
  readonly #held: Local;
  readonly #zero: Local;
  readonly #mask: Local;
  readonly #left: Local;

  constructor(private readonly shape: number, locals: Locals, private readonly header: Local) {
    this.addresses = [...COLUMNS, "keys", "starts"].map(() => locals.add("i32"));
    this.body = COLUMNS.map(() => locals.add("v128"));
    [this.rest, this.#gap, this.#held, this.#zero, this.#reach] = [0, 1, 2, 3, 4].map(() =>
      locals.add("v128")
    );
    this.#mask = locals.add("i32");
    this.#left = locals.add("i32");
  }

  prologue(): Code {
    return [
      this.addresses.map((address, c) => address.set(i32.load(4 * c, this.header))),
      this.#gap.set(v128.load64_splat(BODY_AT, int(0))),
      this.#reach.set(f64x2.add(this.#gap, this.body[RADIUS])),
      this.#reach.set(f64x2.mul(this.#reach, this.#reach)),
    ];
  }

  /** A bit for each of the four entries from `entry + ahead` on that is within reach. */
  four(entry: Code, ahead: number, withRest: boolean): Code {
    const { shape, body } = this;
    const held = this.#held;
    const square = (value: Code): Code => [held.set(value), f64x2.mul(held, held)];
    const two = (offset: number): Code => {
      const column = (c: number): Code =>
        v128.load(offset, i32.add(this.addresses[c], i32.shl(entry, int(3))));
      const apart = (axis: number): Code => {
        if ((shape & BOXED) === 0) return f64x2.sub(column(X + axis), body[X + axis]);
        const above = f64x2.sub(column(X + axis), body[TO_X + axis]);
        return f64x2.pmax(
          f64x2.pmax(above, f64x2.sub(body[X + axis], column(TO_X + axis))),
          this.#zero,
        );
      };
      const flat = f64x2.add(square(apart(0)), square(apart(1)));
      let sum = flat;
      if ((shape & DEEP) !== 0) sum = f64x2.add(flat, square(apart(2)));
      else if (withRest) sum = f64x2.add(flat, this.rest);
      if ((shape & ROUND) === 0) return f64x2.le(sum, this.#reach);
      return f64x2.le(sum, square(f64x2.add(this.#gap, f64x2.add(body[RADIUS], column(RADIUS)))));
    };
    return i32x4.bitmask(lowHalves(two(8 * ahead), two(8 * ahead + 16)));
  }

  /** Appends at `out` those of four entries that have a bit. `entries` has the first in each lane. */
  append(bits: Code, entries: Code, out: Local): Code {
    const mask = this.#mask;
    return [
      mask.set(bits),
      v128.store(HITS_AT, out, i32x4.add(lanesOf(mask), entries)),
      out.set(i32.add(out, i32.shl(i32.popcnt(mask), int(2)))),
    ];
  }

  /** Takes the body that JavaScript has described. It comes before the prologue. */
  described(): Code {
    return [
      this.body.map((value, c) => value.set(v128.load64_splat(BODY_AT + 8 * c, int(0)))),
      this.rest.set(v128.load64_splat(REST_AT, int(0))),
    ];
  }

  /** Tests some vectors of a run, which may end within them, and moves `entry` past them. */
  within(vectors: number, entry: Local, end: Local, out: Local): Code {
    const left = this.#left;
    return [
      left.set(i32.sub(end, entry)),
      left.set(i32.sub(i32.shl(int(1), least(left, int(4 * vectors))), int(1))),
      Array.from({ length: vectors }, (_, n) => {
        const bits = i32.and(this.four(entry, 4 * n, true), i32.shr_u(left, int(4 * n)));
        return this.append(bits, i32x4.splat(i32.add(entry, int(4 * n))), out);
      }),
      entry.set(i32.add(entry, int(4 * vectors))),
    ];
  }

  idOf(entry: Code): Code {
    return f64.load(0, i32.add(this.addresses[IDS], i32.shl(entry, int(3))));
  }

  keyOf(entry: Code): Code {
    return i32.load(0, i32.add(this.addresses[COLUMNS.length], i32.shl(entry, int(2))));
  }

  startOf(bucket: Code): Code {
    return i32.load(0, i32.add(this.addresses[COLUMNS.length + 1], i32.shl(bucket, int(2))));
  }
}
