import { type Bundle, bundleOf, type Definition } from "../../schema/component.ts";
import type { Entity } from "../../schema/entity.ts";
import { merge } from "../../schema/prefab.ts";
import type { Store } from "../../storage/entity_rows.ts";
import type { Route } from "../../storage/route.ts";
import type { Archetype } from "../../storage/table.ts";
import { despawnWithAll } from "./cascade.ts";
import { freshObjects, type StoreObjects } from "./fresh_objects.ts";
import type { HookKind, Hooks } from "./hooks.ts";
import type { Links } from "./links.ts";
import type { Lock } from "./lock.ts";

/**
 * Changes to one entity. Each goes straight to the store unless its table is guarded. They take and
 * return slots, because a handle past 2^31 would be boxed on its way through a call.
 */
export class Changes {
  declare private readonly store: Store;
  declare private readonly lock: Lock;
  declare private readonly hooks: Hooks;
  declare private readonly links: Links;

  constructor(store: Store, lock: Lock, hooks: Hooks, links: Links) {
    this.hooks = hooks;
    this.links = links;
    this.store = store;
    this.lock = lock;
  }

  /** Returns the new slot, or 0 if it takes {@linkcode spawnGuarded}. */
  spawn(bundle: Bundle): number {
    const store = this.store, table = store.tables.adding(store.tables.root, bundle).to;
    if (table.guards !== 0) return 0;
    const slot = store.create(table);
    if (bundle.given.length !== 0) table.writeValues(bundle, table.length - 1);
    return slot;
  }

  /** The same as {@linkcode spawn} of the merged parts, without building that bundle. */
  spawnParts(...parts: unknown[]): number {
    const store = this.store;
    let table = store.tables.root;
    for (let i = 0; i < parts.length; i++) {
      table = store.tables.adding(table, bundleOf("spawn", parts[i])).to;
    }
    if (table.guards !== 0) return 0;
    const slot = store.create(table);
    for (let i = 0; i < parts.length; i++) table.writeValues(parts[i] as Bundle, table.length - 1);
    return slot;
  }

  spawnGuarded(...parts: unknown[]): Entity {
    return this.spawnAs(undefined, merge("spawn", parts));
  }

  /** Spawns into any table, with a handle that was reserved, or else with the next one. */
  spawnAs(reserved: Entity | undefined, bundle: Bundle): Entity {
    const store = this.store, table = store.tables.adding(store.tables.root, bundle).to;
    return this.lock.hold(() => {
      let storeObjects: StoreObjects;
      try {
        storeObjects = freshObjects(table.fields, bundle, 1);
      } catch (error) {
        if (reserved !== undefined) store.handles.forfeit(reserved);
        throw error;
      }
      if (reserved !== undefined) store.handles.unreserve(reserved);
      const slot = store.create(table), row = store.rowOf(slot);
      table.writeValues(bundle, row);
      storeObjects(table, row);
      if (table.guards !== 0) this.hooks.fire("onAdd", bundle.components, store.entityOf(slot));
      return store.entityOf(slot);
    });
  }

  despawn(slot: number): void {
    const table = this.store.tableOf(slot);
    if (table.guards !== 0 || this.links.tables.length !== 0) this.#despawnGuarded(slot, table);
    else this.store.destroy(slot, table);
  }

  add(slot: number, bundle: Bundle): void {
    const store = this.store, from = store.tableOf(slot);
    const route = store.tables.adding(from, bundle), to = route.to;
    if (to.guards !== 0) return this.#addGuarded(slot, bundle, route);
    if (to !== from) store.move(slot, route);
    if (bundle.given.length !== 0) this.set(slot, bundle);
  }

  remove(slot: number, component: Definition): boolean {
    const store = this.store, from = store.tableOf(slot);
    const route = store.tables.removing(from, component);
    if (route.to === from) return false;
    if (from.guards !== 0) this.#removeGuarded(slot, component, route);
    else store.move(slot, route);
    return true;
  }

  set(slot: number, bundle: Bundle): void {
    const table = this.store.tableOf(slot);
    table.writeValues(bundle, this.store.rowOf(slot));
    if (table.guards !== 0) this.#fire("onSet", bundle.components, slot);
  }

  clone(original: number): Entity {
    const store = this.store, table = store.tableOf(original), slot = store.create(table);
    const entity = store.entityOf(slot);
    table.copyRow(store.rowOf(original), store.rowOf(slot));
    this.links.copy(original, slot);
    if (table.guards !== 0) this.#fire("onAdd", table.components, slot);
    return entity;
  }

  #fire(kind: HookKind, components: readonly Definition[], slot: number): void {
    this.lock.hold(() => this.hooks.fire(kind, components, this.store.entityOf(slot)));
  }

  #despawnGuarded(slot: number, table: Archetype): void {
    if (table.guards === 0 && !this.links.involve(slot)) this.store.destroy(slot, table);
    else this.#despawnWithAll(slot);
  }

  /** Apart from its caller, which would otherwise allocate this closure's context on every call. */
  #despawnWithAll(slot: number): void {
    this.lock.hold(() => despawnWithAll(this.store, this.links, this.hooks, [slot]));
  }

  #removeGuarded(slot: number, component: Definition, route: Route<Archetype>): void {
    this.lock.hold(() => {
      this.hooks.fire("onRemove", component.components, this.store.entityOf(slot));
      this.store.move(slot, route);
    });
  }

  #addGuarded(slot: number, bundle: Bundle, route: Route<Archetype>): void {
    const store = this.store, { from, to, added } = route;
    this.lock.hold(() => {
      const storeObjects = freshObjects(added, bundle, 1);
      if (to !== from) store.move(slot, route);
      to.writeValues(bundle, store.rowOf(slot));
      storeObjects(to, store.rowOf(slot));
      this.hooks.fireAdded(bundle, from, [store.entityOf(slot)]);
    });
  }
}
