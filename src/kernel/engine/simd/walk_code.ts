import {
  type Code,
  doWhile,
  type Local,
  type Locals,
  when,
  whileDo,
} from "../../../wasm/encoder.ts";
import {
  f32x4,
  greatest,
  i32,
  i32x4,
  int,
  least,
  select,
  shiftFor,
  v128,
  vectorOf,
} from "../../../wasm/instructions.ts";
import type { Step } from "../../formula/step.ts";
import { float, IDENTITIES, type Reduction } from "../../formula/node.ts";
import { END, WALK } from "../run_memory.ts";
import type { Setting } from "../setting.ts";
import { loadInAll } from "./items.ts";
import { NearestCode } from "./nearest_code.ts";
import type { VectorCode } from "./vector_code.ts";

/**
 * Writes the walk over neighbours. Four entries that follow each other are close together, so each
 * entry that is near any of them is shown to all four. Each lane then adds up its own neighbours in
 * order, just as the twin does.
 */
export class WalkCode {
  /** By its number: a word of the walk's description. */
  readonly #words = new Map<number, Local>();
  /** Entries times four, which is their offset in a column: the first of the four, and the one shown. */
  readonly #self: Local;
  readonly #other: Local;
  /** The four, and the square of the distance, as vectors. */
  readonly #selves: Local;
  readonly #limit: Local;
  /** By axis: the centres of the four, and that of the one shown. */
  readonly #own: Local[];
  readonly #theirs: Local[];
  /** The lanes to which it is near, and the square of its distance from each. */
  readonly #near: Local;
  readonly #square: Local;
  /** By reduction to the nearest. */
  readonly #nearests = new Map<Step, NearestCode>();

  constructor(
    private readonly code: VectorCode,
    private readonly setting: Setting,
    private readonly locals: Locals,
    private readonly base: Local,
    private readonly row: Local,
  ) {
    this.#self = locals.add("i32");
    this.#other = locals.add("i32");
    const axes = { length: setting.formula.variant.axes };
    this.#own = Array.from(axes, () => locals.add("v128"));
    this.#theirs = Array.from(axes, () => locals.add("v128"));
    this.#selves = locals.add("v128");
    this.#limit = locals.add("v128");
    this.#square = locals.add("v128");
    this.#near = locals.add("v128");
  }

