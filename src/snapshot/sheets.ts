import { type Items, unpackTexts } from "../bytes/items.ts";
import { ARRAY_CLASSES, type NumericArray } from "../memory/numeric_type.ts";
import { type FieldKind, storageOf } from "../schema/field.ts";

/** A snapshot taken apart. It goes by names alone, so it needs no definitions and no registry. */
export interface Sheets<S extends SheetHead = Sheet> {
  /** The version of the format that it came in, or is to be written in. */
  readonly version: number;
  /** Whether it has only some entities or components, and so no free slots and no tags of relations. */
  readonly partial: boolean;
  readonly schema: readonly SavedTerm[];
  readonly sheets: readonly S[];
}

/** A component or a relation, as it was when saved. */
export interface SavedTerm {
  readonly name: string;
  readonly isRelation: boolean;
  readonly fields: readonly SavedField[];
}

export interface SavedField {
  readonly name: string;
  readonly kind: FieldKind;
  /** Those of a `oneOf`, which its columns have indexes into. */
  readonly names?: readonly string[] | undefined;
}

/** What a sheet's rows are, in the order of their codes in the format. */
export const ROLES = ["free", "retired", "table", "links", "sparse", "resource"] as const;

/** From this many bytes of strings and objects on, version 1 is too slow. */
const MUCH_TEXT = 4096;

/** The version to write: the first where it serves, so that older releases can read the bytes too. */
export function versionFor(
  schema: readonly SavedTerm[],
  needsSecond: boolean,
  textBytes: number,
): number {
  if (schema.some(({ fields }) => fields.some(({ kind }) => kind === "oneOf"))) return 3;
  return needsSecond || textBytes >= MUCH_TEXT ? 2 : 1;
}

/** What a sheet is, without its values. */
export interface SheetHead {
  readonly role: typeof ROLES[number];
  /** The terms of a table, or the one term of links, a sparse component or a resource. */
  readonly terms: readonly SavedTerm[];
  readonly rows: number;
}

/** Rows of one kind: free handles, retired slots, a table, links, a sparse component or a resource. */
export interface Sheet extends SheetHead {
  /** One for each of {@linkcode columnsOf}. */
  readonly columns: readonly Column[];
}

/** Little-endian numbers, aligned to their width, or an item for each string or object. */
export type Column = Uint8Array | Items;

/** Which field a column holds. One with no term holds the handles that tell the rows apart. */
export interface ColumnHead {
  readonly term?: SavedTerm;
  readonly field: SavedField;
}

const HANDLE: ColumnHead = { field: { name: "handle", kind: "entity" } };
const SOURCE: ColumnHead = { field: { name: "source", kind: "entity" } };
const TARGET: ColumnHead = { field: { name: "target", kind: "entity" } };

export function columnsOf({ role, terms }: SheetHead): ColumnHead[] {
  const heads = role === "links" ? [SOURCE, TARGET] : [HANDLE];
  for (const term of terms) {
    // In a table a relation is only a tag. Its fields are with its links.
    if (term.isRelation !== (role === "links")) continue;
    for (const field of term.fields) heads.push({ term, field });
  }
  return heads;
}

export function bytesOf(numbers: NumericArray): Uint8Array {
  return new Uint8Array(numbers.buffer, numbers.byteOffset, numbers.byteLength);
}

/** The values of a column, not copied. */
export function valuesOf(column: Column, kind: FieldKind): NumericArray | readonly string[] {
  if (!(column instanceof Uint8Array)) return unpackTexts(column);
  const Class = ARRAY_CLASSES[storageOf(kind)!];
  return new Class(column.buffer, column.byteOffset, column.length / Class.BYTES_PER_ELEMENT);
}

/** The handles in a sheet's first column, or for links in its second. */
export function handlesOf(sheet: Sheet, column = 0): Float64Array {
  return valuesOf(sheet.columns[column], "entity") as Float64Array;
}
