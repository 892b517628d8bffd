import { type CheckedPart, type Definition, NO_PART, partOf } from "../../schema/component.ts";
import type { Entity } from "../../schema/entity.ts";
import type { EntityRows } from "../../storage/entity_rows.ts";
import type { StoredTable } from "../../storage/table.ts";
import type { GuardedChanges } from "./guarded_changes.ts";
import type { Lock } from "./lock.ts";

// The bits of a table's guards. They are repeated here, as V8 folds only a module's own constants.
const ON_SPAWN = 1;
const ON_DESPAWN = 2;

/**
 * Changes to one entity. Each goes straight to the rows unless user code has to run. They take and
 * return slots, because a handle past 2^31 would be boxed on its way through a call.
 */
export class SingleChanges {
  declare private readonly rows: EntityRows;
  declare private readonly lock: Lock;
  declare private readonly guarded: GuardedChanges;

  constructor(rows: EntityRows, lock: Lock, guarded: GuardedChanges) {
    this.rows = rows;
    this.lock = lock;
    this.guarded = guarded;
  }

  /** Returns the new slot, or 0 if it takes {@linkcode spawnSlowly}. */
  spawn(given: unknown): number {
    const { rows } = this;
    const part = partOf("spawn", given);
    const table = rows.tables.shortcuts[part.id & 63];
    if (this.lock.depth !== 0 || table.spawnId !== part.id) return 0;
    const slot = rows.create(table);
    if (part.valueCount !== 0) table.write(part.given, part.values, table.length - 1);
    return slot;
  }

  /** The same as {@linkcode spawn} of the merged parts, without building that part. */
  spawnParts(...parts: unknown[]): number {
    if (this.lock.depth !== 0) return 0;
    const table = this.plainTable(parts);
    return table === undefined ? 0 : this.#create(table, parts as CheckedPart[]);
  }

  spawnSlowly(...parts: unknown[]): Entity {
    const { rows, rows: { tables } } = this;
    this.lock.check("spawn");
    const table = parts.length > 1 ? undefined : this.plainTable(parts);
    for (let i = 0; i < parts.length; i++) partOf("spawn", parts[i]);
    if (table === undefined) return this.guarded.spawn(parts as CheckedPart[], undefined);
    const { id } = parts[0] as CheckedPart ?? NO_PART;
    table.spawnId = id;
    tables.shortcuts[id & 63] = table;
    return rows.entityOf(this.#create(table, parts as CheckedPart[]));
  }

  /** Spawns with a handle that was reserved. */
  spawnReserved(entity: Entity, parts: readonly CheckedPart[]): void {
    const table = this.plainTable(parts);
    if (table === undefined) return void this.guarded.spawn(parts, entity);
    this.rows.handles.unreserve(entity);
    this.#create(table, parts);
  }

  despawn(slot: number): void {
    const rows = this.rows;
    const table = rows.tableOf(slot);
    if ((table.guards & ON_DESPAWN) !== 0 || rows.isTied(slot)) this.guarded.despawn(slot);
    else rows.destroy(slot, table);
  }

  add(slot: number, part: CheckedPart): void {
    if (part.sparseCount !== 0) return this.#addSparse(slot, part);
    const rows = this.rows;
    const { routes } = rows.tableOf(slot);
    const key = part.id << 1;
    const route = routes[key & (routes.length - 1)];
    if (route?.key === key && route.simple && part.valueCount === 0) {
      route.shift(rows.handles, slot);
    } else this.guarded.move(slot, part, true);
  }

  remove(slot: number, component: Definition): boolean {
    if (component.sparse) return this.#removeSparse(slot, component);
    const rows = this.rows;
    const { routes } = rows.tableOf(slot);
    const key = (component.id << 1) | 1;
    const route = routes[key & (routes.length - 1)];
    if (route?.key !== key || !route.simple) return this.guarded.move(slot, component, false);
    route.shift(rows.handles, slot);
    return true;
  }

  #addSparse(slot: number, part: CheckedPart): void {
    const set = this.rows.sparseSetOf(part);
    if (set === undefined || set.guarded || part.sparseParts[0].given.length !== 0) {
      this.guarded.move(slot, part, true);
    } else this.rows.addSparse(slot, set);
  }

  #removeSparse(slot: number, component: Definition): boolean {
    const set = this.rows.sparseSetOf(component);
    return set === undefined || set.guarded
      ? this.guarded.move(slot, component, false)
      : set.remove(slot);
  }

  /** The table for some parts, unless spawning them takes more than a row in it. */
  plainTable(parts: readonly unknown[]): StoredTable | undefined {
    const { tables } = this.rows;
    let table = tables.root;
    for (let i = 0; i < parts.length; i++) {
      const part = partOf("spawn", parts[i]);
      if (part.sparseCount !== 0) return undefined;
      table = tables.adding(table, part).to;
    }
    return (table.guards & ON_SPAWN) === 0 ? table : undefined;
  }

  #create(table: StoredTable, parts: readonly CheckedPart[]): number {
    const slot = this.rows.create(table);
    for (let i = 0; i < parts.length; i++) {
      if (parts[i].valueCount !== 0) table.writeValues(parts[i], table.length - 1);
    }
    return slot;
  }
}
