import type { Field } from "./field.ts";
import type { Handles } from "./handles.ts";
import type { Archetype } from "./table.ts";

/** The rows of a table, stably sorted by a comparison of row numbers. */
export function sortedRows(table: Archetype, compare: (a: number, b: number) => number): number[] {
  const rows: number[] = [];
  for (let row = 0; row < table.length; row++) rows.push(row);
  return rows.sort(compare);
}

/** The rows of a table in ascending order of a field, with `NaN` last. */
export function rowsByField(table: Archetype, field: Field): number[] {
  const column = table.column(field) as ArrayLike<number>;
  // Widened, so that the comparison sees one kind of typed array whatever the field's type.
  const keys = field.width === 0 ? column : new Float64Array(column);
  return sortedRows(table, (i, j) => {
    const a = keys[i], b = keys[j];
    return a < b ? -1 : a > b ? 1 : Number(a !== a) - Number(b !== b);
  });
}

/** Puts the old row `order[i]` in row `i`, in place. It uses up `order`. */
export function reorder(table: Archetype, order: number[], handles: Handles): void {
  for (let first = 0; first < order.length; first++) {
    // Along one cycle of the permutation, each swap settles a row and carries the first one on.
    let row = first;
    while (order[row] !== row) {
      const from = order[row];
      if (from !== first) table.swapRows(row, from);
      handles.moved(table.handles, row);
      order[row] = row;
      row = from;
    }
  }
}
