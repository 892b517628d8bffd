import { resized } from "../memory/resized.ts";
import { Views } from "../memory/views.ts";
import type { ComponentField } from "../schema/component.ts";
import type { EntityRows } from "./entity_rows.ts";
import { addressOf } from "./handle_column.ts";
import type { StoredTable } from "./table.ts";

/** What `#starts` has for a table without the field, for one in another memory, and for one not met yet. */
const LACKS = -1;
const ELSEWHERE = -2;
const UNKNOWN = -3;
const NOWHERE = /* @__PURE__ */ new Views(/* @__PURE__ */ new ArrayBuffer(8));

/**
 * Reads one field of many entities, or adds to it, by slot. It is good until {@linkcode release}.
 *
 * The usual field has 4 bytes, and its tables lie in one memory. Its loops then have one array to
 * read and no branch to mispredict, which makes them three times as fast as the general ones.
 */
export class FieldFinder {
  /** The memory of the longest table so far, and by label where the field's column starts in it. */
  #views = NOWHERE;
  #longest = 0;
  #starts = new Int32Array(0);
  /** The first `#count` are the labels that have been met. */
  readonly #known: number[] = [];
  #count = 0;
  /** The table of the last `#indexOf`. */
  #table: StoredTable | undefined;
  readonly #usual: boolean;

  constructor(private readonly column: ComponentField) {
    this.#usual = column.field.width === 4 && !column.component.sparse;
  }

  /**
   * Writes to `words` from `to` on the value for each of `n` slots, or 0 for slot 0 and for an entity
   * that lacks the field. Of a handle it takes the low word, or else the high one.
   */
  read(
    entities: EntityRows,
    words: Int32Array,
    n: number,
    to: number,
    slots: number,
    high: boolean,
  ): void {
    const { places } = entities.handles;
    this.#fit(entities);
    for (let r = 0; r < n; r++) {
      if (this.#usual) r = readUsual(this.#views.i32, this.#starts, places, words, to, slots, r, n);
      if (r < n) words[to + r] = this.#readOne(entities, words[slots + r], high);
    }
  }

  /** Adds in order the amounts of a log, which has pairs of a slot and a float, or else an integer. */
  add(entities: EntityRows, log: Views, length: number): void {
    const { places } = entities.handles;
    const addUsual = this.column.field.isFloat ? addFloats : addIntegers;
    this.#fit(entities);
    for (let at = 0; at < length; at += 2) {
      if (this.#usual) at = addUsual(this.#views, this.#starts, places, log, at, length);
      if (at < length) this.#addOne(entities, log, at);
    }
  }

  /** Forgets the tables, which may move. */
  release(): void {
    for (let i = 0; i < this.#count; i++) this.#starts[this.#known[i]] = UNKNOWN;
    this.#count = 0;
    this.#views = NOWHERE;
    this.#longest = 0;
    this.#table = undefined;
  }

  #readOne(entities: EntityRows, slot: number, high: boolean): number {
    const index = this.#indexOf(entities, slot);
    if (index < 0) return 0;
    const table = this.#table!;
    // A site for each type, as a shared one would see eight kinds of array.
    switch (this.column.field.storage) {
      case "f64":
        handle[0] = table.f64[index];
        return halves[+high];
      case "i8":
        return table.u8[index] << 24 >> 24;
      case "u8":
        return table.u8[index];
      case "i16":
        return table.u16[index] << 16 >> 16;
      case "u16":
        return table.u16[index];
      default:
        return table.i32[index];
    }
  }

  #addOne(entities: EntityRows, { i32, f32 }: Views, at: number): void {
    const index = this.#indexOf(entities, i32[at]);
    if (index < 0) return;
    const table = this.#table!;
    const { kind, width } = this.column.field;
    if (kind === "f32") table.f32[index] += f32[at + 1];
    else if (kind === "f64") table.f64[index] += f32[at + 1];
    else if (width === 4) table.i32[index] += i32[at + 1];
    else if (width === 2) table.u16[index] += i32[at + 1];
    else table.u8[index] += i32[at + 1];
  }

  /** Where an entity's value is in a bank of `#table`, or -1. */
  #indexOf(entities: EntityRows, slot: number): number {
    const { component, field } = this.column;
    if (this.#usual) this.#meet(entities, entities.labelOf(slot));
    if (slot === 0) return -1;
    const table = this.#table = entities.holderOf(slot, component);
    const row = entities.rowIn(slot, component);
    return row >= 0 && table.hasField(field) ? table.ordinals[field.id] * table.stride + row : -1;
  }

  #meet(entities: EntityRows, label: number): void {
    if (this.#starts[label] !== UNKNOWN) return;
    const { field } = this.column;
    const table: StoredTable | undefined = entities.tables.byLabel[label];
    let start = LACKS;
    if (table?.hasField(field)) {
      const views = table.region.arena?.memory.views;
      if (views !== undefined && table.length > this.#longest) {
        // What is known so far is of the other memory.
        if (views !== this.#views) this.release();
        this.#views = views;
        this.#longest = table.length;
      }
      start = views === this.#views ? addressOf(table, field, 0) >> 2 : ELSEWHERE;
    }
    this.#starts[label] = start;
    this.#known[this.#count++] = label;
  }

  #fit({ tables: { byLabel } }: EntityRows): void {
    const { length } = this.#starts;
    if (length > byLabel.length) return;
    this.#starts = resized(this.#starts, 2 * byLabel.length + 1).fill(UNKNOWN, length);
  }
}

const handle = /* @__PURE__ */ new Float64Array(1);
const halves = /* @__PURE__ */ new Int32Array(/* @__PURE__ */ (() => handle.buffer)());

// Each of these goes on until it meets a table that it cannot reach, and returns where that is.

function readUsual(
  values: Int32Array,
  starts: Int32Array,
  places: Int32Array,
  words: Int32Array,
  to: number,
  slots: number,
  r: number,
  n: number,
): number {
  for (; r < n; r++) {
    const at = words[(slots + r) | 0] << 1;
    const start = starts[places[at]];
    if (start < LACKS) break;
    // All ones, unless the slot is 0 or the table lacks the field.
    const has = (0 - at | 0) >> 31 & ~start >> 31;
    words[(to + r) | 0] = values[(start + places[at | 1]) & has] & has;
  }
  return r;
}

function addFloats(
  { f32: values }: Views,
  starts: Int32Array,
  places: Int32Array,
  { i32, f32 }: Views,
  at: number,
  end: number,
): number {
  for (; at < end; at = (at + 2) | 0) {
    const place = i32[at] << 1;
    const start = starts[places[place]];
    if (start < LACKS) break;
    if (start >= 0) values[(start + places[place | 1]) | 0] += f32[at | 1];
  }
  return at;
}

function addIntegers(
  { i32: values }: Views,
  starts: Int32Array,
  places: Int32Array,
  { i32 }: Views,
  at: number,
  end: number,
): number {
  for (; at < end; at = (at + 2) | 0) {
    const place = i32[at] << 1;
    const start = starts[places[place]];
    if (start < LACKS) break;
    if (start >= 0) values[(start + places[place | 1]) | 0] += i32[at | 1];
  }
  return at;
}
