import { resized } from "../memory/resized.ts";
import { type Definition, NO_PART } from "../schema/component.ts";
import { type Handles, slotOf } from "./handles.ts";
import { StoredTable, type TableOwner } from "./table.ts";

/** The entities that have one sparse component: a table of its own, and each entity's row in it. */
export class SparseSet {
  declare readonly table: StoredTable;
  /** By slot: the row plus one, or 0. It reaches only as far as it has had to. */
  rows: Int32Array = new Int32Array(0);
  /** Whether adding or removing it runs user code. */
  guarded = false;

  constructor(component: Definition, owner: TableOwner) {
    this.table = new StoredTable([component], owner);
  }

  get component(): Definition {
    return this.table.components[0];
  }

  /** The row of the entity in a slot, or -1. */
  rowOf(slot: number): number {
    return slot < this.rows.length ? this.rows[slot] - 1 : -1;
  }

  /** Gives a row of defaults to an entity that has none. */
  add({ live }: Handles, slot: number): void {
    const { table } = this, row = table.length;
    if (row === table.capacity || slot >= this.rows.length) this.makeRoom(1, live.length);
    table.handles[row] = live[slot];
    this.rows[slot] = table.length = row + 1;
    if ((table.words | table.others) !== 0) table.copyRow(table.capacity, row, NO_PART);
  }

  /** Takes a row away, and refills it from the last. */
  remove(slot: number, row: number): void {
    const { table, rows } = this, { handles } = table, last = table.length -= 1;
    rows[slotOf(handles[row] = handles[last])] = row + 1;
    rows[slot] = 0;
    if ((table.words | table.others) !== 0) table.copyRow(last, row, NO_PART);
  }

  makeRoom(count: number, slots: number): void {
    this.table.reserve(count);
    if (slots > this.rows.length) this.rows = resized(this.rows, slots);
  }

  /** Notes where the table's rows are, from `start` on. */
  place(start: number): void {
    const { handles, length } = this.table;
    for (let row = start; row < length; row++) this.rows[slotOf(handles[row])] = row + 1;
  }

  clear(): void {
    this.rows.fill(0);
    this.table.setLength(0);
  }
}
