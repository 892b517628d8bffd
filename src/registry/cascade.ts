import type { Hooks } from "./hooks.ts";
import type { Links } from "./links.ts";
import type { Store } from "./store.ts";

/**
 * Despawns the entities in some slots, and those that die with them, under the lock. Every
 * `onRemove` hook runs before anything is removed, for sources before their targets.
 */
export function despawnWithAll(store: Store, links: Links, hooks: Hooks, slots: number[]): void {
  const doomed = new Set(slots), cascading = links.tables.filter((table) => table.relation.cascade);
  // A set visits what is added during its loop, so depth needs no stack.
  for (const slot of doomed) {
    for (const { incoming, sources } of cascading) {
      for (let link = incoming.first(slot); link !== 0; link = incoming.after(slot, link)) {
        doomed.add(sources[link]);
      }
    }
  }
  const order = [...doomed].reverse();
  for (const slot of order) {
    const table = store.tableOf(slot);
    if (table.guards !== 0) hooks.fire("onRemove", table.components, store.entityOf(slot));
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
    store.destroy(slot, store.tableOf(slot));
  }
}
