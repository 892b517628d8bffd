import { type Code, type Local, type Locals, when } from "../../../wasm/encoder.ts";
import {
  bitsOf,
  double,
  f32x4,
  f64x2,
  highHalves,
  i32x4,
  lowHalves,
  pickLanes,
  splat,
  v128,
} from "../../../wasm/instructions.ts";
import { type Fold, IDENTITIES, type Node } from "../../formula/node.ts";

/** The handles of four neighbours, as two vectors of float64. */
type FourHandles = readonly [Code, Code];

/** Gives every lane what `combine` makes of all four: of the first two, of the last two, and then of both. */
export function acrossLanes(vector: Local, combine: (a: Code, b: Code) => Code): Code {
  return [[1, 0, 3, 2], [2, 3, 0, 1]].map((lanes) =>
    vector.set(combine(vector, pickLanes(vector, vector, lanes)))
  );
}

/** One fold, of which each lane keeps a total of its own. */
export class FoldCode {
  /** For the nearest, or the least by a key, it is the least term so far. */
  readonly total: Local;
  readonly #op: Fold;
  /** A sum of ones is kept as an integer, which takes one instruction for each neighbour and not two. */
  readonly #isCount: boolean;
  /** For the nearest: the handles with those terms. `Infinity` stands for none. */
  readonly #handles: readonly Local[];

  constructor({ op, operands: [, term] }: Node, private readonly locals: Locals) {
    this.total = locals.add("v128");
    this.#op = op as Fold;
    this.#isCount = op === "sum" && term.op === "constant" && term.value === bitsOf(1);
    this.#handles = op === "nearest" ? [locals.add("v128"), locals.add("v128")] : [];
  }

  /** Its words over no neighbours. */
  get empty(): Code[] {
    return this.#op === "nearest" ? [splat(0), splat(0)] : [this.#identity];
  }

  /** Its words by now. */
  get words(): Code[] {
    if (this.#op !== "nearest") {
      return [this.#isCount ? f32x4.convert_i32x4_s(this.total) : this.total];
    }
    const [a, b] = this.#handles;
    const high = highHalves(a, b);
    return [lowHalves(a, b), v128.andnot(high, i32x4.eq(high, splat(0x7ff00000)))];
  }

  get #identity(): Code {
    return splat(bitsOf(this.#op === "nearest" ? Infinity : IDENTITIES[this.#op]));
  }

  start(): Code {
    return [this.total.set(this.#identity), this.#handles.map((two) => two.set(none()))];
  }

  /** Takes a term in the lanes that are `hits`. */
  take(hits: Code, term: Code, handles: FourHandles): Code {
    const { total } = this;
    if (this.#isCount) return total.set(i32x4.sub(total, hits));
    if (this.#op === "sum") return total.set(f32x4.add(total, v128.and(term, hits)));
    if (this.#op === "nearest") return this.#offer(v128.or(term, v128.not(hits)), handles);
    return total.set(this.#combine(total, v128.bitselect(term, this.#identity, hits)));
  }

  /** Gives every lane the fold of all four. */
  merge(): Code {
    const { total } = this;
    if (this.#op !== "nearest") return acrossLanes(total, (a, b) => this.#combine(a, b));
    const [least, isLeast] = [0, 1].map(() => this.locals.add("v128"));
    const [a, b] = this.#handles;
    const [first, last] = this.#handles.map((two, half) =>
      v128.bitselect(two, none(), widened(isLeast, half))
    );
    return [
      least.set(total),
      acrossLanes(least, f32x4.pmin),
      isLeast.set(f32x4.eq(total, least)),
      a.set(f64x2.pmin(first, last)),
      a.set(f64x2.pmin(a, pickLanes(a, a, [2, 3, 0, 1]))),
      b.set(a),
      total.set(least),
    ];
  }

  #combine(a: Code, b: Code): Code {
    if (this.#isCount) return i32x4.add(a, b);
    const ways = { sum: f32x4.add, least: f32x4.min, most: f32x4.max };
    return ways[this.#op as Exclude<Fold, "nearest">](a, b);
  }

  /** A NaN never wins, and of two equal terms the lesser handle does. */
  #offer(terms: Code, handles: FourHandles): Code {
    const { total } = this;
    const [term, wins, ties] = [0, 1, 2].map(() => this.locals.add("v128"));
    const [a, b] = this.#handles.map((two, half) => f64x2.lt(handles[half], two));
    return [
      term.set(terms),
      wins.set(f32x4.lt(term, total)),
      ties.set(f32x4.eq(term, total)),
      // Ties are rare, and without the branch each vector would wait for the handles of the one before.
      when(v128.any_true(ties), wins.set(v128.or(wins, v128.and(ties, lowHalves(a, b))))),
      total.set(f32x4.pmin(total, term)),
      this.#handles.map((two, half) =>
        two.set(v128.bitselect(handles[half], two, widened(wins, half)))
      ),
    ];
  }
}

function none(): Code {
  return f64x2.splat(double(Infinity));
}

/** The first or the last two lanes of a mask, as one for float64s. */
function widened(mask: Local, half: number): Code {
  return pickLanes(mask, mask, [0, 0, 1, 1].map((lane) => lane + 2 * half));
}
