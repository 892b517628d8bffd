import type { ColumnStore } from "./column_store.ts";
import type { Field } from "./field.ts";

/** How a row of one table becomes a row of another: which columns carry over, and which are new. */
export class Route<T extends ColumnStore> {
  /** Fields of the destination that the origin lacks. */
  readonly added: readonly Field[];
  /** For each lane: pairs of ordinals, in the origin and in the destination. */
  readonly #lane4: number[] = [];
  readonly #lane8: number[] = [];
  readonly #lane2: number[] = [];
  readonly #lane1: number[] = [];
  readonly #refs: number[] = [];
  /** Whether the 4-byte lane is all there is to write. */
  readonly #plain: boolean = false;

  constructor(readonly from: T, readonly to: T) {
    this.added = to.fieldsBeyond(from);
    const lanes = { 0: this.#refs, 1: this.#lane1, 2: this.#lane2, 4: this.#lane4, 8: this.#lane8 };
    for (const field of to.fields) {
      if (!from.hasField(field)) continue;
      lanes[field.width as keyof typeof lanes].push(from.ordinals[field.id], to.ordinals[field.id]);
    }
    this.#plain = !to.mixed && this.added.length === 0;
  }

  /** Copies a row to the end of the destination, with defaults in new fields, and returns it. */
  copy(row: number): number {
    const { from, to } = this;
    if (to.length === to.capacity) to.reserve(1);
    const end = to.length++, lane = this.#lane4;
    to.handles[end] = from.handles[row];
    for (let i = 0; i < lane.length; i += 2) {
      to.i32[lane[i + 1] * to.stride + end] = from.i32[lane[i] * from.stride + row];
    }
    if (!this.#plain) this.#copyRest(row, end);
    return end;
  }

  // A loop for each lane, because a shared one would see four kinds of typed array.
  #copyRest(row: number, end: number): void {
    const { from, to, added } = this, a = from.stride, b = to.stride;
    for (let lane = this.#lane8, i = 0; i < lane.length; i += 2) {
      to.f64[lane[i + 1] * b + end] = from.f64[lane[i] * a + row];
    }
    for (let lane = this.#lane2, i = 0; i < lane.length; i += 2) {
      to.u16[lane[i + 1] * b + end] = from.u16[lane[i] * a + row];
    }
    for (let lane = this.#lane1, i = 0; i < lane.length; i += 2) {
      to.u8[lane[i + 1] * b + end] = from.u8[lane[i] * a + row];
    }
    for (let lane = this.#refs, i = 0; i < lane.length; i += 2) {
      to.refs[lane[i + 1]][end] = from.refs[lane[i]][row];
    }
    for (let i = 0; i < added.length; i++) to.write(added[i], end, added[i].initial);
  }
}
