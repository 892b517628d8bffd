import { END, WALK } from "../run_memory.ts";
import type { Pairs } from "./pairs.ts";

const fround = Math.fround;

/**
 * Lists the neighbours of each of a grid kernel's rows, by their entries. `wanted` is the first word
 * of a register that says which rows need them, or -1 if all do.
 */
export function listNeighbours(pairs: Pairs, rows: number, deep: boolean, wanted: number): void {
  const { memory } = pairs;
  const { views: { f32, i32 }, capacity } = memory;
  const walk = memory.wordOf(memory.walk);
  const neighbourhood = memory.wordOf(memory.neighbourhood);
  const pairRows = memory.wordOf(memory.pairRows);
  const pairOthers = memory.wordOf(memory.pairOthers);
  const pairSquares = memory.wordOf(memory.pairSquares);
  const buckets = i32[walk + WALK.buckets];
  const limit = f32[walk + WALK.limit];
  const starts = i32[walk + WALK.starts] >> 2;
  const keys = i32[walk + WALK.keys] >> 2;
  const x = i32[walk + WALK.centres] >> 2;
  const y = i32[walk + WALK.centres + 1] >> 2;
  const z = i32[walk + WALK.centres + 2] >> 2;
  let count = 0;
  for (let row = 0, self = i32[walk + WALK.firstEntry]; row < rows; row++, self++) {
    if (wanted >= 0 && i32[wanted + row] === 0) continue;
    const key = i32[keys + self];
    for (let at = neighbourhood; i32[at] !== END; at += 2) {
      const start = i32[starts + Math.max(Math.min(key + i32[at], buckets), 0)];
      const end = i32[starts + Math.max(Math.min(key + i32[at + 1], buckets), 0)];
      for (let other = start; other < end; other++) {
        const dx = fround(f32[x + self] - f32[x + other]);
        const dy = fround(f32[y + self] - f32[y + other]);
        const dz = deep ? fround(f32[z + self] - f32[z + other]) : 0;
        const square = fround(fround(fround(dx * dx) + fround(dy * dy)) + fround(dz * dz));
        // Written every time, and kept only if it is near: a branch would be mispredicted.
        i32[pairRows + count] = row;
        i32[pairOthers + count] = other;
        f32[pairSquares + count] = square;
        count += +(square <= limit) & +(other !== self);
        if (count < capacity) continue;
        pairs.take(count);
        count = 0;
      }
    }
  }
  pairs.take(count);
}
