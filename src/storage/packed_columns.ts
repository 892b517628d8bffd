import type { NumericArray } from "../memory/numeric_type.ts";
import { Views } from "../memory/views.ts";
import { assign, type Definition } from "../schema/component.ts";
import type { Field } from "../schema/field.ts";
import { type Allotment, plainRegion } from "../wasm/allotment.ts";
import type { Region } from "../wasm/arena.ts";
import type { ColumnLayout } from "./column_layout.ts";

/** A table starts with one vector of rows, since a great many never have more than one. */
const FIRST_CAPACITY = 4;
const SMALL_CAPACITY = 32;

/** Stands for every bank that has no column. */
const EMPTY = /* @__PURE__ */ new Views(/* @__PURE__ */ new ArrayBuffer(0));
const NOWHERE: Region = /* @__PURE__ */ plainRegion(0);
const NO_FIELDS: readonly never[] = [];
const NO_REFS: unknown[][] = [];

/**
 * The packed columns of a set of fields. All numeric columns share one region, grouped by width
 * into banks, so that a row is copied through at most four kinds of typed array:
 *
 * ```text
 * region  [ handles | 8-byte columns | 4-byte columns | 2-byte columns | 1-byte columns ]
 * column  [ rows 0 to length | spare, to capacity | the default value | padding ]   stride items
 * ```
 *
 * A field's value in a row is at `ordinal * stride + row` in its bank. Strings and objects are in
 * `refs`, plain arrays of exactly `length` items.
 */
export class PackedColumns {
  length = 0;
  capacity = 0;
  stride = 0;
  handles: Float64Array = EMPTY.f64;
  f64: Float64Array = EMPTY.f64;
  f32: Float32Array = EMPTY.f32;
  i32: Int32Array = EMPTY.i32;
  u32: Uint32Array = EMPTY.u32;
  i16: Int16Array = EMPTY.i16;
  u16: Uint16Array = EMPTY.u16;
  i8: Int8Array = EMPTY.i8;
  u8: Uint8Array = EMPTY.u8;
  declare readonly refs: unknown[][];
  declare readonly layout: ColumnLayout;
  /** These are the layout's, a step nearer for the hot paths. */
  declare readonly fields: readonly Field[];
  declare readonly ordinals: Int32Array;
  /** The number of columns in the 4-byte bank, and outside it. */
  declare readonly words: number;
  declare readonly others: number;
  declare private readonly memory: Allotment | undefined;
  region: Region = NOWHERE;
  /** Where the 4-, 2- and 1-byte banks start in the region's buffer. */
  at4 = 0;
  at2 = 0;
  at1 = 0;

  /** Without a `memory`, the columns are in plain buffers. */
  constructor(layout: ColumnLayout, memory?: Allotment) {
    this.refs = layout.counts[0] === 0 ? NO_REFS : Array.from(layout.refDefaults, () => []);
    this.layout = layout;
    this.fields = layout.fields;
    this.ordinals = layout.ordinals;
    this.words = layout.counts[4];
    this.others = layout.fields.length - this.words;
    this.memory = memory;
  }

  get bytes(): number {
    return this.region.bytes + 8 * this.refs.length * this.length;
  }

  hasField(field: Field): boolean {
    return field.id < this.ordinals.length && this.ordinals[field.id] >= 0;
  }

  /** Makes room for `count` more rows. */
  reserve(count: number): void {
    const needed = this.length + count;
    if (needed <= this.capacity) return;
    this.resize(
      needed <= FIRST_CAPACITY ? needed : Math.max(needed, 2 * this.capacity, SMALL_CAPACITY),
    );
  }

