import type { EntityRows } from "../../storage/entity_rows.ts";
import type { Hooks } from "./hooks.ts";
import type { Links } from "./links.ts";

/**
 * Despawns the entities in some slots, and those that die with them, under the lock. Every
 * `onRemove` hook runs before anything is removed, for sources before their targets.
 */
export function despawnWithAll(
  rows: EntityRows,
  links: Links,
  hooks: Hooks,
  slots: number[],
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
    const table = rows.tableOf(slot);
    if (table.guards !== 0) hooks.fire("onRemove", table.components, rows.entityOf(slot));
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
    rows.destroy(slot, rows.tableOf(slot));
  }
}
