import { type Code, doWhile, type Local, type Locals, whileDo } from "../../../wasm/encoder.ts";
import {
  f32x4,
  fromLanes,
  greatest,
  i32,
  i32x4,
  int,
  least,
  select,
  v128,
} from "../../../wasm/instructions.ts";
import type { ItemType, Step } from "../../formula/formula.ts";
import { float, IDENTITIES, type Reduction } from "../../formula/node.ts";
import { END, WALK } from "../run_memory.ts";
import type { Setting } from "../setting.ts";
import { loadInAll } from "./items.ts";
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
  /** The lanes to which it is near. */
  readonly #near: Local;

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
    this.#near = locals.add("v128");
  }

  /** Loads the words that the walks have asked for. */
  prologue(): Code {
    const { walk } = this.setting.memory;
    return Array.from(this.#words, ([n, word]) => word.set(i32.load(walk + 4 * n, this.base)));
  }

  walk(walk: Step): Code {
    const { code, locals, setting: { memory } } = this;
    const self = this.#self;
    const [offsets, done, shown, total] = [0, 1, 2, 3].map(() => locals.add("i32"));
    // By series: how many are shown before its end, and what to add to that number for its entry.
    const ends = [locals.add("i32"), locals.add("i32"), total];
    const shifts = ends.map(() => locals.add("i32"));
    const series = ends.map((end, i) => [
      shifts[i].set(this.#startOf(0, i32.load(8 * i, offsets))),
      // The buckets of four entries can overlap, and no neighbour may come twice.
      shifts[i].set(greatest(shifts[i], done)),
      done.set(this.#startOf(3, i32.load(8 * i + 4, offsets))),
      shifts[i].set(i32.sub(shifts[i], ends[i - 1] ?? int(0))),
      end.set(i32.sub(done, shifts[i])),
    ]);
    const later = select(shifts[1], shifts[2], i32.lt_s(shown, ends[1]));
    return [
      self.set(i32.shl(i32.add(this.#word(WALK.firstEntry), this.row), int(2))),
      this.#selves.set(i32x4.add(i32x4.splat(self), fromLanes((lane) => int(4 * lane)))),
      this.#limit.set(i32x4.splat(this.#word(WALK.limit))),
      this.#own.map((own, axis) =>
        own.set(v128.load(0, i32.add(this.#word(WALK.centres + axis), self)))
      ),
      walk.folds.map((fold) => code.localOf(fold, 0).set(identityOf(fold))),
      done.set(int(0)),
      offsets.set(i32.add(this.base, int(memory.neighbourhood))),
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
      walk.folds.filter(isCount).map((fold) => code.localOf(fold, 0)).map((count) =>
        count.set(f32x4.convert_i32x4_s(count))
      ),
    ];
  }

  /** Shows one entry to the four. */
  #show({ body, folds, operands }: Step): Code {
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
      near.set(f32x4.le(squares.reduce((a, b) => f32x4.add(a, b)), this.#limit)),
      near.set(v128.andnot(near, i32x4.eq(this.#selves, i32x4.splat(this.#other)))),
      body.map((step) => this.#take(step)),
      folds.map((fold, i) => this.#fold(fold, this.code.localOf(operands[i], 0))),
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
    const { storage, width } = this.setting.formula.recording.columns[step.value].field;
    const offset = i32.shr_u(this.#other, int(Math.log2(4 / width)));
    return value.set(
      loadInAll(storage as ItemType, i32.add(this.#word(WALK.others + step.value), offset)),
    );
  }

  #fold(fold: Step, value: Code): Code {
    const total = this.code.localOf(fold, 0);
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
function isCount({ op, operands: [term] }: Step): boolean {
  return op === "sum" && term.op === "constant" && term.value === float(1).value;
}
