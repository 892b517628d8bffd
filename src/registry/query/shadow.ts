import type { NumericArray } from "../../memory/numeric_type.ts";
import type { Definition } from "../../schema/component.ts";
import type { Field } from "../../schema/field.ts";
import { PackedColumns } from "../../storage/packed_columns.ts";
import type { StoredTable } from "../../storage/table.ts";

/** A table's handles and watched columns, as they were at the last poll. */
export class Shadow {
  readonly copy: PackedColumns;
  /** Which of the watched components the table has. */
  readonly #shape: string;

  constructor(readonly table: StoredTable, watched: readonly Definition[]) {
    const present = watched.filter((component) => table.includes(component));
    this.copy = new PackedColumns(present.flatMap((component) => component.fields), "plain");
    this.#shape = present.map(({ id }) => id).join();
  }

  /** The rows that have another entity than they had, or that only one side has. */
  replacedRows(): number[] {
    const { table, copy } = this, common = Math.min(table.length, copy.length);
    const rows = rowsThatMayDiffer(table.handles, copy.handles, common);
    for (let row = common; row < Math.max(table.length, copy.length); row++) rows.push(row);
    return rows;
  }

  /** The rows that have the same entity and a new value. */
  rewrittenRows(): Set<number> {
    const { table, copy } = this,
      common = Math.min(table.length, copy.length),
      rows = new Set<number>();
    for (const field of copy.fields) {
      const now = table.column(field), before = copy.column(field);
      const suspects = Array.isArray(now)
        ? [...now.keys()].filter((row) => row < common && now[row] !== before[row])
        : rowsThatMayDiffer(now, before as NumericArray, common);
      for (const row of suspects) {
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
    this.copy.setLength(0);
    if (this.copy.capacity > 4 * this.table.capacity) this.copy.resize(0);
    this.copy.append(this.table);
  }

  #differs(field: Field, row: number, old: Shadow, oldRow: number): boolean {
    const now = this.table.read(field, row), before = old.copy.read(field, oldRow);
    return now !== before && !Object.is(now, before);
  }
}

/** Compares two columns as 32-bit words, and lists the rows that have a word which differs. */
function rowsThatMayDiffer(a: NumericArray, b: NumericArray, length: number): number[] {
  // Every column has spare rows up to a multiple of 16 bytes.
  const width = a.BYTES_PER_ELEMENT,
    words = 4 * Math.ceil(length * width / 16),
    rows: number[] = [];
  const [x, y] = [a, b].map(({ buffer, byteOffset }) => new Int32Array(buffer, byteOffset, words));
  for (let word = 0; (word = nextDifference(x, y, word)) < words; word += 4) {
    const first = 4 * word / width | 0, end = Math.min(length, first + 16 / width | 0);
    for (let row = first; row < end; row++) {
      const low = row * width >> 2, high = (row + 1) * width - 1 >> 2;
      if (x[low] !== y[low] || x[high] !== y[high]) rows.push(row);
    }
  }
  return rows;
}

/** The start of the next four words that are not all equal. One test for four is the faster. */
function nextDifference(x: Int32Array, y: Int32Array, i: number): number {
  for (const end = x.length | 0; i < end; i = i + 4 | 0) {
    const low = x[i] ^ y[i] | x[i | 1] ^ y[i | 1], high = x[i | 2] ^ y[i | 2] | x[i | 3] ^ y[i | 3];
    if ((low | high) !== 0) break;
  }
  return i;
}