  /** Moves the rows to a new region with room for at least `rows`, unless the old one has just that and need not `move`. */
  resize(rows: number, move = this.region.arena?.emptying): void {
    const step = rows < SMALL_CAPACITY ? FIRST_CAPACITY : SMALL_CAPACITY;
    const capacity = Math.ceil(rows / step) * step;
    if (capacity === this.capacity && !move) return;
    // The extra 16 also staggers the columns, which would otherwise fall in the same cache sets.
    const stride = capacity === 0 ? 0 : capacity + Math.min(step, 16);
    const { counts: [, n1, n2, , n4, , , , n8], numeric, defaults } = this.layout;
    const { length } = this;
    const old = length === 0
      ? []
      : [this.handleColumn(), ...numeric.map((field) => this.column(field))];
    // A narrow column may be read on to the end of a block of 16 bytes.
    const bytes = 16 *
      Math.ceil((8 * (1 + n8) + 4 * n4 + 2 * n2 + n1) * stride / 16 + Math.sign(n1 + n2));
    const oldRegion = this.region;
    this.region = stride === 0 ? NOWHERE : this.memory?.allocate(bytes) ?? plainRegion(bytes);
    this.memory?.free(oldRegion);
    const { buffer, start } = this.region;
    const at8 = start + 8 * stride;
    const at4 = at8 + 8 * n8 * stride;
    const at2 = at4 + 4 * n4 * stride;
    const at1 = at2 + 2 * n2 * stride;
    const uses = (storage: string): boolean => numeric.some((field) => field.storage === storage);

    this.capacity = capacity;
    this.stride = stride;
    this.at4 = at4;
    this.at2 = at2;
    this.at1 = at1;
    this.handles = new Float64Array(buffer, start, stride);
    if (n8 > 0) this.f64 = new Float64Array(buffer, at8, n8 * stride);
    if (n4 > 0) this.i32 = new Int32Array(buffer, at4, n4 * stride);
    if (n2 > 0) this.u16 = new Uint16Array(buffer, at2, n2 * stride);
    if (n1 > 0) this.u8 = new Uint8Array(buffer, at1, n1 * stride);
    if (uses("f32")) this.f32 = new Float32Array(buffer, at4, n4 * stride);
    if (uses("u32")) this.u32 = new Uint32Array(buffer, at4, n4 * stride);
    if (uses("i16")) this.i16 = new Int16Array(buffer, at2, n2 * stride);
    if (uses("i8")) this.i8 = new Int8Array(buffer, at1, n1 * stride);
    if (capacity > 0) this.write(numeric, defaults, capacity);
    if (length === 0) return;
    this.handles.set(old[0] as Float64Array);
    numeric.forEach((field, i) => this.paste(field, 0, old[i + 1]));
  }

  /** The handle of each row, in place. */
  handleColumn(): Float64Array {
    return this.handles.subarray(0, this.length);
  }

  /** The first `length` rows of one field, in place. */
  column(field: Field, length = this.length): NumericArray | unknown[] {
    const ordinal = this.ordinals[field.id];
    const start = ordinal * this.stride;
    return field.storage === undefined
      ? this.refs[ordinal]
      : this[field.storage].subarray(start, start + length);
  }

  /** Overwrites one field from row `start` on. */
  paste(field: Field, start: number, values: ArrayLike<unknown>): void {
    const ordinal = this.ordinals[field.id];
    if (field.storage !== undefined) {
      this[field.storage].set(values as ArrayLike<number>, ordinal * this.stride + start);
    } else {
      const column = this.refs[ordinal];
      for (let i = 0; i < values.length; i++) column[start + i] = values[i];
    }
  }

  /** Gives one field the same value from row `start` to the last. */
  fill(field: Field, start: number, value: unknown): void {
    const ordinal = this.ordinals[field.id];
    const base = ordinal * this.stride;
    if (field.storage === undefined) this.refs[ordinal].fill(value, start);
    else this[field.storage].fill(value as number, base + start, base + this.length);
  }

  /** Sets the number of rows, within the capacity. New rows are for the caller to write. */
  setLength(length: number): void {
    for (const column of this.refs) {
      while (column.length < length) column.push(undefined);
      column.length = length;
    }
    this.length = length;
  }

