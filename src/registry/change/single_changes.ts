import { type CheckedPart, type Definition, NO_PART, partOf } from "../../schema/component.ts";
import type { Entity } from "../../schema/entity.ts";
import { merge } from "../../schema/prefab.ts";
import type { EntityRows } from "../../storage/entity_rows.ts";
import type { Route } from "../../storage/route.ts";
import type { StoredTable } from "../../storage/table.ts";
import { despawnWithAll } from "./cascade.ts";
import { freshObjects, type StoreObjects } from "./fresh_objects.ts";
import type { HookKind, Hooks } from "./hooks.ts";
import type { Links } from "./links.ts";
import type { Lock } from "./lock.ts";

/**
 * Changes to one entity. Each goes straight to the rows unless its table is guarded. They take and
 * return slots, because a handle past 2^31 would be boxed on its way through a call.
 */
export class SingleChanges {
  declare private readonly rows: EntityRows;
  declare private readonly lock: Lock;
  declare private readonly hooks: Hooks;
  declare private readonly links: Links;

  constructor(rows: EntityRows, lock: Lock, hooks: Hooks, links: Links) {
    this.hooks = hooks;
    this.links = links;
    this.rows = rows;
    this.lock = lock;
  }

  /** Returns the new slot, or 0 if it takes {@linkcode spawnGuarded}. */
  spawn(given: unknown): number {
    if (this.lock.depth !== 0) return 0;
    const rows = this.rows, part = partOf("spawn", given), table = rows.tables.spawning(part);
    return table.guards !== 0 ? 0 : rows.create(table, part);
  }

  /** The same as {@linkcode spawn} of the merged parts, without building that part. */
  spawnParts(...parts: unknown[]): number {
    if (this.lock.depth !== 0) return 0;
    const rows = this.rows;
    let table = rows.tables.root;
    for (let i = 0; i < parts.length; i++) {
      table = rows.tables.adding(table, partOf("spawn", parts[i])).to;
    }
    if (table.guards !== 0) return 0;
    const slot = rows.create(table, NO_PART);
    for (let i = 0; i < parts.length; i++) {
      table.writeValues(parts[i] as CheckedPart, table.length - 1);
    }
    return slot;
  }

  spawnGuarded(...parts: unknown[]): Entity {
    this.lock.check("spawn");
    return this.spawnAs(undefined, merge("spawn", parts));
  }

  /** Spawns into any table, with a handle that was reserved, or else with the next one. */
  spawnAs(reserved: Entity | undefined, part: CheckedPart): Entity {
    const rows = this.rows, table = rows.tables.spawning(part);
    return this.lock.hold(() => {
      let storeObjects: StoreObjects;
      try {
        storeObjects = freshObjects(table.fields, part, 1);
      } catch (error) {
        if (reserved !== undefined) rows.handles.forfeit(reserved);
        throw error;
      }
      if (reserved !== undefined) rows.handles.unreserve(reserved);
      const slot = rows.create(table, part);
      storeObjects(table, rows.rowOf(slot));
      if (table.guards !== 0) this.hooks.fire("onAdd", part.components, rows.entityOf(slot));
      return rows.entityOf(slot);
    });
  }

  despawn(slot: number): void {
    const table = this.rows.tableOf(slot);
    if (table.guards !== 0 || this.links.tables.length !== 0) this.#despawnGuarded(slot, table);
    else this.rows.destroy(slot, table);
  }

  add(slot: number, part: CheckedPart): void {
    const rows = this.rows, from = rows.tableOf(slot);
    const route = rows.tables.adding(from, part), to = route.to;
    if (to.guards !== 0) return this.#addGuarded(slot, part, route);
    if (to !== from) rows.move(slot, route);
    if (part.given.length !== 0) this.set(slot, part);
  }

  remove(slot: number, component: Definition): boolean {
    const rows = this.rows, from = rows.tableOf(slot);
    const route = rows.tables.removing(from, component);
    if (route.to === from) return false;
    if (from.guards !== 0) this.#removeGuarded(slot, component, route);
    else rows.move(slot, route);
    return true;
  }

  set(slot: number, part: CheckedPart): void {
    const table = this.rows.tableOf(slot);
    table.writeValues(part, this.rows.rowOf(slot));
    if (table.guards !== 0) this.#fire("onSet", part.components, slot);
  }

  clone(original: number): Entity {
    const rows = this.rows, table = rows.tableOf(original), slot = rows.create(table, NO_PART);
    const entity = rows.entityOf(slot);
    table.copyRow(rows.rowOf(original), rows.rowOf(slot), NO_PART);
    this.links.copy(original, slot);
    if (table.guards !== 0) this.#fire("onAdd", table.components, slot);
    return entity;
  }

  #fire(kind: HookKind, components: readonly Definition[], slot: number): void {
    this.lock.hold(() => this.hooks.fire(kind, components, this.rows.entityOf(slot)));
  }

  #despawnGuarded(slot: number, table: StoredTable): void {
    if (table.guards === 0 && !this.links.involve(slot)) this.rows.destroy(slot, table);
    else this.#despawnWithAll(slot);
  }

  /** Apart from its caller, which would otherwise allocate this closure's context on every call. */
  #despawnWithAll(slot: number): void {
    this.lock.hold(() => despawnWithAll(this.rows, this.links, this.hooks, [slot]));
  }

  #removeGuarded(slot: number, component: Definition, route: Route<StoredTable>): void {
    this.lock.hold(() => {
      this.hooks.fire("onRemove", component.components, this.rows.entityOf(slot));
      this.rows.move(slot, route);
    });
  }

  #addGuarded(slot: number, part: CheckedPart, route: Route<StoredTable>): void {
    const rows = this.rows, { from, to, added } = route;
    this.lock.hold(() => {
      const storeObjects = freshObjects(added, part, 1);
      if (to !== from) rows.move(slot, route);
      to.writeValues(part, rows.rowOf(slot));
      storeObjects(to, rows.rowOf(slot));
      this.hooks.fireAdded(part, from, [rows.entityOf(slot)]);
    });
  }
}
