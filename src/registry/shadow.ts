import type { NumericArray } from "../collections/numeric_type.ts";
import { ColumnStore } from "./column_store.ts";
import type { Definition } from "./component.ts";
import type { Field } from "./field.ts";
import type { Archetype } from "./table.ts";

/** A table's handles and watched columns, as they were at the last poll. */
export class Shadow {
  readonly copy: ColumnStore;
  /** Which of the watched components the table has. */
  readonly #shape: string;

  constructor(readonly table: Archetype, watched: readonly Definition[]) {
    const present = watched.filter((component) => table.includes(component));
    this.copy = new ColumnStore(present.flatMap((component) => component.fields), "plain");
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

/** Compares two columns eight bytes at a time, and lists the rows of the words that differ. */
function rowsThatMayDiffer(a: NumericArray, b: NumericArray, length: number): number[] {
  const perWord = 8 / a.BYTES_PER_ELEMENT, words = Math.ceil(length / perWord), rows: number[] = [];
  const [x, y] = [a, b].map(({ buffer, byteOffset }) =>
    new BigInt64Array(buffer, byteOffset, words)
  );
  for (let word = 0; (word = nextDifference(x, y, word)) < words; word++) {
    for (let row = word * perWord; row < Math.min(length, (word + 1) * perWord); row++) {
      rows.push(row);
    }
  }
  return rows;
}

function nextDifference(x: BigInt64Array, y: BigInt64Array, from: number): number {
  while (from < x.length && x[from] === y[from]) from++;
  return from;
}
