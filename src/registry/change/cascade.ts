import type { EntityRows } from "../../storage/entity_rows.ts";
import { slotOf } from "../../storage/handles.ts";
import type { LinkTable } from "../../storage/link_table.ts";
import { once, sourcesFirst } from "../../storage/link_walks.ts";
import { ON_DESPAWN, type StoredTable } from "../../storage/table.ts";
import type { Events } from "./events.ts";
import type { Hooks } from "./hooks.ts";

/** What a cascade needs of a registry's links. */
interface Linked {
  readonly tables: readonly LinkTable[];
  cut(table: LinkTable, link: number): void;
  tellAllFrom(kind: "onUnlink", source: number): void;
  dropAllFrom(source: number): void;
}

type VisitRows = (table: StoredTable, start: number, end: number) => void;

/**
 * Despawns entities that have links, and those that die with them, under the lock. Every hook of
 * theirs fires before anything is removed, for sources before their targets.
 */
export class Cascade {
  readonly #cascading: readonly LinkTable[];

  constructor(
    private readonly rows: EntityRows,
    private readonly links: Linked,
    private readonly hooks: Hooks,
    private readonly events: Events,
  ) {
    this.#cascading = links.tables.filter(({ relation }) => relation.cascade);
  }

  /**
   * Despawns some roots and every other entity of some tables. Both lists are in the order of passes, and
   * the roots include each tied entity of the tables. The entities go last first, each after those that
   * die with it. That order fixes the handles of later spawns, on which recorded games rely.
   */
  despawn(roots: ArrayLike<number>, tables: readonly StoredTable[]): void {
    const { rows, links, events } = this;
    const doomed = new Set<number>();
    const enters = once(doomed);
    const order: number[] = [];
    // By root: where in `order` its part ends.
    const ends: number[] = new Array(roots.length);
    for (let n = roots.length - 1; n >= 0; n--) {
      ends[n] = sourcesFirst(this.#cascading, roots[n], enters, order).length;
    }
    /** Goes through the entities in their order: those of `order` singly, and the rows between them in series. */
    const inTurn = (visit: (slot: number) => void, visitRows: VisitRows): void => {
      let done = 0;
      let next = roots.length - 1;
      for (const table of tables.toReversed()) {
        let end = table.length;
        for (; next >= 0 && rows.tableOf(roots[next]) === table; next--) {
          const row = rows.rowOf(roots[next]);
          if (row + 1 < end) visitRows(table, row + 1, end);
          end = row;
          while (done < ends[next]) visit(order[done++]);
        }
        visitRows(table, 0, end);
      }
      while (done < order.length) visit(order[done++]);
    };
    if (this.hooks.count > 0) {
      inTurn((slot) => this.tell(slot), (table, start, end) => {
        for (let row = end - 1; row >= start && (table.guards & ON_DESPAWN) !== 0; row--) {
          events.dying(slotOf(table.handles[row]));
        }
      });
    }
    this.#freeSurvivors(order, doomed);
    // The rows of a table that is emptied need not move.
    const emptied = new Set(tables);
    inTurn((slot) => {
      links.dropAllFrom(slot);
      rows.untie(slot);
      if (emptied.size > 0 && emptied.has(rows.tableOf(slot))) rows.handles.release(slot);
      else rows.destroy(slot, rows.tableOf(slot));
    }, ({ handles }, start, end) => rows.handles.releaseRows(handles.subarray(start), end - start));
    for (const table of tables) table.setLength(0);
  }

  /** Fires the hooks of one entity that dies. */
  tell(slot: number): void {
    this.events.dying(slot);
    this.links.tellAllFrom("onUnlink", slot);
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
