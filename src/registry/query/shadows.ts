import type { Definition } from "../../schema/component.ts";
import type { Entity } from "../../schema/entity.ts";
import type { Selection } from "../../storage/selection.ts";
import type { StoredTable } from "../../storage/table.ts";
import { Shadow } from "./shadow.ts";

/** The shadows of the tables of a selection, between which an entity may move. */
export class Shadows {
  readonly #byTable = new Map<StoredTable, Shadow>();

  constructor(private readonly watched: readonly Definition[]) {}

  /** Compares a selection with the last, and remembers it. */
  poll(selection: Selection): Record<"added" | "removed" | "changed", Entity[]> {
    const shadows = this.#select(selection);
    const replaced = shadows.map((shadow) => shadow.replacedRows());
    // An entity that left one row and is found in another has only moved.
    const departed = new Map<Entity, { shadow: Shadow; row: number }>();
    shadows.forEach((shadow, i) => {
      for (const row of replaced[i]) {
        if (shadow.wasMatch(row)) departed.set(shadow.copy.handles[row] as Entity, { shadow, row });
      }
    });
    const added: Entity[] = [];
    const changed: Entity[] = [];
    const stale = shadows.filter((shadow, i) => {
      const { table } = shadow;
      const rewritten = shadow.rewrittenRows();
      for (const row of rewritten) changed.push(table.entityAt(row));
      for (const row of replaced[i]) {
        if (!shadow.isMatch(row)) continue;
        const entity = table.entityAt(row);
        const old = departed.get(entity);
        if (old === undefined) added.push(entity);
        else if (shadow.differsFrom(row, old.shadow, old.row)) changed.push(entity);
        departed.delete(entity);
      }
      return replaced[i].length + rewritten.size > 0;
    });
    for (const shadow of stale) shadow.update();
    for (const { table, isEmpty } of shadows) if (isEmpty) this.#byTable.delete(table);
    return { added, removed: [...departed.keys()], changed };
  }

  /** The shadows of the tables that have or had matches, in the order of passes. */
  #select(selection: Selection): Shadow[] {
    const indexes = new Map<StoredTable, number>();
    selection.tables.forEach((table, t) => {
      if (selection.countIn(t) === 0) return;
      indexes.set(table, t);
      if (!this.#byTable.has(table)) this.#byTable.set(table, new Shadow(table, this.watched));
    });
    const shadows = [...this.#byTable.values()].sort((a, b) => compareTables(a.table, b.table));
    for (const shadow of shadows) shadow.select(selection, indexes.get(shadow.table) ?? -1);
    return shadows;
  }
}

function compareTables(a: StoredTable, b: StoredTable): number {
  return +(a.sortKey > b.sortKey) - +(a.sortKey < b.sortKey);
}
