import type { ComponentField } from "../schema/component.ts";
import { SourcePart } from "../spatial/build/body_source.ts";
import { IDS } from "../spatial/level/shape.ts";
import type { EntityRows } from "../storage/entity_rows.ts";
import { slotOf } from "../storage/handles.ts";
import type { Selection } from "../storage/selection.ts";
import type { SparseSet } from "../storage/sparse_set.ts";
import type { StoredTable } from "../storage/table.ts";

/** The entities of one table as bodies, which a build reads from the columns where they lie. */
export class TablePart extends SourcePart {
  table: StoredTable | undefined = undefined;
  /** The number of bodies in the parts before it. */
  first = 0;
  /** By body: its row, unless every row is a body. */
  rows: Int32Array | undefined = undefined;
  /** By column: the room for a list of rows. */
  readonly #lists: (Int32Array | undefined)[] = this.columns.map(() => undefined);

  /** Points at the selected rows of a table. `fields` are by column. */
  open(
    selection: Selection,
    index: number,
    fields: readonly (ComponentField | undefined)[],
    entities: EntityRows,
  ): void {
    const table = selection.tables[index];
    this.table = table;
    this.arena = table.region.arena;
    this.length = selection.countIn(index);
    this.rows = this.length < table.length ? this.#listFor(IDS) : undefined;
    if (this.rows !== undefined) selection.listRows(index, 0, this.length, this.rows, 0);
    this.columns[IDS].point(table.handles, 0, this.rows);
    for (let c = IDS + 1; c < fields.length; c++) {
      if (fields[c] === undefined) continue;
      const { component, field } = fields[c]!;
      const set = component.sparse ? entities.setOf(component) : undefined;
      const holder = set?.table ?? table;
      if (!holder.hasField(field)) continue;
      const start = holder.ordinals[field.id] * holder.stride;
      this.columns[c].point(holder[field.storage!], start, set ? this.#rowsIn(set, c) : this.rows);
    }
  }

  /** Lets go of the columns, which may move. */
  close(): void {
    this.arena = undefined;
    for (let c = 0; c < this.columns.length; c++) this.columns[c].point(undefined);
  }

  /** The body that a row was at the build, or -1. It may be another entity's by now. */
  bodyOf(row: number): number {
    const { rows, length } = this;
    if (rows === undefined) return row < length ? row : -1;
    let low = 0;
    let high = length - 1;
    while (low < high) {
      const middle = (low + high) >> 1;
      if (rows[middle] < row) low = middle + 1;
      else high = middle;
    }
    return rows[low] === row ? low : -1;
  }

  #rowsIn(set: SparseSet, column: number): Int32Array {
    const { rows, length } = this;
    const { handles } = this.table!;
    const list = this.#listFor(column);
    for (let i = 0; i < length; i++) list[i] = set.rowOf(slotOf(handles[rows ? rows[i] : i]));
    return list;
  }

  #listFor(column: number): Int32Array {
    const { length } = this;
    const list = this.#lists[column];
    if (list !== undefined && list.length >= length && list.length <= 4 * length + 64) return list;
    this.#lists[column] = new Int32Array(length + (length >> 2));
    return this.#lists[column];
  }
}
