import { resized } from "../memory/resized.ts";
import type { Definition } from "../schema/component.ts";
import type { EntityRows } from "./entity_rows.ts";
import { slotOf } from "./handles.ts";
import type { MatchedTables } from "./matched_tables.ts";
import type { SparseSet } from "./sparse_set.ts";
import type { StoredTable } from "./table.ts";

/** Slots in a list that can be used again. */
export class Slots {
  items: Int32Array = new Int32Array(0);
  count = 0;

  /** Empties it, with room for so many. */
  reset(room: number): Int32Array {
    this.count = 0;
    if (room > this.items.length) {
      this.items = resized(this.items.subarray(0, 0), Math.ceil(1.25 * room));
    }
    return this.items;
  }
}

/** The entities that match some terms, sparse ones included. */
export class Matches {
  /** Whether every row of the matched tables is a match. */
  declare readonly whole: boolean;
  /** The one sparse component that is all there is to the terms. Its own table is the matches. */
  declare readonly sole: SparseSet | undefined;
  declare readonly rows: EntityRows;
  declare readonly matched: MatchedTables;
  #passes = 0;
  /** The sets of the sparse terms. */
  declare readonly sparseAll: readonly SparseSet[];
  declare readonly sparseAny: readonly SparseSet[];
  declare readonly sparseNone: readonly SparseSet[];

  constructor(rows: EntityRows, matched: MatchedTables) {
    const { all, any, none } = matched;
    [this.sparseAll, this.sparseAny, this.sparseNone] = [all, any, none].map((terms) =>
      terms.filter(({ sparse }) => sparse).map((term) => rows.setOf(term))
    );
    this.whole = this.sparseAll.length + this.sparseAny.length + this.sparseNone.length === 0;
    this.sole = all.length + any.length === 1 && none.length === 0
      ? this.sparseAll[0] ?? this.sparseAny[0]
      : undefined;
    this.rows = rows;
    this.matched = matched;
  }

  /** Tables whose rows are exactly the matches, if there are such. */
  get tables(): readonly StoredTable[] | undefined {
    return this.whole ? this.matched.tables : this.sole?.table.asArguments;
  }

  /** Of the sparse sets that every match is in, the one with the fewest members. */
  get rarest(): SparseSet | undefined {
    let rarest: SparseSet | undefined;
    for (let i = 0; i < this.sparseAll.length; i++) {
      const set = this.sparseAll[i];
      if (rarest === undefined || set.table.length < rarest.table.length) rarest = set;
    }
    return rarest;
  }

  /** Whether every match has a component. */
  requires(component: Definition): boolean {
    const { all, any } = this.matched;
    for (let i = 0; i < all.length; i++) if (all[i] === component) return true;
    return any.length === 1 && any[0] === component;
  }

  has(slot: number): boolean {
    const table = this.rows.tableOf(slot);
    return this.matched.includes(table) && (this.whole || this.#meets(slot, this.needsAny(table)));
  }

  /** Tells the graph of a pass. Only now and then does it count the empty tables that one meets. */
  passed(): void {
    const { tables } = this.matched;
    let empties = 0;
    this.#passes = (this.#passes + 1) & 7;
    if (this.#passes === 0) {
      for (let i = 0; i < tables.length; i++) if (tables[i].length === 0) empties += 8;
    }
    this.rows.tables.tick(empties);
  }

  /** Lists the matches in the order of passes. */
  list(slots: Slots): Slots {
    const tables = this.tables;
    if (tables !== undefined) return listAll(tables, slots);
    const size = this.matched.size;
    const { rarest } = this;
    if (rarest !== undefined && 16 * rarest.table.length < size) {
      return this.#listFew(rarest.table, slots);
    }
    const items = slots.reset(size + 1);
    for (const table of this.matched.tables) {
      const start = slots.count;
      let end = appendAll(table, items, start);
      for (const { rows } of this.sparseAll) end = keep(items, start, end, rows, true);
      for (const { rows } of this.sparseNone) end = keep(items, start, end, rows, false);
      if (this.needsAny(table)) {
        const listed = end;
        end = start;
        for (let i = start; i < listed; i++) {
          if (this.#meets(items[i], true)) items[end++] = items[i];
        }
      }
      slots.count = end;
    }
    return slots;
  }

  /** Starts from the few entities of a sparse set, and sorts those that match into place. */
  #listFew({ handles, length }: StoredTable, slots: Slots): Slots {
    const { rows } = this, items = slots.reset(length);
    for (let row = 0; row < length; row++) {
      if (this.has(slotOf(handles[row]))) items[slots.count++] = slotOf(handles[row]);
    }
    const { tables } = this.matched, firsts = new Int32Array(tables.length + 1);
    tables.forEach((table, i) => {
      table.rank = i;
      firsts[i + 1] = firsts[i] + table.length;
    });
    for (let i = 0; i < slots.count; i++) {
      items[i] = firsts[rows.tableOf(items[i]).rank] + rows.rowOf(items[i]);
    }
    items.subarray(0, slots.count).sort();
    for (let i = 0, t = 0; i < slots.count; i++) {
      while (items[i] >= firsts[t + 1]) t++;
      items[i] = slotOf(tables[t].handles[items[i] - firsts[t]]);
    }
    return slots;
  }

  /** Whether a table leaves it to the sparse terms to meet `any`. */
  needsAny(table: StoredTable): boolean {
    const { any } = this.matched;
    if (this.sparseAny.length === 0) return false;
    for (let i = 0; i < any.length; i++) if (table.includes(any[i])) return false;
    return true;
  }

  #meets(slot: number, needsAny: boolean): boolean {
    const all = this.sparseAll, any = this.sparseAny, none = this.sparseNone;
    for (let i = 0; i < all.length; i++) if (all[i].rowOf(slot) < 0) return false;
    for (let i = 0; i < none.length; i++) if (none[i].rowOf(slot) >= 0) return false;
    for (let i = 0; needsAny && i < any.length; i++) if (any[i].rowOf(slot) >= 0) return true;
    return !needsAny;
  }
}

function listAll(tables: readonly StoredTable[], slots: Slots): Slots {
  const items = slots.reset(tables.reduce((size, { length }) => size + length, 0));
  for (const table of tables) slots.count = appendAll(table, items, slots.count);
  return slots;
}

function appendAll({ handles, length }: StoredTable, items: Int32Array, start: number): number {
  for (let row = 0; row < length; row++) items[start + row] = slotOf(handles[row]);
  return start + length;
}

/** Keeps the slots that have a row, or those that have none, with no branch to mispredict. */
function keep(
  items: Int32Array,
  start: number,
  end: number,
  rows: Int32Array,
  having: boolean,
): number {
  const flip = having ? 0 : 1;
  for (let i = start, reach = rows.length; i < end; i++) {
    const slot = items[i];
    items[start] = slot;
    start += (slot < reach ? (0 - rows[slot]) >>> 31 : 0) ^ flip;
  }
  return start;
}
