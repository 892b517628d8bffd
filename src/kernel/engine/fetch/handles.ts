// The tasks that follow handles. Each waits on memory, so JavaScript is as fast at it as SIMD.

import type { Views } from "../../../memory/views.ts";
import type { Definition } from "../../../schema/component.ts";
import type { EntityRows } from "../../../storage/columns.ts";

const wordsByHandles = /* @__PURE__ */ new WeakMap<Float64Array, Int32Array>();

/** By slot, the low and the high word of the live handle. */
function liveWords({ handles: { live } }: EntityRows): Int32Array {
  if (!wordsByHandles.has(live)) wordsByHandles.set(live, new Int32Array(live.buffer));
  return wordsByHandles.get(live)!;
}

/** The slot of a handle, from the words of its float64. Anything that is no handle gives some slot. */
export function slotOfWords(low: number, high: number): number {
  const fractionBits = 1075 - (high >>> 20);
  const top = (high & 0xfffff) | 0x100000;
  if (fractionBits >= 32) return top >>> (fractionBits - 32);
  return ((low >>> fractionBits) | ((top << 1) << (31 - fractionBits))) & 0xffffff;
}

/** Finds the slot of each handle, or 0 unless the handle there has the very same bits. */
export function locate(
  entities: EntityRows,
  { i32 }: Views,
  n: number,
  to: number,
  lows: number,
  highs: number,
): void {
  const live = liveWords(entities);
  for (let r = 0; r < n; r++) {
    const low = i32[(lows + r) | 0];
    const high = i32[(highs + r) | 0];
    const at = slotOfWords(low, high) << 1;
    // A vacant slot holds 0, which is no handle.
    const alive = at < live.length && live[at] === low && live[at | 1] === high && high !== 0;
    i32[(to + r) | 0] = alive ? at >> 1 : 0;
  }
}

/** One word of the handle in each slot. */
export function handlesOf(
  entities: EntityRows,
  { i32 }: Views,
  n: number,
  to: number,
  slots: number,
  word: number,
): void {
  const live = liveWords(entities);
  for (let r = 0; r < n; r++) i32[to + r] = live[(i32[slots + r] << 1) | word];
}

export function has(
  entities: EntityRows,
  term: Definition,
  { i32 }: Views,
  n: number,
  to: number,
  slots: number,
): void {
  for (let r = 0; r < n; r++) {
    const slot = i32[slots + r];
    i32[to + r] = slot !== 0 && entities.holds(slot, term) ? -1 : 0;
  }
}
