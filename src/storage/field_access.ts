// One field of any entity, by slot, as the 32-bit words that kernels compute with.

import { joinWords, splitItem } from "../memory/handle_words.ts";
import type { Views } from "../memory/views.ts";
import type { ComponentField } from "../schema/component.ts";
import type { EntityRows } from "./entity_rows.ts";
import { startOf } from "./handle_column.ts";
import type { StoredTable } from "./table.ts";

/** Where an entity's value is in a bank of the table that holds it, or -1. Slot 0 has none. */
function indexIn(
  table: StoredTable,
  entities: EntityRows,
  slot: number,
  { component, field }: ComponentField,
): number {
  const row = entities.rowIn(slot, component);
  return row >= 0 && table.hasField(field) ? startOf(table, field) + row : -1;
}

/** The value, or 0 for slot 0 and for an entity that lacks the field. Of a handle it gives one word. */
export function readWord(
  entities: EntityRows,
  slot: number,
  column: ComponentField,
  high: boolean,
): number {
  if (slot === 0) return 0;
  const table = entities.holderOf(slot, column.component);
  const index = indexIn(table, entities, slot, column);
  if (index < 0) return 0;
  // A site for each type, as a shared one would see eight kinds of array.
  switch (column.field.storage) {
    case "f64":
      return splitItem(table.f64, index)[+high];
    case "i8":
      return table.i8[index];
    case "u8":
      return table.u8[index];
    case "i16":
      return table.i16[index];
    case "u16":
      return table.u16[index];
    default:
      return table.i32[index];
  }
}

/** Stores a word in a field that the entity has. Only a handle takes the `high` one too. */
export function writeWords(
  entities: EntityRows,
  slot: number,
  column: ComponentField,
  low: number,
  high: number,
): void {
  const table = entities.holderOf(slot, column.component);
  const index = indexIn(table, entities, slot, column);
  const { width } = column.field;
  if (width === 4) table.i32[index] = low;
  else if (width === 2) table.u16[index] = low;
  else if (width === 1) table.u8[index] = low;
  else table.f64[index] = joinWords(low, high)[0];
}

/** Adds the float or the integer in a word of some views, unless the entity lacks the field. */
export function addWord(
  entities: EntityRows,
  slot: number,
  column: ComponentField,
  { i32, f32 }: Views,
  word: number,
): void {
  const table = entities.holderOf(slot, column.component);
  const index = indexIn(table, entities, slot, column);
  if (index < 0) return;
  const { kind, width } = column.field;
  if (kind === "f32") table.f32[index] += f32[word];
  else if (kind === "f64") table.f64[index] += f32[word];
  else if (width === 4) table.i32[index] += i32[word];
  else if (width === 2) table.u16[index] += i32[word];
  else table.u8[index] += i32[word];
}
