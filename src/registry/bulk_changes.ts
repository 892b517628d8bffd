import { wrongNumber } from "../collections/refusal.ts";
import type { Bundle, Definition } from "./component.ts";
import type { EntityArray } from "./entity.ts";
import { freshObjects } from "./fresh_objects.ts";
import type { Lock } from "./lock.ts";
import type { Selection } from "./selection.ts";
import type { Store } from "./store.ts";

/** Changes to whole tables, made a column at a time. */
export class BulkChanges {
  constructor(private readonly store: Store, private readonly lock: Lock) {}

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
      return table.handles.slice(start, table.length) as EntityArray;
    });
  }

  add(selection: Selection, bundle: Bundle): void {
    const { store, store: { tables } } = this;
    this.lock.hold(() => {
      const moves = selection.occupied().map((from) => {
        const { to, added } = tables.adding(from, bundle);
        return { from, to, storeObjects: freshObjects(added, bundle, from.length) };
      });
      for (const { from, to, storeObjects } of moves) {
        const start = from === to ? 0 : to.length;
        if (from !== to) store.moveAll(from, to);
        to.fillValues(bundle, start);
        storeObjects(to, start);
      }
    });
  }

  remove(selection: Selection, component: Definition): number {
    const store = this.store;
    let removed = 0;
    for (const table of selection.occupied()) {
      if (!table.includes(component)) continue;
      removed += table.length;
      store.moveAll(table, store.tables.removing(table, component).to);
    }
    return removed;
  }

  despawn(selection: Selection): number {
    const size = selection.size;
    for (const table of selection.occupied()) this.store.destroyAll(table);
    return size;
  }
}
