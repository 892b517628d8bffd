// How a saved column gets into today's field, whose type may have changed since.

import type { Items } from "../bytes/items.ts";
import { ARRAY_CLASSES, integerRange, isNumericType } from "../memory/numeric_type.ts";
import { type Field, widthOf } from "../schema/field.ts";
import { type Column, columnsOf, type SavedField, type Sheet, valuesOf } from "./image.ts";
import { decodeObjects } from "./object_codec.ts";

/** Whether a field holds every value that a saved one could have. */
export function holdsAll({ kind, objectType, names }: Field, saved: SavedField): boolean {
  if (saved.names !== undefined) {
    return kind === "string" || saved.names.every((name) => names?.includes(name));
  }
  if (kind === saved.kind) return objectType === undefined || objectType.codec !== undefined;
  if (!isNumericType(kind) || !isNumericType(saved.kind)) return false;
  const from = integerRange(saved.kind);
  const to = integerRange(kind);
  if (to === undefined) return widthOf(saved.kind) < widthOf(kind);
  return from !== undefined && from[0] >= to[0] && from[1] <= to[1];
}

/** Whether the field is a `oneOf`, and the saved values are names or strings. */
export function goesByName(field: Field, saved: SavedField): boolean {
  return field.kind === "oneOf" && (saved.kind === "oneOf" || saved.kind === "string");
}

/** Whether a field holds some of the values that a saved one could have. */
export function holdsSome(field: Field, saved: SavedField): boolean {
  return goesByName(field, saved) || isNumericType(field.kind) && isNumericType(saved.kind);
}

/** A saved number or name that a field cannot hold exactly, if there is one. */
export function misfitIn(
  sheets: readonly Sheet[],
  saved: SavedField,
  field: Field,
): number | string | undefined {
  for (const sheet of sheets) {
    const index = columnsOf(sheet).findIndex((head) => head.field === saved);
    if (index < 0) continue;
    const column = sheet.columns[index];
    const misfit = field.names === undefined
      ? wrongNumberIn(column, saved, field)
      : textsOf(column, saved).find((name) => !field.names!.includes(name));
    if (misfit !== undefined) return misfit;
  }
  return undefined;
}

function wrongNumberIn(column: Column, saved: SavedField, field: Field): number | undefined {
  const before = valuesOf(column, saved.kind) as ArrayLike<number>;
  const after = converted(column, saved, field);
  for (let row = 0; row < before.length; row++) {
    // An integer's 0 is as good as -0, and a float's NaN as any other.
    if (after[row] !== before[row] && !Object.is(after[row], before[row])) return before[row];
  }
  return undefined;
}

/** The values of a saved column, as the field stores them. A name that is gone becomes the default. */
export function converted(column: Column, saved: SavedField, field: Field): ArrayLike<unknown> {
  if (saved.kind === "object") return decodeObjects(field, column as Items);
  if (field.names !== undefined) return indexesOf(column, saved, field);
  if (field.storage === undefined) return textsOf(column, saved);
  const numbers = valuesOf(column, saved.kind) as ArrayLike<number>;
  if (saved.kind === field.kind) return numbers;
  const retyped = new ARRAY_CLASSES[field.storage](numbers.length);
  retyped.set(numbers);
  return retyped;
}

function textsOf(column: Column, { kind, names }: SavedField): readonly string[] {
  if (names === undefined) return valuesOf(column, kind) as readonly string[];
  return Array.from(column as Uint8Array, (index) => names[index] ?? names[0]);
}

function indexesOf(column: Column, saved: SavedField, { names, initial }: Field): Uint8Array {
  const indexOf = (name: string): number => {
    const index = names!.indexOf(name);
    return index >= 0 ? index : initial as number;
  };
  if (saved.names === undefined) return Uint8Array.from(textsOf(column, saved), indexOf);
  const now = saved.names.map(indexOf);
  const before = column as Uint8Array;
  const after = new Uint8Array(before.length);
  for (let row = 0; row < after.length; row++) after[row] = now[before[row]] ?? now[0];
  return after;
}
