import type { Formula, Step } from "../formula/formula.ts";
import type { Reduction } from "../formula/node.ts";
import type { Parameters } from "../parameters.ts";
import { BLOCK, Register } from "../run/block_operations.ts";
import { headBytes } from "../run/frame.ts";
import { BlockStep, blockStepOf, noteHits, runSteps } from "../run/twin.ts";
import { aligned, Views } from "../../memory/views.ts";
import { CENTRES, END, type GridFrame, HITS, KEYS, laneAfter, laneBefore } from "./grid_frame.ts";
import { IDENTITIES, type Round, roundsOf } from "./rounds.ts";

/** The JavaScript twin of the grid engine. It takes steps for a block of entries, or of pairs. */
export class GridTwin {
  #views = new Views(new ArrayBuffer(0));
  #frame!: GridFrame;
  /** The block's first entry. */
  #start = 0;
  /** For each pair that waits: its row of the block, and the neighbour's entry. */
  readonly #rows = new Int32Array(BLOCK);
  readonly #others = new Int32Array(BLOCK);
  #pairs = 0;
  /** By register: its values for the block's entries, and for the pairs. */
  readonly #byEntry: Register[];
  readonly #byPair: Register[];
  readonly #uniform: BlockStep[];
  readonly #rounds: { folds: readonly Step[]; own: BlockStep[]; each: BlockStep[] }[];

