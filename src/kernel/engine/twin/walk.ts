import type { Step } from "../../formula/formula.ts";
import { IDENTITIES, type Reduction } from "../../formula/node.ts";
import { END, type RunMemory, WALK } from "../run_memory.ts";
import type { Setting } from "../setting.ts";
import { doTasks, Task } from "./task.ts";

const { fround } = Math;

/**
 * The twin's walk over neighbours. It lists each row's in order, as pairs of a row and an entry.
 * Whenever the list is full, it computes the pairs as a block of their own, and folds them back.
 */
export function walkTask({ folds, operands }: Step, body: Task[], setting: Setting): Task {
  const { memory, offsetOf, formula: { variant: { axes } } } = setting;
  const reductions = folds.map((fold, i) => ({
    op: fold.op as Reduction,
    totals: offsetOf(fold)!,
    values: offsetOf(operands[i])!,
  }));
  const takePairs = (pairs: number): void => {
    const { f32, i32 } = memory.views;
    const rows = memory.wordOf(memory.pairRows);
    // The spare pairs of the last vector are computed too, so they must name some row.
    i32.fill(0, rows + pairs, rows + pairs + 3);
    memory.oneSpan(pairs, memory.pairSpan);
    doTasks(body, memory, pairs);
    for (let i = 0; i < reductions.length; i++) {
      const { op } = reductions[i];
      const totals = memory.wordOf(reductions[i].totals);
      const values = memory.wordOf(reductions[i].values);
      for (let r = 0; r < pairs; r++) {
        const at = totals + i32[rows + r];
        if (op === "sum") f32[at] += f32[values + r];
        else f32[at] = (op === "least" ? Math.min : Math.max)(f32[at], f32[values + r]);
      }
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
  const buckets = i32[walk + WALK.buckets];
  const limit = f32[walk + WALK.limit];
  const starts = i32[walk + WALK.starts] >> 2;
  const keys = i32[walk + WALK.keys] >> 2;
  const x = i32[walk + WALK.centres] >> 2;
  const y = i32[walk + WALK.centres + 1] >> 2;
  const z = i32[walk + WALK.centres + 2] >> 2;
  let pairs = 0;
  for (let row = 0, self = i32[walk + WALK.firstEntry]; row < rows; row++, self++) {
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
