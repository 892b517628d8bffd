// Items of any width, to and from registers.

import type { Views } from "../../../memory/views.ts";
import type { Field } from "../../../schema/field.ts";
import type { Register } from "./operations.ts";

/** Loads `n` items from an address on, or those that a list names. Of a handle it takes one word. */
export function loadItems(
  views: Views,
  { storage, width }: Field,
  high: boolean,
  address: number,
  n: number,
  { i: to }: Register,
  list?: Int32Array,
): void {
  const { i32 } = views;
  if (width === 4 && list === undefined) {
    i32.copyWithin(to.byteOffset >> 2, address >> 2, (address >> 2) + n);
  } else if (width >= 4) {
    const first = (address >> 2) + +high;
    for (let r = 0; r < n; r++) {
      to[r] = i32[first + (width >> 2) * (list === undefined ? r : list[r])];
    }
  } else {
    const items = views[storage!];
    const first = address / width;
    for (let r = 0; r < n; r++) to[r] = items[first + (list === undefined ? r : list[r])];
  }
}

/** Stores `n` items from an address on. Only a handle takes the `highs` too. */
export function storeItems(
  { i32, u16, u8 }: Views,
  { width }: Field,
  address: number,
  n: number,
  { i: from }: Register,
  { i: highs }: Register,
): void {
  if (width === 4) {
    i32.copyWithin(address >> 2, from.byteOffset >> 2, (from.byteOffset >> 2) + n);
  } else if (width === 2) {
    for (let r = 0; r < n; r++) u16[(address >> 1) + r] = from[r];
  } else if (width === 1) {
    for (let r = 0; r < n; r++) u8[address + r] = from[r];
  } else {
    for (let r = 0; r < n; r++) {
      i32[(address >> 2) + 2 * r] = from[r];
      i32[(address >> 2) + 2 * r + 1] = highs[r];
    }
  }
}
