import { IDENTITIES, type Reduction } from "../../formula/node.ts";
import type { Step } from "../../formula/step.ts";
import type { RunMemory } from "../run_memory.ts";
import type { Setting } from "../setting.ts";
import { doTasks, type Task } from "../twin/task.ts";

/** One reduction, with the offsets of its register and of those that it takes from each pair. */
interface Fold {
  readonly op: Reduction;
  readonly totals: number;
  readonly terms: readonly number[];
  /** For `nearest`, by position: the square of the least distance so far, and the handle there. */
  readonly least: Float32Array;
  readonly handles: Int32Array;
  /** Where the two words of that handle go in the end, for those that the formula uses. */
  readonly results: (number | undefined)[];
}

/**
 * The walk that is not fused. Whatever finds the neighbours lists them here in order, as pairs of a
 * row and a neighbour. Each full list is computed as a block of its own, and folded back.
 */
export class Pairs {
  readonly memory: RunMemory;
  readonly #folds: Fold[] = [];

  constructor(
    { folds, terms }: Step,
    private readonly body: readonly Task[],
    { memory, offsetOf }: Setting,
  ) {
    this.memory = memory;
    folds.forEach((step, i) => {
      const offsets = terms[i].map((term) => offsetOf(term)!);
      const positions = step.op === "nearest" ? memory.capacity : 0;
      // The two words of one nearest handle are found together.
      const twin = this.#folds.find(({ op, terms }) =>
        op === "nearest" && `${terms}` === `${offsets}`
      );
      const fold = twin ?? {
        op: step.op as Reduction,
        totals: offsetOf(step)!,
        terms: offsets,
        least: new Float32Array(positions),
        handles: new Int32Array(2 * positions),
        results: [undefined, undefined],
      };
      fold.results[+step.high] = offsetOf(step);
      if (twin === undefined) this.#folds.push(fold);
    });
  }

  /** Whether all that it wants is the nearest of some kinds. */
  get seeksNearest(): boolean {
    return this.#folds.every(({ op }) => op === "nearest");
  }

  /** Whether each of those has been found for a position. */
  hasNearest(position: number): boolean {
    const folds = this.#folds;
    for (let i = 0; i < folds.length; i++) {
      if (folds[i].handles[2 * position + 1] === 0) return false;
    }
    return true;
  }

  begin(rows: number): void {
    const { memory } = this;
    for (let i = 0; i < this.#folds.length; i++) {
      const { op, totals, handles } = this.#folds[i];
      if (op === "nearest") handles.fill(0, 0, 2 * rows);
      else {
        memory.views.f32.fill(
          IDENTITIES[op],
          memory.wordOf(totals),
          memory.wordOf(totals) + rows,
        );
      }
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

  end(rows: number): void {
    const { memory } = this;
    const { i32 } = memory.views;
    for (let i = 0; i < this.#folds.length; i++) {
      const { op, handles, results } = this.#folds[i];
      for (let word = 0; op === "nearest" && word < 2; word++) {
        if (results[word] === undefined) continue;
        const to = memory.wordOf(results[word]!);
        for (let r = 0; r < rows; r++) i32[to + r] = handles[2 * r + word];
      }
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
  #keepNearest({ terms, least, handles }: Fold, count: number, rows: number): void {
    const { memory } = this;
    const { f32, i32 } = memory.views;
    const squares = memory.wordOf(memory.pairSquares);
    const passes = memory.wordOf(terms[0]);
    const lows = memory.wordOf(terms[1]);
    const highs = memory.wordOf(terms[2]);
    for (let r = 0; r < count; r++) {
      const row = i32[rows + r];
      const square = f32[squares + r];
      const best = handles[2 * row + 1];
      if (i32[passes + r] === 0 || best !== 0 && square > least[row]) continue;
      const low = i32[lows + r];
      const high = i32[highs + r];
      const lesser = high < best || high === best && low >>> 0 < handles[2 * row] >>> 0;
      if (best !== 0 && square === least[row] && !lesser) continue;
      least[row] = square;
      handles[2 * row] = low;
      handles[2 * row + 1] = high;
    }
  }
}
