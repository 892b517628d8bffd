import type { Field } from "../schema/field.ts";
import type { Handles } from "./handles.ts";
import type { PackedColumns } from "./packed_columns.ts";

/** How a row leaves one table for another: which columns carry over, and which are new. */
export class Route<T extends PackedColumns & { readonly label: number }> {
  declare readonly from: T;
  declare readonly to: T;
  /** Fields of the destination that the origin lacks. */
  declare readonly added: readonly Field[];
  declare private readonly defaults: readonly unknown[];
  /** For each lane and each column of the origin: its ordinal in the destination, or -1. */
  declare private readonly lane4: number[];
  declare private readonly lane8: number[];
  declare private readonly lane2: number[];
  declare private readonly lane1: number[];
  declare private readonly refs: number[];
  /** The number of columns that are new, or outside the 4-byte lane. */
  declare private readonly rest: number;

  constructor(from: T, to: T) {
    const lane = (width: number): number[] =>
      Array.from(
        from.fields.filter((field) => field.width === width),
        (field) => to.hasField(field) ? to.ordinals[field.id] : -1,
      );
    this.from = from;
    this.to = to;
    this.added = to.fields.filter((field) => !from.hasField(field));
    this.defaults = this.added.map((field) => field.initial);
    this.lane4 = lane(4);
    this.lane8 = lane(8);
    this.lane2 = lane(2);
    this.lane1 = lane(1);
    this.refs = lane(0);
    this.rest = from.others + this.added.length;
  }

  /**
   * Moves the entity in a slot to the end of the destination, where new fields take defaults, and
   * refills its old row from the last. Each lane has its own loop, as a shared one would see four
   * kinds of array. That also makes this far too long to inline, so its callers always can be.
   */
  move(handles: Handles, slot: number): void {
    const { from, to, lane4 } = this, end = to.length;
    if (end === to.capacity) to.reserve(1);
    to.length = end + 1;
    const last = from.length -= 1, { places } = handles, row = places[2 * slot + 1];
    to.handles[end] = from.handles[row];
    handles.moveRow(from.handles, last, row);
    places[2 * slot] = to.label;
    places[2 * slot + 1] = end;

    const a = from.stride, b = to.stride;
    for (let c = 0, i = 0, source = from.i32; c < lane4.length; c++, i += a) {
      if (lane4[c] >= 0) to.i32[lane4[c] * b + end] = source[i + row];
      source[i + row] = source[i + last];
    }
    if (this.rest === 0) return;
    const { lane8, lane2, lane1, refs, added } = this;
    for (let c = 0, i = 0, source = from.f64; c < lane8.length; c++, i += a) {
      if (lane8[c] >= 0) to.f64[lane8[c] * b + end] = source[i + row];
      source[i + row] = source[i + last];
    }
    for (let c = 0, i = 0, source = from.u16; c < lane2.length; c++, i += a) {
      if (lane2[c] >= 0) to.u16[lane2[c] * b + end] = source[i + row];
      source[i + row] = source[i + last];
    }
    for (let c = 0, i = 0, source = from.u8; c < lane1.length; c++, i += a) {
      if (lane1[c] >= 0) to.u8[lane1[c] * b + end] = source[i + row];
      source[i + row] = source[i + last];
    }
    for (let c = 0; c < refs.length; c++) {
      const source = from.refs[c];
      if (refs[c] >= 0) to.refs[refs[c]].push(source[row]);
      source[row] = source[last];
      source.pop();
    }
    if (added.length !== 0) to.write(added, this.defaults, end);
  }
}