  constructor(private readonly formula: Formula, private readonly parameters: Parameters) {
    [this.#byEntry, this.#byPair] = [0, 1].map(() =>
      Array.from({ length: formula.registers }, () => new Register(new ArrayBuffer(4 * BLOCK), 0))
    );
    this.#uniform = formula.steps.filter((step) => step.uniform).map((step) => this.#ownStep(step));
    this.#rounds = roundsOf(formula).map((round) => (
      {
        folds: round.folds,
        own: round.own.map((step) => this.#ownStep(step)),
        each: this.#pairSteps(round),
      }
    ));
  }

  /** Memory for a frame. */
  room(bytes: number): Views {
    const { length } = this.#views.u8;
    if (bytes > length || 4 * bytes < length) {
      this.#views = new Views(new ArrayBuffer(aligned(1.125 * bytes)));
    }
    return this.#views;
  }

  /** Computes a frame, and returns where its hits end. */
  compute(frame: GridFrame): number {
    const { stores, result } = this.formula, { i32 } = frame.views;
    this.#frame = frame;
    let hits = 4 * this.#lane(HITS);
    runSteps(this.#uniform, BLOCK);
    for (this.#start = 0; this.#start < frame.count; this.#start += BLOCK) {
      const rows = Math.min(frame.count - this.#start, BLOCK);
      for (const { own, each, folds } of this.#rounds) {
        runSteps(own, rows);
        for (const { op, register } of folds) {
          this.#byEntry[register].f.fill(IDENTITIES[op as Reduction]);
        }
        if (folds.length > 0) this.#walk(rows, each);
      }
      stores.forEach((step, c) => {
        if (step) {
          i32.set(
            this.#byEntry[step.register].i.subarray(0, rows),
            this.#lane(laneAfter(c)) + this.#start,
          );
        }
      });
      hits = noteHits(result && this.#byEntry[result.register], this.#start, rows, i32, hits);
    }
    return hits;
  }

  /** Lists each entry's neighbours in order, and takes the steps whenever the list is full. */
  #walk(rows: number, steps: readonly BlockStep[]): void {
    const { views: { f32, i32 }, deep, buckets, limit } = this.#frame,
      starts = this.#frame.starts >> 2;
    const x = this.#lane(CENTRES), y = this.#lane(CENTRES + 1), z = this.#lane(CENTRES + 2);
    const round = Math.fround,
      keys = this.#lane(KEYS),
      neighbourhood = headBytes(this.formula) >> 2;
    let pairs = 0;
    for (let row = 0, self = this.#start; row < rows; row++, self++) {
      for (let at = neighbourhood, key = i32[keys + self]; i32[at] !== END; at += 2) {
        const end = i32[starts + Math.max(Math.min(key + i32[at + 1], buckets), 0)];
        for (
          let other = i32[starts + Math.max(Math.min(key + i32[at], buckets), 0)];
          other < end;
          other++
        ) {
          const dx = round(f32[x + self] - f32[x + other]),
            dy = round(f32[y + self] - f32[y + other]);
          const dz = deep ? round(f32[z + self] - f32[z + other]) : 0;
          this.#rows[pairs] = row;
          this.#others[pairs] = other;
          pairs += +(round(round(round(dx * dx) + round(dy * dy)) + round(dz * dz)) <= limit) &
            +(other !== self);
          if (pairs < BLOCK) continue;
          this.#take(steps, pairs);
          pairs = 0;
        }
      }
    }
    this.#take(steps, pairs);
  }

  /** Unlike the other steps, a fold must not see the spare pairs that make up a multiple of four. */
  #take(steps: readonly BlockStep[], pairs: number): void {
    this.#pairs = pairs;
    runSteps(steps, pairs);
  }

  /** Where a lane starts, in items. */
  #lane(lane: number): number {
    return (this.#frame.first + lane * this.#frame.stride) >> 2;
  }

  #ownStep(step: Step): BlockStep {
    const registerOf = ({ register }: Step): Register => this.#byEntry[register],
      to = registerOf(step);
    if (step.op !== "column") {
      return blockStepOf(step, to, registerOf, this.parameters, this.formula.arrays);
    }
    return new BlockStep((n) => {
      const from = this.#lane(laneBefore(step.value)) + this.#start;
      to.i.set(this.#frame.views.i32.subarray(from, from + n));
    }, to);
  }

  /** Spreads the entries' values over their pairs, computes the pairs, and folds them back. */
  #pairSteps({ each, folds }: Round): BlockStep[] {
    const registerOf = ({ uniform, register }: Step): Register =>
      (uniform ? this.#byEntry : this.#byPair)[register];
    const spread = new Set(
      [...each, ...folds].flatMap(({ operands }) =>
        operands.filter((step) => !step.uniform && !step.perOther)
      ),
    );
    const rows = this.#rows;
    return [
      ...Array.from(
        spread,
        (step) =>
          new BlockStep(
            (n, to, from) => pick(n, to.i, from.i, 0, rows),
            registerOf(step),
            this.#byEntry[step.register],
          ),
      ),
      ...each.map((step) =>
        step.op !== "other"
          ? blockStepOf(step, registerOf(step), registerOf, this.parameters, this.formula.arrays)
          : new BlockStep(
            (n, to) =>
              pick(
                n,
                to.i,
                this.#frame.views.i32,
                this.#lane(laneBefore(step.value)),
                this.#others,
              ),
            registerOf(step),
          )
      ),
      ...folds.map(({ op, register, operands }) =>
        new BlockStep(
          (_, to, from) => fold(op as Reduction, this.#pairs, to.f, from.f, rows),
          this.#byEntry[register],
          registerOf(operands[0]),
        )
      ),
    ];
  }
}

function pick(
  n: number,
  to: Int32Array,
  from: Int32Array,
  first: number,
  places: Int32Array,
): void {
  for (let r = 0; r < n; r++) to[r] = from[first + places[r]];
}

function fold(
  op: Reduction,
  n: number,
  totals: Float32Array,
  values: Float32Array,
  rows: Int32Array,
): void {
  if (op === "sum") { for (let r = 0; r < n; r++) totals[rows[r]] += values[r]; }
  else if (op === "least") {
    for (let r = 0; r < n; r++) totals[rows[r]] = Math.min(totals[rows[r]], values[r]);
  } else for (let r = 0; r < n; r++) totals[rows[r]] = Math.max(totals[rows[r]], values[r]);
}
