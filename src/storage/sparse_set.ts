// Which row of a sparse component's table each slot has. While the members are many for their slots, `rows` is
// simply by slot. Otherwise only the pages that have a member take room, for one more step in each look-up:
//
//   pages   [ 0 | 128 | 0 | 0 | 64 | … ]      by slot / 64: where its page starts in `rows`
//   rows    [ 64 zeros | a page | a page ]    by slot % 64: the row plus one, or 0

import type { Definition } from "../schema/component.ts";
import { type Handles, slotOf } from "./handles.ts";
import { StoredTable, type TableOwner } from "./table.ts";

/** The entities that have one sparse component: a table of its own, and each entity's row in it. */
export class SparseSet {
  declare readonly table: StoredTable;
  pages: Int32Array = new Int32Array(0);
  rows: Int32Array = new Int32Array(1);
  /** The slots that `rows` has directly, after its zeros. There are no pages unless this is 0. */
  #direct = 0;
  /** Where the next page starts. */
  #top = 0;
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
    return this.rows[this.#indexOf(slot)] - 1;
  }

  /** Gives an entity a row of defaults unless it has one, and returns whether it did. */
  add({ live }: Handles, slot: number): boolean {
    const { table, rows } = this;
    const at = this.#indexOf(slot);
    if (rows[at] !== 0) return false;
    const row = table.length;
    if (row === table.capacity) table.reserve(1);
    table.handles[row] = live[slot];
    table.length = row + 1;
    if (at < 64) this.place(row);
    else rows[at] = row + 1;
    if (table.fields.length !== 0) table.copyRow(table.capacity, row);
    return true;
  }

  /** Takes an entity's row away, refills it from the last, and returns whether it had one. */
  remove(slot: number): boolean {
    const { table, rows } = this;
    const at = this.#indexOf(slot);
    const row = rows[at] - 1;
    if (row < 0) return false;
    const { handles } = table;
    const last = --table.length;
    handles[row] = handles[last];
    rows[this.#indexOf(slotOf(handles[row]))] = row + 1;
    rows[at] = 0;
    if (table.fields.length !== 0) table.copyRow(last, row);
    return true;
  }

  /** Notes where the table's rows are, from `start` on. */
  place(start: number): void {
    const { handles, length } = this.table;
    for (let row = start; row < length; row++) {
      const slot = slotOf(handles[row]);
      if (this.#indexOf(slot) < 64) {
        if (slot >> 6 >= this.pages.length || this.#top === this.rows.length) return this.reindex();
        this.pages[slot >> 6] = this.#top;
        this.#top += 64;
      }
      this.rows[this.#indexOf(slot)] = row + 1;
    }
  }

  /** Starts afresh, with room for more slots and more pages than the members need. */
  reindex(): void {
    const { length } = this.table;
    const most = this.table.handleColumn().reduce(
      (most, handle) => Math.max(most, slotOf(handle)),
      0,
    );
    const slots = most + (most >> 1) + 64;
    const isDense = slots <= 128 * length + 16384;
    this.#direct = isDense ? slots : 0;
    this.pages = new Int32Array(isDense ? 0 : slots >> 6);
    // The spare pages pay for making the list of them again.
    this.rows = new Int32Array(64 + (isDense ? slots : 128 * length + 64 * (slots >> 12)));
    this.#top = 64;
    this.place(0);
  }

  #indexOf(slot: number): number {
    return slot < this.#direct ? slot + 64 : this.#pagedIndexOf(slot);
  }

  #pagedIndexOf(slot: number): number {
    return slot >> 6 < this.pages.length ? this.pages[slot >> 6] | slot & 63 : 0;
  }
}
