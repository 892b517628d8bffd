import { type Field, withinNames } from "../schema/field.ts";
import type { EntityRows } from "./entity_rows.ts";
import { startOf } from "./handle_column.ts";
import type { StoredTable } from "./table.ts";

/** The rows of a table, stably sorted by a comparison of row numbers. */
export function sortedRows(
  table: StoredTable,
  compare: (a: number, b: number) => number,
): number[] {
  return [...table.handleColumn().keys()].sort(compare);
}

/** The rows of a table in ascending order of a field, with `NaN` last. */
export function rowsByField(table: StoredTable, field: Field): number[] {
  const column = field.names === undefined
    ? table.column(field) as ArrayLike<number>
    : withinNames(table.column(field) as Uint8Array, field.names);
  // Widened, so that the comparison sees one kind of typed array whatever the field's type.
  const keys = field.width === 0 ? column : new Float64Array(column);
  return sortedRows(table, (i, j) => {
    const a = keys[i];
    const b = keys[j];
    return a < b ? -1 : a > b ? 1 : Number(a !== a) - Number(b !== b);
  });
}

/** Puts the old row `order[i]` in row `i`. */
export function reorderRows(table: StoredTable, order: readonly number[], rows: EntityRows): void {
  if (order.every((from, row) => from === row)) return;
  const newRows = new Int32Array(order.length);
  order.forEach((from, row) => newRows[from] = row);
  moveRows(table, newRows, new Float64Array(order.length), rows);
}

/** Moves each row to `newRows[row]`, a column at a time. `spare` has an item for each row, or more. */
export function moveRows(
  table: StoredTable,
  newRows: Int32Array,
  spare: Float64Array,
  rows: EntityRows,
): void {
  const wide = spare.subarray(0, table.length);
  const words = new Int32Array(spare.buffer, spare.byteOffset, table.length);
  permute(table.handles, 0, newRows, wide);
  for (const field of table.fields) {
    const start = startOf(table, field);
    if (field.width === 8) permute(table.f64, start, newRows, wide);
    else if (field.width === 4) permute(table.i32, start, newRows, words);
    else if (field.width > 0) {
      permute(field.width === 2 ? table.u16 : table.u8, start, newRows, words);
    } else {
      const column = table.column(field) as unknown[];
      column.slice().forEach((value, row) => column[newRows[row]] = value);
    }
  }
  if (table.components[0]?.sparse) rows.setOf(table.components[0]).place(0);
  else rows.handles.placeRows(table.handles, 0, table.length, table.label);
}

/** Moves item `start + i` to `start + places[i]`, by way of a `spare` that is as long as `places`. */
export function permute(
  items: Float64Array | Int32Array | Uint16Array | Uint8Array,
  start: number,
  places: Int32Array,
  spare: Float64Array | Int32Array,
): void {
  for (let i = 0; i < places.length; i++) spare[places[i]] = items[start + i];
  items.set(spare, start);
}