  // A site for each type: `this[storage][index]` would see eight kinds of array and go megamorphic.
  // deno-fmt-ignore
  read(field: Field, row: number): unknown {
    const ordinal = this.ordinals[field.id];
    const index = ordinal * this.stride + row;
    switch (field.kind) {
      case "f32": return this.f32[index];
      case "i32": return this.i32[index];
      case "u32": return this.u32[index];
      case "f64": case "entity": return this.f64[index];
      case "i16": return this.i16[index];
      case "u16": return this.u16[index];
      case "i8": return this.i8[index];
      case "u8": return this.u8[index];
      case "bool": return this.u8[index] !== 0;
      case "oneOf": return field.nameAt(this.u8[index]);
      default: return this.refs[ordinal][row];
    }
  }

  /** A copy of one component's values in a row. */
  readValues(component: Definition, row: number): Record<string, unknown> {
    const values = {};
    const { fields } = component;
    for (let i = 0; i < fields.length; i++) {
      assign(values, fields[i].name, this.read(fields[i], row));
    }
    return values;
  }

  /**
   * Writes `values[i]`, as it is stored, to `fields[i]` in one row. With a `basis`, it first copies that row's columns
   * outside the 4-byte bank. The two are one function so that it is far too long for V8 to inline,
   * which leaves room to inline `spawn` and `despawn`, without which large handles are boxed. Split
   * in two, it fails the allocation test: each `despawn` then allocates 16 bytes.
   */
  // deno-fmt-ignore
  write(fields: readonly Field[], values: readonly unknown[], row: number, basis = -1): void {
    if (basis >= 0) {
      const { f64, u16, u8, refs, stride } = this;
      for (let i = 0; i < f64.length; i += stride) f64[i + row] = f64[i + basis];
      for (let i = 0; i < u16.length; i += stride) u16[i + row] = u16[i + basis];
      for (let i = 0; i < u8.length; i += stride) u8[i + row] = u8[i + basis];
      for (let c = 0; c < refs.length; c++) {
        const column = refs[c];
        column[row] = basis < column.length ? column[basis] : this.layout.refDefaults[c];
        if (column.length > this.length) column.pop();
      }
    }
    for (let i = 0; i < fields.length; i++) {
      const ordinal = this.ordinals[fields[i].id];
      const value = values[i] as number;
      switch (fields[i].kind) {
        case "f32": this.f32[ordinal * this.stride + row] = value; break;
        case "i32": this.i32[ordinal * this.stride + row] = value; break;
        case "u32": this.u32[ordinal * this.stride + row] = value; break;
        case "f64": case "entity": this.f64[ordinal * this.stride + row] = value; break;
        case "i16": this.i16[ordinal * this.stride + row] = value; break;
        case "u16": this.u16[ordinal * this.stride + row] = value; break;
        case "i8": this.i8[ordinal * this.stride + row] = value; break;
        case "u8": case "oneOf": this.u8[ordinal * this.stride + row] = value; break;
        case "bool": this.u8[ordinal * this.stride + row] = value ? 1 : 0; break;
        default: this.refs[ordinal][row] = value;
      }
    }
  }

  /**
   * Copies the values of one row over another's. Row `capacity` holds the defaults. A row at `length` is one
   * that is being removed, and lets go of its objects.
   */
  copyRow(from: number, to: number): void {
    const { i32, stride } = this;
    for (let n = this.words, i = 0; n > 0; n--, i += stride) i32[i + to] = i32[i + from];
    if (this.others !== 0) this.write(NO_FIELDS, NO_FIELDS, to, from);
  }

  /** Adds every row of `other`, a column at a time, with defaults in the fields that it lacks. */
  append(other: PackedColumns): void {
    const start = this.length;
    this.reserve(other.length);
    this.setLength(start + other.length);
    this.handles.set(other.handleColumn(), start);
    for (const field of this.fields) {
      if (other.hasField(field)) this.paste(field, start, other.column(field));
      else this.fill(field, start, field.initial);
    }
  }
}
