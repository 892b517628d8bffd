import type { NumericArray } from "../../memory/numeric_type.ts";
import { resized } from "../../memory/resized.ts";
import type { Definition } from "../../schema/component.ts";
import type { Field } from "../../schema/field.ts";
import { ColumnLayout } from "../../storage/column_layout.ts";
import { PackedColumns } from "../../storage/packed_columns.ts";
import { lowestBit, wordsFor } from "../../storage/row_mask.ts";
import type { Selection } from "../../storage/selection.ts";
import type { StoredTable } from "../../storage/table.ts";
import { listDifferingRows } from "./differing_rows.ts";

/**
 * A table's handles and watched columns, as they were at the last poll. The copy has the table's row
 * numbers, but only the parts that have matches are ever compared or written.
 */
export class Shadow {
  readonly copy: PackedColumns;
  /** A bit for each row that was a match, and for each that is one now. */
  #before = new Int32Array(0);
  #now = new Int32Array(0);
  /** The words of each that have any bit, in order. */
  #wordsBefore: number[] = [];
  #wordsNow: number[] = [];
  /** The first row and the end of each series of words that have a bit in either. */
  readonly #ranges: number[] = [];
  /** Which of the watched components the table has. */
  readonly #shape: string;

  constructor(readonly table: StoredTable, watched: readonly Definition[]) {
    const present = watched.filter((component) => table.includes(component));
    this.copy = new PackedColumns(
      new ColumnLayout(present.flatMap((component) => component.fields)),
    );
    this.#shape = present.map(({ id }) => id).join();
  }

  get isEmpty(): boolean {
    return this.#wordsNow.length === 0;
  }

  wasMatch(row: number): boolean {
    return ((this.#before[row >> 5] >> row) & 1) === 1;
  }

  isMatch(row: number): boolean {
    return ((this.#now[row >> 5] >> row) & 1) === 1;
  }

  /** Starts a poll. `index` is the table's in the selection, or -1 if it has no match. */
  select(selection: Selection, index: number): void {
    [this.#before, this.#now] = [this.#now, this.#before];
    [this.#wordsBefore, this.#wordsNow] = [this.#wordsNow, this.#wordsBefore];
    const words = this.#wordsNow;
    while (words.length > 0) this.#now[words.pop()!] = 0;
    if (wordsFor(this.table.length) > this.#now.length) {
      this.#now = new Int32Array(wordsFor(this.table.capacity));
      this.#before = resized(this.#before, this.#now.length);
    }
    let row = index < 0 ? -1 : selection.next(index, 0);
    for (; row >= 0; row = selection.next(index, (row | 31) + 1)) {
      this.#now[row >> 5] = selection.bitsOf(index, row >> 5);
      words.push(row >> 5);
    }
    this.#findRanges();
  }

  /** The rows that have another match than they had, or that have one on only one side, in order. */
  replacedRows(): number[] {
    const rows = this.#suspects(this.table.handles, this.copy.handles);
    const ranges = this.#ranges;
    const swapped = rows.length;
    for (let i = 0; i < ranges.length; i += 2) {
      for (let word = ranges[i] >> 5; word < ranges[i + 1] >> 5; word++) {
        let bits = this.#before[word] ^ this.#now[word];
        for (; bits !== 0; bits &= bits - 1) rows.push(32 * word + lowestBit(bits));
      }
    }
    return rows[swapped] < rows[swapped - 1] ? rows.sort((a, b) => a - b) : rows;
  }

  /** The rows that have the same match and a new value. */
  rewrittenRows(): Set<number> {
    const { table, copy } = this;
    const rows = new Set<number>();
    for (const field of copy.fields) {
      for (const row of this.#suspects(table.column(field), copy.column(field))) {
        if (table.handles[row] === copy.handles[row] && this.#differs(field, row, this, row)) {
          rows.add(row);
        }
      }
    }
    return rows;
  }

  /** Whether a row of the table differs from what some shadow has for its entity. */
  differsFrom(row: number, old: Shadow, oldRow: number): boolean {
    return this.#shape !== old.#shape ||
      this.copy.fields.some((field) => this.#differs(field, row, old, oldRow));
  }

  update(): void {
    const { table, copy } = this;
    const ranges = this.#ranges;
    copy.setLength(Math.min(copy.length, table.length));
    if (copy.capacity > 4 * table.capacity) copy.resize(copy.length);
    copy.reserve(table.length - copy.length);
    copy.setLength(table.length);
    for (let i = 0; i < ranges.length && ranges[i] < table.length; i += 2) {
      const start = ranges[i];
      const end = Math.min(ranges[i + 1], table.length);
      copy.handles.set(table.handles.subarray(start, end), start);
      for (const field of copy.fields) {
        const column = table.column(field);
        copy.paste(
          field,
          start,
          Array.isArray(column) ? column.slice(start, end) : column.subarray(start, end),
        );
      }
    }
  }

  #findRanges(): void {
    const [before, now, ranges] = [this.#wordsBefore, this.#wordsNow, this.#ranges];
    ranges.length = 0;
    for (let b = 0, n = 0; b < before.length || n < now.length;) {
      const word = n === now.length || b < before.length && before[b] < now[n]
        ? before[b++]
        : now[n++];
      if (ranges.length > 0 && ranges[ranges.length - 1] >= 32 * word) {
        ranges[ranges.length - 1] = 32 * word + 32;
      } else ranges.push(32 * word, 32 * word + 32);
    }
  }

  /** The rows that are matches on both sides, and in which two columns may differ. */
  #suspects(now: NumericArray | unknown[], before: NumericArray | unknown[]): number[] {
    const common = Math.min(this.table.length, this.copy.length);
    const ranges = this.#ranges;
    const rows: number[] = [];
    if (Array.isArray(now)) {
      for (let i = 0; i < ranges.length; i += 2) {
        const end = Math.min(ranges[i + 1], common);
        for (let row = ranges[i]; row < end; row++) if (now[row] !== before[row]) rows.push(row);
      }
    } else listDifferingRows(now, before as NumericArray, ranges, common, rows);
    return rows.filter((row) => this.wasMatch(row) && this.isMatch(row));
  }

  #differs(field: Field, row: number, old: Shadow, oldRow: number): boolean {
    const now = this.table.read(field, row);
    const before = old.copy.read(field, oldRow);
    return now !== before && !Object.is(now, before);
  }
}
