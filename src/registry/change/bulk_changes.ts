import { wrongNumber } from "../../errors/refusal.ts";
import type { Bundle, Definition } from "../../schema/component.ts";
import type { EntityArray } from "../../schema/entity.ts";
import type { Store } from "../../storage/entity_rows.ts";
import { slotOf } from "../../storage/handles.ts";
import type { Selection } from "../../storage/matched_tables.ts";
import { despawnWithAll } from "./cascade.ts";
import { freshObjects } from "./fresh_objects.ts";
import type { Hooks } from "./hooks.ts";
import type { Links } from "./links.ts";
import type { Lock } from "./lock.ts";

/** Changes to whole tables, made a column at a time. */
export class BulkChanges {
  constructor(
    private readonly store: Store,
    private readonly lock: Lock,
    private readonly hooks: Hooks,
    private readonly links: Links,
  ) {}

  spawn(count: number, bundle: Bundle): EntityArray {
    if (!Number.isInteger(count) || count < 0) {
      throw wrongNumber("spawnMany", "a count of 0 or more", count);
    }
    const store = this.store, table = store.tables.adding(store.tables.root, bundle).to;
    store.handles.prepare(count);
    return this.lock.hold(() => {
      const storeObjects = freshObjects(table.fields, bundle, count);
      const start = store.createMany(table, count);
      table.fillValues(bundle, start);
      storeObjects(table, start);
      const entities = table.handles.slice(start, table.length) as EntityArray;
      this.hooks.fireForEach("onAdd", bundle.components, entities);
      return entities;
    });
  }

  add(selection: Selection, bundle: Bundle): void {
    const { store, store: { tables } } = this;
    this.lock.hold(() => {
      const moves = selection.occupied().map((from) => {
        const { to, added } = tables.adding(from, bundle);
        const storeObjects = freshObjects(added, bundle, from.length);
        return { from, to, storeObjects, entities: to.guards === 0 ? [] : from.entities.slice() };
      });
      for (const { from, to, storeObjects } of moves) {
        const start = from === to ? 0 : to.length;
        if (from !== to) store.moveAll(from, to);
        to.fillValues(bundle, start);
        storeObjects(to, start);
      }
      for (const { from, entities } of moves) {
        if (entities.length > 0) this.hooks.fireAdded(bundle, from, entities);
      }
    });
  }

  remove(selection: Selection, component: Definition): number {
    const store = this.store,
      tables = selection.occupied().filter((table) => table.includes(component));
    const removed = tables.reduce((rows, table) => rows + table.length, 0);
    this.lock.hold(() => {
      for (const table of tables) {
        if (table.guards !== 0) this.hooks.fireForEach("onRemove", [component], table.entities);
      }
      for (const table of tables) store.moveAll(table, store.tables.removing(table, component).to);
    });
    return removed;
  }

  despawn(selection: Selection): number {
    const { store, links, hooks } = this, size = selection.size, tables = selection.occupied();
    this.lock.hold(() => {
      if (links.tables.some((table) => table.size > 0)) {
        const slots = tables.flatMap((table) => Array.from(table.entities, slotOf));
        return despawnWithAll(store, links, hooks, slots);
      }
      for (const table of tables) {
        if (table.guards !== 0) hooks.fireForEach("onRemove", table.components, table.entities);
      }
      for (const table of tables) store.destroyAll(table);
    });
    return size;
  }
}
