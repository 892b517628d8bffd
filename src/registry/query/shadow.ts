import type { NumericArray } from "../../memory/numeric_type.ts";
import type { Definition } from "../../schema/component.ts";
import type { Field } from "../../schema/field.ts";
import { ColumnLayout } from "../../storage/column_layout.ts";
import { PackedColumns } from "../../storage/packed_columns.ts";
import type { StoredTable } from "../../storage/table.ts";

/** A table's handles and watched columns, as they were at the last poll. */
export class Shadow {
  readonly copy: PackedColumns;
  /** Which of the watched components the table has. */
  readonly #shape: string;

  constructor(readonly table: StoredTable, watched: readonly Definition[]) {
    const present = watched.filter((component) => table.includes(component));
    this.copy = new PackedColumns(
      new ColumnLayout(present.flatMap((component) => component.fields)),
    );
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

/** Columns are compared a block at a time. Each has spare rows up to a whole block. */
const BLOCK_BYTES = 16;
const WORD_BYTES = 4;

/** Compares two columns as 32-bit words, and lists the rows that have a word which differs. */
function rowsThatMayDiffer(a: NumericArray, b: NumericArray, length: number): number[] {
  const width = a.BYTES_PER_ELEMENT, rowsInBlock = BLOCK_BYTES / width, rows: number[] = [];
  const blocks = Math.ceil(length / rowsInBlock), words = blocks * (BLOCK_BYTES / WORD_BYTES);
  const [x, y] = [a, b].map(({ buffer, byteOffset }) => new Int32Array(buffer, byteOffset, words));
  const wordAt = (byte: number): number => byte >> 2;
  for (let block = nextBlock(x, y, 0); block < blocks; block = nextBlock(x, y, block + 1)) {
    const first = block * rowsInBlock, end = Math.min(length, first + rowsInBlock);
    for (let row = first; row < end; row++) {
      const low = wordAt(row * width), high = wordAt((row + 1) * width - 1);
      if (x[low] !== y[low] || x[high] !== y[high]) rows.push(row);
    }
  }
  return rows;
}

/** The next block that differs, or the number of blocks. One test for its four words is faster. */
function nextBlock(x: Int32Array, y: Int32Array, block: number): number {
  // `| 0` and `| 1` in place of additions spare V8 its checks for overflow.
  let i = block << 2;
  for (const end = x.length | 0; i < end; i = (i + 4) | 0) {
    const low = (x[i] ^ y[i]) | (x[i | 1] ^ y[i | 1]);
    const high = (x[i | 2] ^ y[i | 2]) | (x[i | 3] ^ y[i | 3]);
    if ((low | high) !== 0) break;
  }
  return i >> 2;
}
