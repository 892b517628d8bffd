import { float, IDENTITIES, type Reduction } from "../../formula/node.ts";
import type { Step } from "../../formula/step.ts";
import type { RunMemory } from "../run_memory.ts";
import type { Setting } from "../setting.ts";
import { doTasks, type Task } from "../twin/task.ts";

/** One reduction, with the offsets of its register and of those that it takes from each pair. */
interface Fold {
  readonly op: Reduction;
  /** The bits that it starts from. */
  readonly identity: Int32Array;
  readonly totals: number;
  readonly terms: readonly number[];
  /** For `nearest`: the register of the handle's high word, and by position the least square so far. */
  readonly highs: number;
  readonly least: Float32Array;
}

/**
 * The walk that is not fused. Whatever finds the neighbours lists them here in order, as pairs of a
 * row and a neighbour. Each full list is computed as a block of its own, and folded back.
 */
export class Pairs {
  readonly memory: RunMemory;
  /** Whether all that it wants is the nearest of some kinds, and whether any kind has a `where`. */
  readonly seeksNearest: boolean;
  readonly testsNeighbours: boolean;
  readonly #folds: readonly Fold[];

  constructor(
    { folds, terms }: Step,
    private readonly body: readonly Task[],
    { memory, offsetOf }: Setting,
  ) {
    this.memory = memory;
    this.seeksNearest = folds.every(({ op }) => op === "nearest");
    this.testsNeighbours = folds.some(({ operands: [, test] }) => test.op !== "constant");
    this.#folds = folds.flatMap((step, i) => {
      if (step.high) return [];
      // Whatever uses one word of a handle uses the other too, and the two are found together.
      const high = folds.find((other) =>
        other.high && other.operands.every((x, n) => x === step.operands[n])
      );
      return {
        op: step.op as Reduction,
        identity: Int32Array.of(float(IDENTITIES[step.op as Reduction]).value),
        totals: offsetOf(step)!,
        terms: terms[i].map((term) => offsetOf(term)!),
        highs: offsetOf(high ?? step)!,
        least: new Float32Array(high === undefined ? 0 : memory.capacity),
      };
    });
  }

  /** Whether each nearest has been found for a position. */
  hasNearest(position: number): boolean {
    const { memory } = this;
    const folds = this.#folds;
    for (let i = 0; i < folds.length; i++) {
      if (memory.views.i32[memory.wordOf(folds[i].highs) + position] === 0) return false;
    }
    return true;
  }

  begin(rows: number): void {
    const { memory } = this;
    const { i32 } = memory.views;
    for (let i = 0; i < this.#folds.length; i++) {
      const { totals, highs, op, identity } = this.#folds[i];
      i32.fill(identity[0], memory.wordOf(totals), memory.wordOf(totals) + rows);
      if (op === "nearest") i32.fill(0, memory.wordOf(highs), memory.wordOf(highs) + rows);
    }
  }

  /** Computes the first `count` pairs of the list. */
  take(count: number): void {
    if (count === 0) return;
    const { memory } = this;
    const { i32 } = memory.views;
    const rows = memory.wordOf(memory.pairRows);
    const others = memory.wordOf(memory.pairOthers);
    // The spare pairs of the last vector are computed too, so they must name something.
    for (let r = count; r < count + 3; r++) {
      i32[rows + r] = i32[rows];
      i32[others + r] = i32[others];
    }
    memory.oneSpan(count, memory.pairSpan);
    doTasks(this.body, memory, count);
    for (let i = 0; i < this.#folds.length; i++) {
      const fold = this.#folds[i];
      if (fold.op === "nearest") this.#keepNearest(fold, count, rows);
      else this.#accumulate(fold, count, rows);
    }
  }

  #accumulate({ op, totals, terms }: Fold, count: number, rows: number): void {
    const { memory } = this;
    const { f32, i32 } = memory.views;
    const first = memory.wordOf(totals);
    const values = memory.wordOf(terms[0]);
    for (let r = 0; r < count; r++) {
      const at = first + i32[rows + r];
      if (op === "sum") f32[at] += f32[values + r];
      else if (op === "least") f32[at] = Math.min(f32[at], f32[values + r]);
      else f32[at] = Math.max(f32[at], f32[values + r]);
    }
  }

  /** Handles are positive floats, which are in the order of their bits. A high word of 0 means none. */
  #keepNearest({ terms, least, totals, highs }: Fold, count: number, rows: number): void {
    const { memory } = this;
    const { f32, i32 } = memory.views;
    const squares = memory.wordOf(memory.pairSquares);
    const passes = memory.wordOf(terms[0]);
    const otherLows = memory.wordOf(terms[1]);
    const otherHighs = memory.wordOf(terms[2]);
    const bestLows = memory.wordOf(totals);
    const bestHighs = memory.wordOf(highs);
    for (let r = 0; r < count; r++) {
      const row = i32[rows + r];
      const square = f32[squares + r];
      const best = i32[bestHighs + row];
      if (i32[passes + r] === 0 || best !== 0 && square > least[row]) continue;
      const low = i32[otherLows + r];
      const high = i32[otherHighs + r];
      if (best !== 0 && square === least[row]) {
        if (high > best || high === best && low >>> 0 >= i32[bestLows + row] >>> 0) continue;
      }
      least[row] = square;
      i32[bestLows + row] = low;
      i32[bestHighs + row] = high;
    }
  }
}