  /** Loads the words that the walks have asked for. */
  prologue(): Code {
    const { walk } = this.setting.memory;
    return Array.from(this.#words, ([n, word]) => word.set(i32.load(walk + 4 * n, this.base)));
  }

  /** Which rows of the nth vector take part: those whose centre is no NaN. */
  hasCentre(n: number): Code {
    const entry = i32.add(this.#word(WALK.firstEntry), this.row);
    const x = v128.load(16 * n, i32.add(this.#word(WALK.centres), i32.shl(entry, int(2))));
    return f32x4.eq(x, x);
  }

  walk(walk: Step): Code {
    const { code, locals, setting: { memory } } = this;
    const self = this.#self;
    // Three series of entries are shown as if they were one. All these numbers are times four.
    const [offsets, first, done, shown, total] = [0, 1, 2, 3, 4].map(() => locals.add("i32"));
    // By series: how many are shown before its end, and what to add to that number for its entry.
    const ends = [locals.add("i32"), locals.add("i32"), total];
    const shifts = ends.map(() => locals.add("i32"));
    const series = ends.map((end, i) => [
      first.set(this.#startOf(0, i32.load(8 * i, offsets))),
      // The buckets of four entries can overlap, and no neighbour may come twice.
      shifts[i].set(i32.sub(greatest(first, done), ends[i - 1] ?? int(0))),
      done.set(this.#startOf(3, i32.load(8 * i + 4, offsets))),
      end.set(i32.sub(done, shifts[i])),
    ]);
    const [wanted] = walk.source!.operands;
    const later = select(shifts[1], shifts[2], i32.lt_s(shown, ends[1]));
    return [
      self.set(i32.shl(i32.add(this.#word(WALK.firstEntry), this.row), int(2))),
      this.#selves.set(i32x4.add(i32x4.splat(self), vectorOf((lane) => 4 * lane))),
      this.#limit.set(i32x4.splat(this.#word(WALK.limit))),
      this.#own.map((own, axis) =>
        own.set(v128.load(0, i32.add(this.#word(WALK.centres + axis), self)))
      ),
      walk.folds.map((fold) => code.localOf(fold, 0).set(identityOf(fold))),
      done.set(int(0)),
      offsets.set(i32.add(this.base, int(memory.neighbourhood))),
      walk.folds.filter(({ op }) => op === "nearest").map((fold) => this.#nearestOf(fold).start()),
      when(
        wanted === undefined ? int(1) : v128.any_true(code.localOf(wanted, 0)),
        doWhile([
          series,
          shown.set(int(0)),
          // One loop takes three series, since the end of each loop is a mispredicted branch.
          whileDo(i32.lt_s(shown, total), [
            this.#other.set(i32.add(shown, select(shifts[0], later, i32.lt_s(shown, ends[0])))),
            this.#show(walk),
            shown.set(i32.add(shown, int(4))),
          ]),
          offsets.set(i32.add(offsets, int(24))),
        ], i32.ne(i32.load(0, offsets), int(END))),
      ),
      walk.folds.filter(isCount).map((fold) => code.localOf(fold, 0)).map((count) =>
        count.set(f32x4.convert_i32x4_s(count))
      ),
    ];
  }

  /** Shows one entry to the four. */
  #show({ body, folds, terms }: Step): Code {
    const near = this.#near;
    const gap = this.locals.add("v128");
    const squares = this.#own.map((own, axis): Code => [
      this.#theirs[axis].set(
        v128.load32_splat(0, i32.add(this.#word(WALK.centres + axis), this.#other)),
      ),
      gap.set(f32x4.sub(own, this.#theirs[axis])),
      f32x4.mul(gap, gap),
    ]);
    return [
      this.#square.set(squares.reduce((a, b) => f32x4.add(a, b))),
      near.set(f32x4.le(this.#square, this.#limit)),
      near.set(v128.andnot(near, i32x4.eq(this.#selves, i32x4.splat(this.#other)))),
      body.map((step) => this.#take(step)),
      folds.map((fold, i) => this.#fold(fold, terms[i].map((term) => this.code.localOf(term, 0)))),
    ];
  }

  #word(n: number): Local {
    if (!this.#words.has(n)) this.#words.set(n, this.locals.add("i32"));
    return this.#words.get(n)!;
  }

  /** Four times the first entry of the bucket at an offset from that of one of the four. */
  #startOf(lane: number, offset: Code): Code {
    const bucket = this.locals.add("i32");
    return [
      bucket.set(i32.add(i32.load(4 * lane, i32.add(this.#word(WALK.keys), this.#self)), offset)),
      bucket.set(least(bucket, this.#word(WALK.buckets))),
      bucket.set(greatest(bucket, int(0))),
      i32.shl(i32.load(0, i32.add(this.#word(WALK.starts), i32.shl(bucket, int(2)))), int(2)),
    ];
  }

  #take(step: Step): Code {
    const { code } = this;
    const value = code.localOf(step, 0);
    // A column that is the centre needs no second load, and then the engine finds `p - other.p` done.
    const { centres } = this.setting.formula.variant;
    if (step.op === "spread") {
      const [{ op, value: column }] = step.operands;
      const centre = op === "column" ? this.#own[centres.indexOf(column)] : undefined;
      return value.set(centre ?? code.localOf(step.operands[0], 0));
    }
    if (step.op !== "other") return code.compute(step, 0);
    if (centres.includes(step.value)) return value.set(this.#theirs[centres.indexOf(step.value)]);
    const { field } = this.setting.formula.recording.columns[step.value];
    const offset = i32.shr_u(i32.shl(this.#other, int(1)), shiftFor(8 / field.width));
    const address = i32.add(
      this.#word(WALK.others + step.value),
      field.width === 4 ? this.#other : offset,
    );
    return value.set(loadInAll(field, step.high, address));
  }

  #nearestOf(fold: Step): NearestCode {
    if (!this.#nearests.has(fold)) this.#nearests.set(fold, new NearestCode(this.locals));
    return this.#nearests.get(fold)!;
  }

  #fold(fold: Step, [value, low, high]: Code[]): Code {
    const total = this.code.localOf(fold, 0);
    if (fold.op === "nearest") {
      const nearest = this.#nearestOf(fold);
      return [
        nearest.offer(v128.and(value, this.#near), this.#square, low, high),
        total.set(fold.high ? nearest.high : nearest.low),
      ];
    }
    if (isCount(fold)) return total.set(i32x4.sub(total, this.#near));
    if (fold.op === "sum") return total.set(f32x4.add(total, v128.and(value, this.#near)));
    const extreme = fold.op === "least" ? f32x4.min : f32x4.max;
    return total.set(extreme(total, v128.bitselect(value, identityOf(fold), this.#near)));
  }
}

function identityOf({ op }: Step): Code {
  return i32x4.splat(int(float(IDENTITIES[op as Reduction]).value));
}

/** A sum of ones is kept as an integer, which takes one instruction for each neighbour and not two. */
function isCount({ op, operands: [, term] }: Step): boolean {
  return op === "sum" && term.op === "constant" && term.value === float(1).value;
}
