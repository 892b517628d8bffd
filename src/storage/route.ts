import type { Transfer } from "./column_layout.ts";
import type { Handles } from "./handles.ts";
import type { PackedColumns } from "./packed_columns.ts";

/** What a route needs of a table. */
interface Stop extends PackedColumns {
  readonly label: number;
  readonly limit: number;
}

/** For which entities a route is guarded, which is to say that it takes more than moving a row. */
export const NEVER = 0;
export const IF_TIED = 1;
export const ALWAYS = 2;

/** How a row leaves one table for another. It leads back to the first if nothing changes. */
export class Route<T extends Stop> {
  /** What the origin knows it by: twice the id of a part, plus one if that is removed. */
  declare readonly key: number;
  declare readonly from: T;
  declare readonly to: T;
  declare readonly guard: number;
  declare readonly transfer: Transfer;
  /** Whether it is unguarded and changes only tags, among columns of 4 bytes. Most routes are. */
  declare readonly simple: boolean;

  constructor(key: number, from: T, to: T, guard: number) {
    this.key = key;
    this.from = from;
    this.to = to;
    this.guard = guard;
    this.transfer = from.layout.transferTo(to.layout);
    this.simple = guard === NEVER && from !== to && from.layout === to.layout && from.others === 0;
  }

  /** {@linkcode move} for a simple route, short enough for V8 to inline. */
  shift(handles: Handles, slot: number): void {
    const { from, to } = this;
    const end = to.length;
    if (end === to.limit) to.reserve(1);
    to.length = end + 1;
    const last = --from.length;
    const row = handles.transfer(slot, from.handles, last, to.handles, end, to.label);
    for (
      let n = from.words, i = 0, j = end, source = from.i32;
      n > 0;
      n--, i += from.stride, j += to.stride
    ) {
      to.i32[j] = source[i + row];
      source[i + row] = source[i + last];
    }
  }

  /**
   * Moves the entity in a slot to the end of the destination, where new fields take defaults, and
   * refills its old row from the last. Each bank has its own loop, as a shared one would see four
   * kinds of array. That also makes this far too long to inline, so its callers always can be.
   */
  move(handles: Handles, slot: number): void {
    const { from, to } = this;
    const end = to.length;
    if (end === to.limit) to.reserve(1);
    to.length = end + 1;
    const last = --from.length;
    const row = handles.transfer(slot, from.handles, last, to.handles, end, to.label);

    const a = from.stride;
    const b = to.stride;
    const { transfer } = this;
    const { bank4 } = transfer;
    for (let c = 0, i = 0, source = from.i32; c < bank4.length; c++, i += a) {
      if (bank4[c] >= 0) to.i32[bank4[c] * b + end] = source[i + row];
      source[i + row] = source[i + last];
    }
    if (transfer.rest === 0) return;
    const { bank8, bank2, bank1, refs, added } = transfer;
    for (let c = 0, i = 0, source = from.f64; c < bank8.length; c++, i += a) {
      if (bank8[c] >= 0) to.f64[bank8[c] * b + end] = source[i + row];
      source[i + row] = source[i + last];
    }
    for (let c = 0, i = 0, source = from.u16; c < bank2.length; c++, i += a) {
      if (bank2[c] >= 0) to.u16[bank2[c] * b + end] = source[i + row];
      source[i + row] = source[i + last];
    }
    for (let c = 0, i = 0, source = from.u8; c < bank1.length; c++, i += a) {
      if (bank1[c] >= 0) to.u8[bank1[c] * b + end] = source[i + row];
      source[i + row] = source[i + last];
    }
    for (let c = 0; c < refs.length; c++) {
      const source = from.refs[c];
      if (refs[c] >= 0) to.refs[refs[c]].push(source[row]);
      source[row] = source[last];
      source.pop();
    }
    if (added.length !== 0) to.write(added, transfer.defaults, end);
  }
}
