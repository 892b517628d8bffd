import type { Views } from "../../../memory/views.ts";
import type { Step } from "../../formula/formula.ts";
import { IDENTITIES, type Reduction } from "../../formula/node.ts";
import {
  BUCKETS,
  CENTRES,
  END,
  FIRST_ENTRY,
  KEYS,
  LIMIT,
  type RunMemory,
  STARTS,
} from "../run_memory.ts";
import { doTasks, Task } from "./task.ts";

const { fround } = Math;

/**
 * The twin's walk over neighbours. It lists each row's in order, as pairs of a row and an entry.
 * Whenever the list is full, it computes the pairs as a block of their own, and folds them back.
 */
export function walkTask(
  { folds, operands }: Step,
  body: readonly Task[],
  axes: number,
  memory: RunMemory,
  offsetOf: (step: Step) => number | undefined,
): Task {
  const reductions = folds.map((fold, i) => ({
    op: fold.op as Reduction,
    totals: offsetOf(fold)!,
    values: offsetOf(operands[i])!,
  }));
  const takePairs = (pairs: number): void => {
    const { views } = memory;
    // The spare pairs of the last vector are computed too, so they must name some row.
    const end = memory.wordOf(memory.pairRows) + pairs;
    views.i32.fill(0, end, end + 3);
    memory.oneSpan(pairs, memory.pairSpan);
    doTasks(body, memory, pairs);
    for (let i = 0; i < reductions.length; i++) {
      const { op, totals, values } = reductions[i];
      fold(
        views,
        op,
        pairs,
        memory.wordOf(totals),
        memory.wordOf(values),
        memory.wordOf(memory.pairRows),
      );
    }
  };
  return new Task(({ f32 }, rows) => {
    for (let i = 0; i < reductions.length; i++) {
      const totals = memory.wordOf(reductions[i].totals);
      f32.fill(IDENTITIES[reductions[i].op], totals, totals + rows);
    }
    listPairs(memory, rows, axes === 3, takePairs);
  });
}

function listPairs(
  memory: RunMemory,
  rows: number,
  deep: boolean,
  take: (pairs: number) => void,
): void {
  const { views: { f32, i32 }, capacity } = memory;
  const walk = memory.wordOf(memory.walk);
  const neighbourhood = memory.wordOf(memory.neighbourhood);
  const pairRows = memory.wordOf(memory.pairRows);
  const pairEntries = memory.wordOf(memory.pairEntries);
  const buckets = i32[walk + BUCKETS];
  const limit = f32[walk + LIMIT];
  const starts = i32[walk + STARTS] >> 2;
  const keys = i32[walk + KEYS] >> 2;
  const x = i32[walk + CENTRES] >> 2;
  const y = i32[walk + CENTRES + 1] >> 2;
  const z = i32[walk + CENTRES + 2] >> 2;
  let pairs = 0;
  for (let row = 0, self = i32[walk + FIRST_ENTRY]; row < rows; row++, self++) {
    const key = i32[keys + self];
    for (let at = neighbourhood; i32[at] !== END; at += 2) {
      const start = i32[starts + Math.max(Math.min(key + i32[at], buckets), 0)];
      const end = i32[starts + Math.max(Math.min(key + i32[at + 1], buckets), 0)];
      for (let other = start; other < end; other++) {
        const dx = fround(f32[x + self] - f32[x + other]);
        const dy = fround(f32[y + self] - f32[y + other]);
        const dz = deep ? fround(f32[z + self] - f32[z + other]) : 0;
        const squared = fround(fround(fround(dx * dx) + fround(dy * dy)) + fround(dz * dz));
        // Written every time, and kept only if it is near: a branch would be mispredicted.
        i32[pairRows + pairs] = row;
        i32[pairEntries + pairs] = other;
        pairs += +(squared <= limit) & +(other !== self);
        if (pairs < capacity) continue;
        take(pairs);
        pairs = 0;
      }
    }
  }
  if (pairs > 0) take(pairs);
}

function fold(
  { f32, i32 }: Views,
  op: Reduction,
  pairs: number,
  totals: number,
  values: number,
  rows: number,
): void {
  for (let r = 0; r < pairs; r++) {
    const at = totals + i32[rows + r];
    const value = f32[values + r];
    if (op === "sum") f32[at] += value;
    else f32[at] = op === "least" ? Math.min(f32[at], value) : Math.max(f32[at], value);
  }
}
