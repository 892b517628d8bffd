import { resized } from "../memory/resized.ts";
import type { Views } from "../memory/views.ts";
import type { ComponentField } from "../schema/component.ts";
import type { Field } from "../schema/field.ts";
import type { EntityRows } from "./entity_rows.ts";
import { slotOf } from "./handles.ts";
import type { Selection } from "./selection.ts";
import type { SparseSet } from "./sparse_set.ts";
import type { StoredTable } from "./table.ts";

type Bits = Int32Array | Uint16Array | Uint8Array;

const NONE = /* @__PURE__ */ new Int32Array(0);

/** Rows of any tables in any order. It copies their fields to one packed column, and back. */
export class RowList {
  count = 0;
  /** By item: its row, or -1 if it names no entity, and the number of its table in `tables`. */
  rows: Int32Array = NONE;
  owners: Int32Array = NONE;
  readonly tables: StoredTable[] = [];
  #entities: EntityRows | undefined;
  /** By table: the array that has the field which is being copied, and where its column starts. */
  readonly #arrays: Bits[] = [];
  readonly #starts: number[] = [];
  /** The same entities in the table of one sparse component. */
  #members: RowList | undefined;
  #membersOf: SparseSet | undefined;

  get entities(): EntityRows {
    return this.#entities!;
  }

  open(entities: EntityRows): void {
    this.#entities = entities;
  }

  /** Empties it, and lets go of the registry. */
  close(): void {
    this.clear();
    this.#entities = undefined;
  }

  clear(): void {
    this.count = 0;
    // Popping keeps the array's storage, which setting its length would give up.
    while (this.tables.length > 0) this.tables.pop();
    while (this.#arrays.length > 0) this.#arrays.pop();
    this.#membersOf = undefined;
    this.#members?.clear();
  }

  /** Sets the number of items. New ones are for the caller to write. */
  setCount(count: number): void {
    if (count > this.rows.length) {
      this.rows = resized(this.rows, count + (count >> 2));
      this.owners = resized(this.owners, this.rows.length);
    }
    this.count = count;
  }

  /** Adds `count` matches of one table of a selection, from a row on. */
  append(selection: Selection, table: number, row: number, count: number): void {
    const start = this.count;
    this.setCount(start + count);
    this.owners.fill(this.tables.push(selection.tables[table]) - 1, start, this.count);
    selection.listRows(table, row, count, this.rows, start);
  }

  tableOf(item: number): StoredTable {
    return this.tables[this.owners[item]];
  }

  /** Copies a field of 4, 2 or 1 bytes, of the items from `start` to `end`, to an address. */
  read(column: ComponentField, start: number, end: number, views: Views, address: number): void {
    const { field } = column;
    const list = this.#listFor(column);
    const { rows, owners } = list;
    const arrays = list.#arraysOf(field);
    const starts = list.#starts;
    const to = bitsOf(views, field);
    const shift = address / field.width - start;
    if (field.width === 4 && arrays.length === 1) {
      readWords(arrays[0] as Int32Array, starts[0], rows, start, end, views.i32, shift);
      return;
    }
    for (let i = start; i < end; i++) {
      if (rows[i] >= 0) to[shift + i] = arrays[owners[i]][starts[owners[i]] + rows[i]];
    }
  }

  /** Copies it back. */
  write(column: ComponentField, start: number, end: number, views: Views, address: number): void {
    const { field } = column;
    const list = this.#listFor(column);
    const { rows, owners } = list;
    const arrays = list.#arraysOf(field);
    const starts = list.#starts;
    const from = bitsOf(views, field);
    const shift = address / field.width - start;
    if (field.width === 4 && arrays.length === 1) {
      writeWords(arrays[0] as Int32Array, starts[0], rows, start, end, views.i32, shift);
      return;
    }
    for (let i = start; i < end; i++) {
      if (rows[i] >= 0) arrays[owners[i]][starts[owners[i]] + rows[i]] = from[shift + i];
    }
  }

  /** The list whose tables hold a field: this one, or for a sparse component another. */
  #listFor({ component }: ComponentField): RowList {
    if (!component.sparse) return this;
    const set = this.entities.setOf(component);
    this.#members ??= new RowList();
    const members = this.#members;
    if (this.#membersOf === set) return members;
    this.#membersOf = set;
    members.tables[0] = set.table;
    members.setCount(this.count);
    for (let i = 0; i < this.count; i++) {
      const row = this.rows[i];
      members.rows[i] = row < 0 ? -1 : set.rowOf(slotOf(this.tableOf(i).handles[row]));
    }
    return members;
  }

  #arraysOf(field: Field): readonly Bits[] {
    for (let t = 0; t < this.tables.length; t++) {
      const table = this.tables[t];
      this.#arrays[t] = bitsOf(table, field);
      this.#starts[t] = table.ordinals[field.id] * table.stride;
    }
    return this.#arrays;
  }
}

function bitsOf(holder: Views | StoredTable, { width }: Field): Bits {
  return width === 4 ? holder.i32 : width === 2 ? holder.u16 : holder.u8;
}

// The usual case, 32 bits in one table, is twice as fast in loops of its own.

function readWords(
  column: Int32Array,
  first: number,
  rows: Int32Array,
  start: number,
  end: number,
  to: Int32Array,
  shift: number,
): void {
  for (let i = start; i < end; i++) {
    const row = rows[i];
    if (row >= 0) to[(shift + i) | 0] = column[(first + row) | 0];
  }
}

function writeWords(
  column: Int32Array,
  first: number,
  rows: Int32Array,
  start: number,
  end: number,
  from: Int32Array,
  shift: number,
): void {
  for (let i = start; i < end; i++) {
    const row = rows[i];
    if (row >= 0) column[(first + row) | 0] = from[(shift + i) | 0];
  }
}
