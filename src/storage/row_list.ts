import { ARRAY_CLASSES, type NumericArray } from "../memory/numeric_type.ts";
import type { Views } from "../memory/views.ts";
import type { ComponentField, Definition } from "../schema/component.ts";
import type { Field } from "../schema/field.ts";
import { gather, scatter } from "../wasm/moves.ts";
import type { EntityRows } from "./entity_rows.ts";
import { startOf, wideBankOf } from "./handle_column.ts";
import { slotOf } from "./handles.ts";
import type { StoredTable } from "./table.ts";

/** Numbers as their bits, so that a loop sees few kinds of array, or else strings and objects. */
type Bits = Int32Array | Uint16Array | Uint8Array | Float64Array | unknown[];

/** A series of indexes: those of a list from `start` on, or with no list the numbers from `start` on. */
export class Indexes {
  list: Int32Array | undefined = undefined;
  start = 0;

  point(list: Int32Array | undefined, start: number): void {
    this.list = list;
    this.start = start;
  }

  at(i: number): number {
    return this.list === undefined ? this.start + i : this.list[this.start + i];
  }
}

/** Some rows of one table, and the position that each has in a packed column. */
export class Span {
  table: StoredTable | undefined = undefined;
  count = 0;
  readonly rows: Indexes = new Indexes();
  readonly positions: Indexes = new Indexes();
}

/** Rows of any tables. It copies a field of them to one packed column, and back. */
export class RowList {
  /** The first `length` are in use. */
  readonly spans: Span[] = [];
  length = 0;
  /** The rows that one span's entities have in the table of a sparse component. */
  readonly #members = new Indexes();

  /** A further span, for the caller to point at its rows and positions. */
  add(table: StoredTable, count: number): Span {
    if (this.length === this.spans.length) this.spans.push(new Span());
    const span = this.spans[this.length++];
    span.table = table;
    span.count = count;
    return span;
  }

  /** The rows of the entities in some slots, at the positions of those. */
  static of(entities: EntityRows, slots: ArrayLike<number>): RowList {
    const list = new RowList();
    const rows = new Int32Array(slots.length);
    let span: Span | undefined;
    for (let i = 0; i < slots.length; i++) {
      const table = entities.tableOf(slots[i]);
      rows[i] = entities.rowOf(slots[i]);
      if (span?.table !== table) {
        span = list.add(table, 0);
        span.rows.point(rows, i);
        span.positions.point(undefined, i);
      }
      span.count++;
    }
    return list;
  }

  /** Empties it, and lets go of the tables. */
  clear(): void {
    while (this.length > 0) {
      const span = this.spans[--this.length];
      span.table = undefined;
      span.positions.list = undefined;
    }
  }

  /** Copies a field to the column at an address. */
  read(entities: EntityRows, column: ComponentField, views: Views, address: number): void {
    const { width } = column.field;
    this.#copy(entities, column, bitsOf(views, width), itemAt(address, width), false);
  }

  /** Copies it back. */
  write(entities: EntityRows, column: ComponentField, views: Views, address: number): void {
    const { width } = column.field;
    this.#copy(entities, column, bitsOf(views, width), itemAt(address, width), true);
  }

  /** Copies a field to an array of its type. */
  readInto(entities: EntityRows, column: ComponentField, items: ArrayLike<unknown>): void {
    this.#copy(entities, column, asBits(items), 0, false);
  }

  /** Copies it back. */
  writeFrom(entities: EntityRows, column: ComponentField, items: ArrayLike<unknown>): void {
    this.#copy(entities, column, asBits(items), 0, true);
  }

  #copy(
    entities: EntityRows,
    { component, field }: ComponentField,
    packed: Bits,
    at: number,
    back: boolean,
  ): void {
    const copy = field.width === 4 ? copyWords : copyItems;
    for (let s = 0; s < this.length; s++) {
      const span = this.spans[s];
      const { count, positions } = span;
      const table = component.sparse ? entities.setOf(component).table : span.table!;
      const rows = table === span.table ? span.rows : this.#membersOf(span, entities, component);
      const first = field.width === 0 ? 0 : startOf(table, field);
      const bank = bankOf(table, field);
      if (back) copy(packed, at, positions, bank, first, rows, count);
      else copy(bank, first, rows, packed, at, positions, count);
    }
  }

  #membersOf({ table, rows, count }: Span, entities: EntityRows, component: Definition): Indexes {
    const members = this.#members;
    if (count > (members.list?.length ?? 0)) members.list = new Int32Array(2 * count);
    const set = entities.setOf(component);
    const { handles } = table!;
    for (let i = 0, list = members.list!; i < count; i++) {
      list[i] = set.rowOf(slotOf(handles[rows.at(i)]));
    }
    return members;
  }
}

function itemAt(address: number, width: number): number {
  return address >> (31 - Math.clz32(width));
}

function bankOf(table: StoredTable, field: Field): Bits {
  if (field.width === 0) return table.column(field) as unknown[];
  return field.width === 8 ? wideBankOf(table, field) : bitsOf(table, field.width);
}

function asBits(items: ArrayLike<unknown>): Bits {
  if (Array.isArray(items)) return items;
  const { buffer, byteOffset, length, BYTES_PER_ELEMENT: width } = items as NumericArray;
  const bits = width === 8 ? "f64" : width === 4 ? "i32" : width === 2 ? "u16" : "u8";
  return new ARRAY_CLASSES[bits](buffer, byteOffset, length) as Bits;
}

function bitsOf(holder: Views | StoredTable, width: number): Bits {
  if (width === 8) return holder.f64;
  return width === 4 ? holder.i32 : width === 2 ? holder.u16 : holder.u8;
}

function copyItems(
  from: Bits,
  fromAt: number,
  source: Indexes,
  to: Bits,
  toAt: number,
  target: Indexes,
  count: number,
): void {
  for (let i = 0; i < count; i++) to[toAt + target.at(i)] = from[fromAt + source.at(i)];
}

/** The same for 32 bits, which is the usual case, and has a loop for each kind of list. */
function copyWords(
  source: Bits,
  fromAt: number,
  reads: Indexes,
  target: Bits,
  toAt: number,
  writes: Indexes,
  count: number,
): void {
  const from = source as Int32Array;
  const to = target as Int32Array;
  const a = fromAt + reads.start;
  const b = toAt + writes.start;
  if (reads.list === undefined) {
    if (writes.list !== undefined) scatter(from, a, writes.list, writes.start, count, to, toAt);
    else for (let i = 0; i < count; i++) to[(b + i) | 0] = from[(a + i) | 0];
  } else if (writes.list === undefined) gather(from, fromAt, reads.list, reads.start, count, to, b);
  else for (let i = 0; i < count; i++) to[toAt + writes.at(i)] = from[fromAt + reads.at(i)];
}
