import type { EntityRows } from "../../storage/entity_rows.ts";
import type { LinkTable } from "../../storage/link_table.ts";
import { once, sourcesFirst } from "../../storage/link_walks.ts";
import type { StoredTable } from "../../storage/table.ts";
import type { Events } from "./events.ts";
import type { Hooks } from "./hooks.ts";

/** What a cascade needs of a registry's links. */
interface Linked {
  readonly tables: readonly LinkTable[];
  cut(table: LinkTable, link: number): void;
  tellAllFrom(kind: "onUnlink", source: number): void;
  dropAllFrom(source: number): void;
}

/**
 * Despawns entities that have links, and those that die with them, under the lock. Every hook of
 * theirs fires before anything is removed, for sources before their targets.
 */
export class Cascade {
  readonly #cascading: readonly LinkTable[];
  readonly #isUntold = once();

  constructor(
    private readonly rows: EntityRows,
    private readonly links: Linked,
    private readonly hooks: Hooks,
    private readonly events: Events,
  ) {
    this.#cascading = links.tables.filter(({ relation }) => relation.cascade);
  }

  despawnOne(root: number): void {
    const doomed = new Set<number>();
    const order = sourcesFirst(this.#cascading, root, once(doomed), []);
    this.tellEach(order);
    this.#freeSurvivors(order, doomed);
    for (const slot of order) {
      this.links.dropAllFrom(slot);
      this.rows.despawn(slot);
    }
  }

  /** Fires the hooks of an entity and of those that die with it, but of none twice. */
  tell(root: number): void {
    if (this.hooks.count === 0) return;
    this.tellEach(sourcesFirst(this.#cascading, root, this.#isUntold, []));
  }

  tellEach(dying: readonly number[]): void {
    for (const slot of this.hooks.count > 0 ? dying : []) {
      this.events.dying(slot);
      this.links.tellAllFrom("onUnlink", slot);
    }
  }

  /**
   * Removes some roots and every other entity of some tables, whose hooks have fired. Both lists are in
   * the order of passes, and the roots include each tied entity of the tables. The entities go last
   * first, each after those that die with it, which fixes the handles that later spawns get.
   */
  despawn(roots: readonly number[], tables: readonly StoredTable[]): void {
    const { rows, links } = this;
    const doomed = new Set<number>();
    const enters = once(doomed);
    const order: number[] = [];
    // By root: where in `order` its part ends.
    const ends = new Int32Array(roots.length);
    for (let n = roots.length - 1; n >= 0; n--) {
      ends[n] = sourcesFirst(this.#cascading, roots[n], enters, order).length;
    }
    this.#freeSurvivors(order, doomed);
    // The rows of a table that is emptied need not move.
    const emptied = new Set(tables);
    let removed = 0;
    const removeUpTo = (end: number): void => {
      for (; removed < end; removed++) {
        const slot = order[removed];
        links.dropAllFrom(slot);
        rows.untie(slot);
        if (emptied.has(rows.tableOf(slot))) rows.handles.release(slot);
        else rows.destroy(slot, rows.tableOf(slot));
      }
    };
    let next = roots.length - 1;
    for (const table of tables.toReversed()) {
      for (; next >= 0 && rows.tableOf(roots[next]) === table; next--) {
        const row = rows.rowOf(roots[next]);
        const later = table.length - row - 1;
        if (later > 0) rows.handles.releaseRows(table.handles.subarray(row + 1), later);
        table.setLength(row);
        removeUpTo(ends[next]);
      }
      rows.destroyAll(table);
    }
    removeUpTo(order.length);
  }

  /** Cuts the links to the doomed from the entities that live on. */
  #freeSurvivors(order: readonly number[], doomed: ReadonlySet<number>): void {
    for (const table of this.links.tables) {
      if (table.relation.cascade) continue;
      for (const slot of order) {
        for (const link of table.incoming.list(slot)) {
          if (!doomed.has(table.sources[link])) this.links.cut(table, link);
        }
      }
    }
  }
}
