// Moves the items of one array to another by a list of indexes. Sorting a grid, and taking fields to
// the grid's order and back, is little else. Where all the arrays lie in one memory, WebAssembly
// does it in half the time, since it checks no bounds. The indexes must therefore be right.

import { type ByList, type MoveRoutines, moveRoutines } from "./move_code.ts";
import { Program } from "./program.ts";
import { teamFor } from "./team.ts";
import { commonMemory } from "./wasm_memory.ts";

const program = /* @__PURE__ */ new Program<MoveRoutines>(moveRoutines);

/** Fewer items than this are moved sooner than their memory can be found. */
const MIN_ITEMS = 128;
/** And fewer than this sooner than another thread can be given them. */
export const LEAST_PIECE = 16384;

type Numbers = Int32Array | Float32Array | Float64Array;

function routinesFor(count: number, a: Numbers, b: Numbers, c: Numbers): MoveRoutines | undefined {
  const memory = count < MIN_ITEMS ? undefined : commonMemory(a, b, c);
  return memory && program.in(memory);
}

/** Calls a routine that takes a list, on several threads if there is enough to move. */
function call(
  routine: ByList,
  inOrder: Numbers,
  at: number,
  list: Int32Array,
  listAt: number,
  count: number,
  listed: number,
): number {
  const team = teamFor(routine, count >= 2 * LEAST_PIECE);
  if (team === undefined) {
    return routine(addressOf(inOrder, at), addressOf(list, listAt), count, listed);
  }
  const share = team.shareOf(count, LEAST_PIECE);
  for (let i = 0; i < count; i += share) {
    team.add(
      addressOf(inOrder, at + i),
      addressOf(list, listAt + i),
      Math.min(share, count - i),
      listed,
    );
  }
  return team.run(routine);
}

export function addressOf(array: Numbers, index: number): number {
  return array.byteOffset + index * array.BYTES_PER_ELEMENT;
}

/** `to[toAt + list[listAt + i]] = from[fromAt + i]` */
export function scatter(
  from: Int32Array,
  fromAt: number,
  list: Int32Array,
  listAt: number,
  count: number,
  to: Int32Array,
  toAt: number,
): void {
  const simd = routinesFor(count, from, list, to);
  if (simd) {
    call(simd.scatter, from, fromAt, list, listAt, count, addressOf(to, toAt));
  } else {
    for (let i = 0; i < count; i++) {
      to[(toAt + list[(listAt + i) | 0]) | 0] = from[(fromAt + i) | 0];
    }
  }
}

/** The same into the start of an array of float64. */
export function scatterFloats(
  from: Float32Array | Float64Array,
  fromAt: number,
  list: Int32Array,
  listAt: number,
  count: number,
  to: Float64Array,
): void {
  const simd = routinesFor(count, from, list, to);
  const routine = from.BYTES_PER_ELEMENT === 4 ? simd?.scatterWidening : simd?.scatterWide;
  if (routine) call(routine, from, fromAt, list, listAt, count, to.byteOffset);
  else for (let i = 0; i < count; i++) to[list[(listAt + i) | 0]] = from[(fromAt + i) | 0];
}

/** `to[toAt + i] = from[fromAt + list[listAt + i]]` */
export function gather(
  from: Int32Array,
  fromAt: number,
  list: Int32Array,
  listAt: number,
  count: number,
  to: Int32Array,
  toAt: number,
): void {
  const simd = routinesFor(count, from, list, to);
  if (simd) {
    call(simd.gather, to, toAt, list, listAt, count, addressOf(from, fromAt));
  } else {
    for (let i = 0; i < count; i++) {
      to[(toAt + i) | 0] = from[(fromAt + list[(listAt + i) | 0]) | 0];
    }
  }
}

/** Whether `scatterFloats` would leave `to` as it is, bit for bit. */
export function isScattered(
  from: Float32Array | Float64Array,
  fromAt: number,
  list: Int32Array,
  listAt: number,
  count: number,
  to: Float64Array,
): boolean {
  const simd = routinesFor(count, from, list, to);
  const routine = from.BYTES_PER_ELEMENT === 4 ? simd?.differencesWidening : simd?.differences;
  if (routine) {
    return call(routine, from, fromAt, list, listAt, count, to.byteOffset) === 0;
  }
  for (let i = 0; i < count; i++) {
    if (!Object.is(to[list[(listAt + i) | 0]], from[(fromAt + i) | 0])) return false;
  }
  return true;
}

/** `to[toAt + i] = from[i]`, rounded. It may write one item more. */
export function narrow(from: Float64Array, count: number, to: Float32Array, toAt: number): void {
  const simd = routinesFor(count, from, from, to);
  const team = simd && teamFor(simd.narrow, count >= 2 * LEAST_PIECE);
  if (team) {
    const share = team.shareOf(count, LEAST_PIECE);
    for (let i = 0; i < count; i += share) {
      team.add(addressOf(from, i), Math.min(share, count - i), addressOf(to, toAt + i));
    }
    team.run(simd!.narrow);
  } else if (simd) simd.narrow(from.byteOffset, count, addressOf(to, toAt));
  else for (let i = 0; i < count; i++) to[(toAt + i) | 0] = from[i];
}
