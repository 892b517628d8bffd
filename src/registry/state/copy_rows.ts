import { type Definition, normalize } from "../../schema/component.ts";
import type { Field } from "../../schema/field.ts";
import type { EntityRows } from "../../storage/entity_rows.ts";
import { StoredTable } from "../../storage/table.ts";

/** A table of no registry, with some components of the entities in some slots, which all have them. */
export function copyRows(
  entities: EntityRows,
  components: readonly Definition[],
  slots: ArrayLike<number>,
): StoredTable {
  const copy = new StoredTable(normalize(components));
  const rows = new Int32Array(slots.length);
  copy.reserve(slots.length);
  copy.setLength(slots.length);
  for (let i = 0; i < slots.length; i++) copy.handles[i] = entities.entityOf(slots[i]);
  for (const component of copy.components.filter(({ fields }) => fields.length > 0)) {
    // The entities that one table holds mostly follow each other, and are copied together.
    for (let start = 0, end = 0; start < slots.length; start = end) {
      const holder = entities.holderOf(slots[start], component);
      for (; end < slots.length && entities.holderOf(slots[end], component) === holder; end++) {
        rows[end] = entities.rowIn(slots[end], component);
      }
      for (const field of component.fields) copyField(field, holder, rows, copy, start, end);
    }
  }
  return copy;
}

function copyField(
  field: Field,
  holder: StoredTable,
  rows: Int32Array,
  copy: StoredTable,
  start: number,
  end: number,
): void {
  if (field.width === 4) {
    const from = holder.ordinals[field.id] * holder.stride;
    const to = copy.ordinals[field.id] * copy.stride;
    for (let i = start; i < end; i++) copy.i32[to + i] = holder.i32[from + rows[i]];
    return;
  }
  const from = holder.column(field);
  const to = copy.column(field);
  for (let i = start; i < end; i++) to[i] = from[rows[i]];
}
