import type { EntityRows } from "../../storage/entity_rows.ts";
import type { LinkTable } from "../../storage/link_table.ts";
import type { Events } from "./events.ts";

/** What a cascade needs of a registry's links. */
interface Linked {
  readonly tables: readonly LinkTable[];
  cut(table: LinkTable, link: number): void;
}

/**
 * Despawns the entities in some slots, and those that die with them, under the lock. Every
 * hook of theirs runs before anything is removed, for sources before their targets.
 */
export function despawnWithAll(
  rows: EntityRows,
  links: Linked,
  events: Events,
  slots: Iterable<number>,
): void {
  const cascading = links.tables.filter((table) => table.relation.cascade);
  const doomed = new Set<number>(), order: number[] = [];
  // Depth first, with no recursion. A negated slot comes off the stack after all of its sources.
  for (const stack = [...slots]; stack.length > 0;) {
    const slot = stack.pop()!;
    if (slot < 0) order.push(-slot);
    if (slot < 0 || doomed.has(slot)) continue;
    doomed.add(slot);
    stack.push(-slot);
    for (const { incoming, sources } of cascading) {
      for (let link = incoming.first(slot); link !== 0; link = incoming.after(slot, link)) {
        stack.push(sources[link]);
      }
    }
  }
  for (const slot of order) {
    events.dying(slot);
    for (const table of links.tables) {
      const { outgoing } = table;
      for (let link = outgoing.first(slot); link !== 0; link = outgoing.after(slot, link)) {
        events.link("onUnlink", table, link);
      }
    }
  }
  for (const table of links.tables) {
    if (table.relation.cascade) continue;
    for (const slot of order) {
      for (const link of table.incoming.list(slot)) {
        if (!doomed.has(table.sources[link])) links.cut(table, link);
      }
    }
  }
  for (const slot of order) {
    for (const table of links.tables) {
      for (let link: number; (link = table.outgoing.first(slot)) !== 0;) table.remove(link);
    }
    rows.untie(slot);
    rows.destroy(slot, rows.tableOf(slot));
  }
}
