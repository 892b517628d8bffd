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

/** Keeps the slot that each handle names if the handle there has the very same bits, and else gives 0. */
export function locate(
  entities: EntityRows,
  { i32 }: Views,
  n: number,
  to: number,
  slots: number,
  lows: number,
  highs: number,
): void {
  const live = liveWords(entities);
  const count = live.length >> 1;
  for (let r = 0; r < n; r++) {
    const slot = i32[(slots + r) | 0];
    const at = slot < count ? slot << 1 : 0;
    const differs = (live[at] ^ i32[(lows + r) | 0]) | (live[at | 1] ^ i32[(highs + r) | 0]);
    i32[(to + r) | 0] = (at >> 1) & (0 - +(differs === 0));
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
