import type { ComponentField, Definition } from "../schema/component.ts";
import type { Field } from "../schema/field.ts";
import type { StoredTable } from "./table.ts";

/** Stands for a table's column of handles, where a field of a component is expected. */
export const HANDLES: ComponentField = {
  component: { sparse: false } as Definition,
  field: { kind: "entity", storage: "f64", width: 8 } as Field,
};

/** The array that holds a column of 8 bytes. */
export function wideBankOf(table: StoredTable, field: Field): Float64Array {
  return field === HANDLES.field ? table.handles : table.f64;
}

/** Where a column starts in its bank. */
export function startOf(table: StoredTable, field: Field): number {
  return field === HANDLES.field ? 0 : table.ordinals[field.id] * table.stride;
}

/** Where in the region's buffer a row is, in a column of any width. */
export function addressOfRow(table: StoredTable, field: Field, row: number): number {
  const { id, width } = field;
  if (width === 8) return wideBankOf(table, field).byteOffset + 8 * (startOf(table, field) + row);
  const bank = width === 4 ? table.at4 : width === 2 ? table.at2 : table.at1;
  return (bank + Math.imul(Math.imul(table.ordinals[id], table.stride) + row, width)) | 0;
}
