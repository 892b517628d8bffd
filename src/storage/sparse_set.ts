// Which row of a sparse component's table each slot has. Only the pages that have a member take room:
//
//   pages   [ 0 | 128 | 0 | 0 | 64 | … ]      by slot / 64: where its page starts in `rows`
//   rows    [ 64 zeros | a page | a page ]    by slot % 64: the row plus one, or 0

import { resized } from "../memory/resized.ts";
import { type Definition, NO_PART } from "../schema/component.ts";
import { type Handles, slotOf } from "./handles.ts";
import { StoredTable, type TableOwner } from "./table.ts";

/** The entities that have one sparse component: a table of its own, and each entity's row in it. */
export class SparseSet {
  declare readonly table: StoredTable;
  /** It reaches only as far as it has had to. */
  pages: Int32Array = new Int32Array(0);
  rows: Int32Array = new Int32Array(64);
  /** Where the next page starts. */
  #top = 64;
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
    return this.rows[this.#pageOf(slot) | slot & 63] - 1;
  }

  /** Gives a row of defaults to an entity that has none. */
  add({ live }: Handles, slot: number): void {
    const { table } = this;
    const row = table.length;
    if (row === table.capacity) table.reserve(1);
    table.handles[row] = live[slot];
    table.length = row + 1;
    const page = this.#pageOf(slot);
    if (page === 0) this.place(row);
    else this.rows[page | slot & 63] = row + 1;
    if ((table.words | table.others) !== 0) table.copyRow(table.capacity, row, NO_PART);
  }

  /** Takes a row away, and refills it from the last. */
  remove(slot: number, row: number): void {
    const { table, pages, rows } = this;
    const { handles } = table;
    const last = --table.length;
    const moved = slotOf(handles[row] = handles[last]);
    rows[pages[moved >> 6] | moved & 63] = row + 1;
    rows[pages[slot >> 6] | slot & 63] = 0;
    if ((table.words | table.others) !== 0) table.copyRow(last, row, NO_PART);
  }

  /** Notes where the table's rows are, from `start` on. */
  place(start: number): void {
    const { handles, length } = this.table;
    for (let row = start; row < length; row++) {
      const slot = slotOf(handles[row]);
      if (slot >> 6 >= this.pages.length) this.pages = resized(this.pages, (slot >> 5) + 1);
      if (this.pages[slot >> 6] === 0) {
        // Members may have left their pages behind. Once there are more pages than members, those go.
        if (this.#top > 128 * length + this.pages.length) return this.repage();
        if (this.#top === this.rows.length) this.rows = resized(this.rows, 2 * this.#top);
        this.pages[slot >> 6] = this.#top;
        this.#top += 64;
      }
      this.rows[this.pages[slot >> 6] | slot & 63] = row + 1;
    }
  }

  /** Makes the pages anew from the table. */
  repage(): void {
    this.pages = new Int32Array(0);
    this.rows = new Int32Array(64);
    this.#top = 64;
    this.place(0);
  }

  #pageOf(slot: number): number {
    const { pages } = this;
    return slot >> 6 < pages.length ? pages[slot >> 6] : 0;
  }
}
