import type { Definition } from "../schema/component.ts";
import type { StoredTable } from "./table.ts";

/** The tables that match a query's terms, kept in order of their sort keys. */
export class MatchedTables {
  readonly tables: StoredTable[] = [];
  /** By table index. */
  readonly #matched: boolean[] = [];
  declare readonly all: readonly Definition[];
  declare readonly any: readonly Definition[];
  declare readonly none: readonly Definition[];

  constructor(
    all: readonly Definition[],
    any: readonly Definition[],
    none: readonly Definition[],
  ) {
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

  /** Takes in the registry's next table if it matches. */
  offer(table: StoredTable): void {
    const has = (component: Definition): boolean => table.includes(component);
    const matches = this.all.every(has) && !this.none.some(has) &&
      (this.any.length === 0 || this.any.some(has));
    this.#matched.push(matches);
    if (!matches) return;
    let low = 0, high = this.tables.length;
    while (low < high) {
      const middle = (low + high) >>> 1;
      if (this.tables[middle].sortKey <= table.sortKey) low = middle + 1;
      else high = middle;
    }
    this.tables.splice(low, 0, table);
  }

  includes(table: StoredTable): boolean {
    return this.#matched[table.index];
  }

  /** The tables that have rows now. */
  occupied(): StoredTable[] {
    return this.tables.filter((table) => table.length > 0);
  }
}
