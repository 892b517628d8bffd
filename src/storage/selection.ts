// Which rows of a query's tables are matches. Without sparse terms all of them are. Otherwise a mask
// has a bit for each row, and each table's bits start a word of their own:
//
//   tables   [ 40 rows          ][ 5 rows ]
//   mask     [ word 0 | word 1  ][ word 2 ]      row r is bit r % 32 of the table's word r / 32
//
// The mask is made from the members of the sparse terms, so a tag that few have costs little.

import { slotOf } from "./handles.ts";
import { type Matches, membersOf } from "./matches.ts";
import { lowestBit, RowMask, wordsFor } from "./row_mask.ts";
import type { SparseSet } from "./sparse_set.ts";
import type { StoredTable } from "./table.ts";

/** Testing a row costs about as much as marking this many members of a sparse set. */
const TEST_COST = 4;
const NO_TABLES: readonly StoredTable[] = [];

/** The matches of a query as they are now. It is good until the next structural change. */
export class Selection {
  /** In the order of passes. The methods take a table by its index here. */
  tables: readonly StoredTable[] = NO_TABLES;
  masked = false;
  readonly mask: RowMask = new RowMask();
  /** By table, with a mask: its first word, and the number of its matches. */
  #firstWords = new Int32Array(0);
  #counts = new Int32Array(0);
  /** By label: the table's index plus one, while a mask is being made. Otherwise 0. */
  #indexes = new Int32Array(0);

  /** The number of matches. */
  get size(): number {
    let size = 0;
    for (let t = 0; t < this.tables.length; t++) size += this.countIn(t);
    return size;
  }

  /** Selects in the order of passes, which for one sparse term alone is that of its own table. */
  select(matches: Matches): this {
    const { tables } = matches;
    if (tables === undefined) return this.selectInTables(matches);
    this.tables = tables;
    this.masked = false;
    return this;
  }

  /** Selects among the ordinary tables, whatever the terms. */
  selectInTables(matches: Matches): this {
    this.tables = matches.matched.tables;
    this.masked = !matches.whole;
    if (this.masked) this.#makeMask(matches);
    return this;
  }

  /** Selects in a sparse component's own table the rows of the entities that `matches` has. */
  selectMembers(set: SparseSet, matches: Matches, matching: Selection): this {
    this.tables = set.table.asArguments;
    this.masked = true;
    this.#layOut();
    if (set.table.length <= matching.size) {
      this.#fill(0);
      this.#keepMatches(0, matches);
      return this;
    }
    for (let t = 0; t < matching.tables.length; t++) {
      const { handles } = matching.tables[t];
      for (let row = matching.next(t, 0); row >= 0; row = matching.next(t, row + 1)) {
        const member = set.rowOf(slotOf(handles[row]));
        if (member >= 0) this.#counts[0] += this.mask.add(member);
      }
    }
    return this;
  }

  /** Lets go of the tables. */
  release(): void {
    this.tables = NO_TABLES;
  }

  countIn(table: number): number {
    return this.masked ? this.#counts[table] : this.tables[table].length;
  }

  /** Where a table's bits start in the mask. */
  firstWordOf(table: number): number {
    return this.#firstWords[table];
  }

