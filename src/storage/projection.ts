import { type Definition, normalize } from "../schema/component.ts";
import type { Field } from "../schema/field.ts";
import type { EntityRows } from "./entity_rows.ts";
import { slotOf } from "./handles.ts";
import { StoredTable } from "./table.ts";

/**
 * A copy of some components of some entities, as one table. It lets what works on whole columns
 * serve a query with sparse terms.
 */
export class Projection {
  readonly table: StoredTable;
  /** For each row: where its entity is in the component that was last looked up. */
  #places = new Int32Array(0);

  constructor(components: readonly Definition[]) {
    this.table = new StoredTable(normalize(components));
  }

  /** Makes its rows those of some slots. Where an entity lacks a field, the copy has 0. */
  gather(
    rows: EntityRows,
    slots: ArrayLike<number>,
    count: number,
    fields: readonly Field[],
  ): StoredTable {
    const { table } = this, { live } = rows.handles;
    table.setLength(0);
    if (table.capacity > 4 * count + 64) table.resize(0);
    table.reserve(count);
    table.setLength(count);
    for (let row = 0, { handles } = table; row < count; row++) handles[row] = live[slots[row]];
    this.#copy(rows, fields, false);
    return table;
  }

  /** Writes some fields back to the entities, none of which may have moved. */
  scatter(rows: EntityRows, fields: readonly Field[]): void {
    this.#copy(rows, fields, true);
  }

  #copy(rows: EntityRows, fields: readonly Field[], back: boolean): void {
    const { table } = this, { handles, length } = table;
    if (this.#places.length !== table.capacity) this.#places = new Int32Array(table.capacity);
    const places = this.#places;
    for (const component of table.components) {
      const own = component.fields.filter((field) => fields.includes(field));
      // A stretch at a time of the rows that one table holds, or that lack the component.
      for (let start = 0, end = 0; own.length > 0 && start < length; start = end) {
        const first = slotOf(handles[start]),
          holder = rows.holderOf(first, component),
          held = rows.holds(first, component);
        for (
          let slot;
          end < length && rows.holderOf(slot = slotOf(handles[end]), component) === holder;
          end++
        ) {
          if ((places[end] = rows.rowIn(slot, component)) >= 0 !== held && component.sparse) break;
        }
        for (const field of own) {
          if (held) copyField(field, holder, places, table, start, end, back);
          else for (let row = start; row < end; row++) table.write([field], [0], row);
        }
      }
    }
  }
}

function copyField(
  field: Field,
  holder: StoredTable,
  places: Int32Array,
  copy: StoredTable,
  start: number,
  end: number,
  back: boolean,
): void {
  if (field.width === 4) {
    const theirs = holder.i32, a = holder.ordinals[field.id] * holder.stride;
    const ours = copy.i32, b = copy.ordinals[field.id] * copy.stride;
    if (back) { for (let row = start; row < end; row++) theirs[a + places[row]] = ours[b + row]; }
    else for (let row = start; row < end; row++) ours[b + row] = theirs[a + places[row]];
    return;
  }
  const theirs = holder.column(field), ours = copy.column(field);
  if (back) { for (let row = start; row < end; row++) theirs[places[row]] = ours[row]; }
  else for (let row = start; row < end; row++) ours[row] = theirs[places[row]];
}
