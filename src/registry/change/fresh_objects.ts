import type { Bundle } from "../../schema/component.ts";
import type { Field } from "../../schema/field.ts";
import type { ColumnStore } from "../../storage/packed_columns.ts";

/** Writes the objects that {@linkcode freshObjects} made, from a row on. */
export type StoreObjects = (store: ColumnStore, start: number) => void;

/**
 * Calls the default functions of object fields for `count` rows, except where `bundle` gives the
 * value. Making them before any row changes means that a default which throws loses nothing.
 */
export function freshObjects(
  fields: readonly Field[],
  bundle: Bundle,
  count: number,
): StoreObjects {
  const open = fields.filter((field) => field.create && !bundle.given.includes(field));
  const columns = open.map(({ create }) => Array.from({ length: count }, () => create!()));
  return (store, start) => open.forEach((field, i) => store.paste(field, start, columns[i]));
}