  /** A bit for each match among the 32 rows of a table's nth word. */
  bitsOf(table: number, n: number): number {
    if (this.masked) return this.mask.words[this.#firstWords[table] + n];
    const rows = this.tables[table].length - 32 * n;
    return rows >= 32 ? -1 : ~(-1 << rows);
  }

  /** The first match of a table from a row on, or -1. */
  next(table: number, row: number): number {
    const { length } = this.tables[table];
    if (row >= length) return -1;
    if (!this.masked) return row;
    const { mask } = this;
    const first = this.#firstWords[table];
    const end = first + wordsFor(length);
    const word = mask.words[first + (row >> 5)] & (-1 << row);
    if (word !== 0) return (row & ~31) + lowestBit(word);
    const at = mask.nextWord(first + (row >> 5) + 1, end);
    return at === end ? -1 : 32 * (at - first) + lowestBit(mask.words[at]);
  }

  /** Writes to `rows`, from `at` on, `count` matches of a table, of which the first is `row`. */
  listRows(table: number, row: number, count: number, rows: Int32Array, at: number): void {
    const end = at + count;
    if (!this.masked) {
      for (; at < end; at++) rows[at] = row++;
      return;
    }
    const { mask } = this;
    const first = this.#firstWords[table];
    for (let n = first + (row >> 5), kept = -1 << row; at < end; kept = -1) {
      const start = 32 * (n - first);
      let word = mask.words[n] & kept;
      if (word === -1 && at + 32 <= end) {
        for (let i = 0; i < 32; i++) rows[at++] = start + i;
      } else {
        for (; word !== 0 && at < end; word &= word - 1) rows[at++] = start + lowestBit(word);
      }
      if (at < end) n = mask.nextWord(n + 1, mask.words.length);
    }
  }

  #makeMask(matches: Matches): void {
    const { tables } = this;
    const { rarest, sparseAll, sparseAny, sparseNone } = matches;
    const rows = this.#layOut();
    // An entity can only match by being in the rarest of `all`, or in one of `any` that it needs.
    let members = rarest?.table.length ?? membersOf(sparseAny);
    members += membersOf(sparseNone);
    // Marking those members is the cheaper way, unless they far outnumber the rows.
    const byMembers = members <= TEST_COST * rows;
    const labels = matches.rows.tables.byLabel.length;
    if (labels > this.#indexes.length) this.#indexes = new Int32Array(2 * labels);
    for (let t = 0; t < tables.length; t++) {
      this.#indexes[tables[t].label] = t + 1;
      if (!byMembers || rarest === undefined && !matches.needsAny(tables[t])) this.#fill(t);
    }
    if (byMembers) {
      if (rarest !== undefined) this.#mark(rarest, matches, true);
      else for (let i = 0; i < sparseAny.length; i++) this.#mark(sparseAny[i], matches, true);
      for (let i = 0; i < sparseNone.length; i++) this.#mark(sparseNone[i], matches, false);
    }
    // Only the rarest of `all` was marked, so with a second such term each marked row is tested.
    const exact = byMembers && (rarest === undefined || sparseAll.length + sparseAny.length === 1);
    for (let t = 0; t < tables.length; t++) {
      this.#indexes[tables[t].label] = 0;
      if (!exact) this.#keepMatches(t, matches);
    }
  }

  /** Gives each table its words, with no bit set, and returns the number of rows. */
  #layOut(): number {
    const { tables } = this;
    if (tables.length > this.#counts.length) {
      this.#counts = new Int32Array(2 * tables.length);
      this.#firstWords = new Int32Array(2 * tables.length);
    }
    let words = 0;
    let rows = 0;
    for (let t = 0; t < tables.length; t++) {
      this.#firstWords[t] = words;
      this.#counts[t] = 0;
      words += wordsFor(tables[t].length);
      rows += tables[t].length;
    }
    this.mask.reset(words);
    return rows;
  }

  #fill(table: number): void {
    const { length } = this.tables[table];
    this.mask.fill(this.#firstWords[table], length);
    this.#counts[table] = length;
  }

  /** Takes the row of each member of a set in, or leaves it out. */
  #mark({ table: { handles, length } }: SparseSet, matches: Matches, matching: boolean): void {
    const { rows } = matches;
    const { mask } = this;
    const indexes = this.#indexes;
    const firstWords = this.#firstWords;
    const counts = this.#counts;
    for (let member = 0; member < length; member++) {
      const slot = slotOf(handles[member]);
      const table = indexes[rows.labelOf(slot)] - 1;
      if (table < 0) continue;
      const bit = ((firstWords[table] << 5) + rows.rowOf(slot)) | 0;
      counts[table] += matching ? mask.add(bit) : 0 - mask.remove(bit);
    }
  }

  #keepMatches(table: number, matches: Matches): void {
    const { handles } = this.tables[table];
    for (let row = this.next(table, 0); row >= 0; row = this.next(table, row + 1)) {
      if (matches.has(slotOf(handles[row]))) continue;
      this.#counts[table] -= this.mask.remove(32 * this.#firstWords[table] + row);
    }
  }
}
