import type { CheckedPart } from "../../schema/component.ts";
import type { Field } from "../../schema/field.ts";
import type { PackedColumns } from "../../storage/packed_columns.ts";

/** Writes the objects that {@linkcode freshObjects} made, from a row on. */
export type StoreObjects = (table: PackedColumns, start: number) => void;

/**
 * Calls the default functions of object fields for `count` rows, except where `part` gives the
 * value. Making them before any row changes means that a default which throws loses nothing.
 */
export function freshObjects(
  fields: readonly Field[],
  part: CheckedPart,
  count: number,
): StoreObjects {
  const open = fields.filter((field) => field.create && !part.given.includes(field));
  const columns = open.map(({ create }) => Array.from({ length: count }, () => create!()));
  return (table, start) => open.forEach((field, i) => table.paste(field, start, columns[i]));
}
