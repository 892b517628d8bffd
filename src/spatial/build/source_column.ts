import { isInstance } from "../../memory/is_instance.ts";
import type { NumericArray } from "../../memory/numeric_type.ts";

export type Floats = Float32Array | Float64Array;

/** `set` is several times as fast as a loop, but needs a view, which only a long copy is worth. */
export const MIN_SET_ITEMS = 256;

/** Where one value of each body of a part is. Without an `array`, all are 0. */
export class SourceColumn {
  array: NumericArray | undefined = undefined;
  /** The index of row 0. */
  start = 0;
  /** By body: its row, or -1 for a value of 0. Without this list, body `i` has row `i`. */
  rows: Int32Array | undefined = undefined;

  point(array: NumericArray | undefined, start = 0, rows?: Int32Array): void {
    this.array = array;
    this.start = start;
    this.rows = rows;
  }

  /** Whether each value is a float32. */
  get float32(): boolean {
    return this.array === undefined || isInstance(this.array, Float32Array);
  }

  /** The value of one body, the slow way. */
  read(body: number): number {
    const row = this.rows === undefined ? body : this.rows[body];
    return this.array === undefined || row < 0 ? 0 : this.array[this.start + row];
  }

  /** Copies the values of `count` bodies, from `body` on, to `to` from `at` on. */
  copy(body: number, count: number, to: Floats, at: number): void {
    const { array, start, rows } = this;
    if (array === undefined) to.fill(0, at, at + count);
    else if (rows === undefined && count >= MIN_SET_ITEMS && !(array instanceof Float64Array)) {
      to.set(array.subarray(start + body, start + body + count), at);
    } else if (array instanceof Float64Array && to instanceof Float64Array) {
      copy64(array, start, rows, body, count, to, at);
    } else if (array instanceof Float32Array && to instanceof Float32Array) {
      copy32(array, start, rows, body, count, to, at);
    } else for (let i = 0; i < count; i++) to[at + i] = this.read(body + i);
  }
}

// These two are alike on purpose. Seeing one kind of array takes a fifth off "update a grid of 10,000, 20 frozen".

function copy32(
  from: Float32Array,
  start: number,
  rows: Int32Array | undefined,
  body: number,
  count: number,
  to: Float32Array,
  at: number,
): void {
  for (let i = 0; i < count; i++) {
    const row = rows === undefined ? (body + i) | 0 : rows[(body + i) | 0];
    to[(at + i) | 0] = row < 0 ? 0 : from[(start + row) | 0];
  }
}

function copy64(
  from: Float64Array,
  start: number,
  rows: Int32Array | undefined,
  body: number,
  count: number,
  to: Float64Array,
  at: number,
): void {
  for (let i = 0; i < count; i++) {
    const row = rows === undefined ? (body + i) | 0 : rows[(body + i) | 0];
    to[(at + i) | 0] = row < 0 ? 0 : from[(start + row) | 0];
  }
}
