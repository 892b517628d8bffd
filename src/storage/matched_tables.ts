import type { Definition } from "../schema/component.ts";
import type { StoredTable } from "./table.ts";

/** The tables in which an entity can match some terms. Sparse terms may rule out some of their rows. */
export class MatchedTables {
  /** Those that are awake, in order of their sort keys. */
  tables: StoredTable[] = [];
  /** Whatever the registry has made for these terms, which lives for as long as they do. */
  query: object | undefined = undefined;
  /** By table index. */
  readonly #matched: boolean[] = [];
  declare readonly all: readonly Definition[];
  declare readonly any: readonly Definition[];
  declare readonly none: readonly Definition[];

  constructor(all: readonly Definition[], any: readonly Definition[], none: readonly Definition[]) {
    this.all = all;
    this.any = any;
    this.none = none;
  }

  /** The number of rows in the tables. */
  get size(): number {
    let size = 0;
    for (let i = 0; i < this.tables.length; i++) size += this.tables[i].length;
    return size;
  }

  /** Whether an entity matches that has just the terms for which `has` holds. */
  accepts(has: (term: Definition) => boolean): boolean {
    return this.all.every(has) && !this.none.some(has) &&
      (this.any.length === 0 || this.any.some(has));
  }

  admits(table: StoredTable): boolean {
    const mayHave = (term: Definition): boolean => term.sparse || table.includes(term);
    return this.all.every(mayHave) && !this.none.some((term) => table.includes(term)) &&
      (this.any.length === 0 || this.any.some(mayHave));
  }

  /** Takes in a table that has woken, if it matches. */
  offer(table: StoredTable): void {
    while (this.#matched.length < table.index) this.#matched.push(false);
    this.#matched[table.index] = this.admits(table);
    if (!this.#matched[table.index]) return;
    let low = 0;
    let high = this.tables.length;
    while (low < high) {
      const middle = (low + high) >>> 1;
      if (this.tables[middle].sortKey <= table.sortKey) low = middle + 1;
      else high = middle;
    }
    this.tables.splice(low, 0, table);
  }

  /** Whether it has a table that is awake. */
  includes(table: StoredTable): boolean {
    return this.#matched[table.index];
  }

  /** The tables that have rows now. */
  occupied(): StoredTable[] {
    return this.tables.filter((table) => table.length > 0);
  }
}
