import { type Field, withinNames } from "../schema/field.ts";
import type { EntityRows } from "./entity_rows.ts";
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

/** Puts the old row `order[i]` in row `i`, a column at a time. */
export function reorder(table: StoredTable, order: readonly number[], rows: EntityRows): void {
  if (order.every((from, row) => from === row)) return;
  // Every numeric type passes through float64 unchanged, so one loop serves them all.
  const before = new Float64Array(order.length);
  const after = new Float64Array(order.length);
  const permuted = (column: ArrayLike<number>): Float64Array => {
    before.set(column);
    for (let row = 0; row < order.length; row++) after[row] = before[order[row]];
    return after;
  };
  for (const field of table.fields) {
    const column = table.column(field);
    table.paste(field, 0, Array.isArray(column) ? order.map((i) => column[i]) : permuted(column));
  }
  table.handles.set(permuted(table.handleColumn()));
  if (table.components[0]?.sparse) rows.setOf(table.components[0]).place(0);
  else rows.handles.placeRows(table.handles, 0, table.length, table.label);
}
