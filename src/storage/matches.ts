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
    if (room > this.items.length) this.items = new Int32Array(1.25 * room);
    return this.items;
  }

  /** From `start` on, keeps the members of a set, or with a `flip` of 1 the others. It has no branch to mispredict. */
  keep(start: number, set: SparseSet, flip: number): void {
    const { items, count } = this;
    for (let i = start; i < count; i++) {
      const slot = items[i];
      items[start] = slot;
      start += (~set.rowOf(slot) >>> 31) ^ flip;
    }
    this.count = start;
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
    return all.includes(component) || any.length === 1 && any[0] === component;
  }

  has(slot: number): boolean {
    const table = this.rows.tableOf(slot);
    return this.matched.includes(table) && (this.whole || this.#meets(slot, this.needsAny(table)));
  }

  /** Counts a pass. Only at every eighth does it tell the graph, and of the empty tables that one meets. */
  passed(): void {
    this.#passes = (this.#passes + 1) & 7;
    if (this.#passes === 0) this.rows.tables.tick(8, this.matched.tables);
  }

  /** The number of matches. It looks at the members of the sparse terms, unless the rows are fewer. */
  count(spare: Slots): number {
    const { rows, matched, sparseNone } = this;
    let { size } = matched;
    const onlyNone = this.sparseAll.length + this.sparseAny.length === 0;
    if (!onlyNone || membersOf(sparseNone) > size) return this.list(spare).count;
    for (let n = 0; n < sparseNone.length; n++) {
      const { handles, length } = sparseNone[n].table;
      for (let row = 0; row < length; row++) {
        const slot = slotOf(handles[row]);
        // An entity in several of the sets counts for the first.
        let first = 0;
        while (sparseNone[first].rowOf(slot) < 0) first++;
        if (first === n && matched.includes(rows.tableOf(slot))) size--;
      }
    }
    return size;
  }

  /** The slot of the first match in the order of passes, or 0. */
  first(spare: Slots): number {
    // Rows are tested only for as long as it would take to list the members that could match.
    let patience = this.#mostBySparse();
    for (const { handles, length } of this.tables ?? this.matched.tables) {
      for (let row = 0; row < length; row++) {
        if (this.has(slotOf(handles[row]))) return slotOf(handles[row]);
        if (--patience < 0) return this.list(spare).count && spare.items[0];
      }
    }
    return 0;
  }

  /** Lists the matches in the order of passes. */
  list(slots: Slots): Slots {
    const { tables } = this;
    const size = this.sole?.table.length ?? this.matched.size;
    if (tables === undefined && 16 * this.#mostBySparse() < size) return this.#listFew(slots);
    const items = slots.reset(size + 1);
    for (const table of tables ?? this.matched.tables) {
      const { handles, length } = table;
      const start = slots.count;
      slots.count += length;
      for (let row = 0; row < length; row++) items[start + row] = slotOf(handles[row]);
      if (tables !== undefined) continue;
      for (const set of this.sparseAll) slots.keep(start, set, 0);
      for (const set of this.sparseNone) slots.keep(start, set, 1);
      if (!this.needsAny(table)) continue;
      const end = slots.count;
      slots.count = start;
      for (let i = start; i < end; i++) {
        if (this.#meets(items[i], true)) items[slots.count++] = items[i];
      }
    }
    return slots;
  }

  /** The most matches that the sparse terms allow. */
  #mostBySparse(): number {
    const { rarest, sparseAny } = this;
    if (rarest !== undefined) return rarest.table.length;
    if (sparseAny.length === 0 || sparseAny.length < this.matched.any.length) return Infinity;
    return membersOf(sparseAny);
  }

  /** Starts from the few members of the sparse terms, and sorts those that match into place. */
  #listFew(slots: Slots): Slots {
    const { rows, rarest, matched: { tables } } = this;
    const items = slots.reset(this.#mostBySparse());
    // By table: the matched rows before it. A match is first listed as its number among all those rows.
    const firsts = new Int32Array(tables.length + 1);
    tables.forEach((table, i) => {
      table.rank = i;
      firsts[i + 1] = firsts[i] + table.length;
    });
    let found = 0;
    for (const { table: { handles, length } } of rarest ? [rarest] : this.sparseAny) {
      for (let row = 0; row < length; row++) {
        const slot = slotOf(handles[row]);
        if (this.has(slot)) items[found++] = firsts[rows.tableOf(slot).rank] + rows.rowOf(slot);
      }
    }
    items.subarray(0, found).sort();
    for (let i = 0, t = 0, last = -1; i < found; i++) {
      // An entity that is in two of the sets has been found twice.
      if (items[i] === last) continue;
      last = items[i];
      while (last >= firsts[t + 1]) t++;
      items[slots.count++] = slotOf(tables[t].handles[last - firsts[t]]);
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
    const all = this.sparseAll;
    const any = this.sparseAny;
    const none = this.sparseNone;
    for (let i = 0; i < all.length; i++) if (all[i].rowOf(slot) < 0) return false;
    for (let i = 0; i < none.length; i++) if (none[i].rowOf(slot) >= 0) return false;
    for (let i = 0; needsAny && i < any.length; i++) if (any[i].rowOf(slot) >= 0) return true;
    return !needsAny;
  }
}

export function membersOf(sets: readonly SparseSet[]): number {
  let members = 0;
  for (let i = 0; i < sets.length; i++) members += sets[i].table.length;
  return members;
}
