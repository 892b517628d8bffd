import { wrongType } from "../collections/refusal.ts";
import { resized } from "../collections/resized.ts";
import { type Component, type Definition, definitionOf } from "./component.ts";
import type { Entity } from "./entity.ts";
import type { Field } from "./field.ts";
import { slotOf } from "./handles.ts";
import { LiveQuery, type Query } from "./query.ts";
import type { Archetype } from "./table.ts";

/** What has happened to a query's matches between two polls. No entity is in two lists. */
export interface WatcherChanges {
  /** Entities that match now and did not. */
  readonly added: Entity[];
  /** Entities that matched and no longer do. They may be dead. */
  readonly removed: Entity[];
  /** Entities that matched both times, and have gained, lost or changed a watched component. */
  readonly changed: Entity[];
}

/** Remembers what a table's rows held, by slot, so that a row which only moves is no change. */
class Memory {
  #numbers = new Float64Array(0);
  readonly #refs: unknown[] = [];

  /** Takes in a column, and sets `differs` for each row whose value is new. */
  updateNumbers(values: Float64Array, slots: Int32Array, rows: number, differs: Uint8Array): void {
    const old = this.#numbers;
    for (let row = 0; row < rows; row++) {
      const before = old[slots[row]], now = values[row];
      if (before === now || before !== before && now !== now) continue;
      old[slots[row]] = now;
      differs[row] = 1;
    }
  }

  updateRefs(values: unknown[], slots: Int32Array, differs: Uint8Array): void {
    for (let row = 0; row < values.length; row++) {
      if (Object.is(this.#refs[slots[row]], values[row])) continue;
      this.#refs[slots[row]] = values[row];
      differs[row] = 1;
    }
  }

  forget(slot: number): void {
    if (slot < this.#refs.length) this.#refs[slot] = undefined;
  }

  fit(slots: number, field: Field): void {
    if (field.width !== 0) this.#numbers = resized(this.#numbers, slots);
    else while (this.#refs.length < slots) this.#refs.push(undefined);
  }
}

/**
 * Finds what has changed by comparing values, so it sees raw column writes too, and costs nothing
 * between polls. Objects are compared by identity. It keeps 8 bytes a slot for each watched field.
 *
 * @example
 * ```ts
 * import { component, Registry, Watcher } from "@denizen/denizen";
 *
 * const Health = component("Health", { hp: "i32" });
 * const world = new Registry(), hero = world.spawn(Health);
 * const watcher = new Watcher(world.query(Health), [Health]);
 * watcher.poll().added; // [hero]
 * world.field(Health, "hp").set(hero, 5);
 * watcher.poll().changed; // [hero]
 * ```
 */
export class Watcher {
  readonly #query: LiveQuery;
  readonly #watched: readonly Definition[];
  readonly #memories = new Map<Field, Memory>();
  /** By slot: the handle that matched at the last poll, and which watched components it had. */
  #handles = new Float64Array(0);
  #shapes = new Int32Array(0);
  readonly #shapeIds = new Map<string, number>();
  /** The handles that matched at the last poll, from 0 to `#count`. */
  #matches = new Float64Array(0);
  #count = 0;
  /** By row of the table in hand. */
  #slots = new Int32Array(0);
  #values = new Float64Array(0);
  #differs = new Uint8Array(0);

  /** Watches the matches of a query, and the values that they have of some components. */
  constructor(query: Query, components: readonly Component[] = []) {
    if (!(query instanceof LiveQuery)) throw wrongType("watch", "a query", query);
    if (!Array.isArray(components)) throw wrongType("watch", "an array of components", components);
    this.#query = query;
    this.#watched = components.map((component) => definitionOf("watch", component));
    for (const { fields } of this.#watched) {
      for (const field of fields) this.#memories.set(field, new Memory());
    }
  }

  /** The changes since the last poll, in O(matches × fields). The first reports all as added. */
  poll(): WatcherChanges {
    const { selection, core } = this.#query, size = selection.size;
    const changes: WatcherChanges = { added: [], removed: [], changed: [] };
    this.#fit(core.store.handles.slots + 1, size);
    for (const table of selection.tables) if (table.length > 0) this.#compare(table, changes);
    // Those that stayed are the matches less the added, so a count tells whether any has left.
    if (size - changes.added.length < this.#count) this.#findRemoved(changes.removed);
    this.#count = 0;
    for (const table of selection.occupied()) {
      this.#matches.set(table.entities, this.#count);
      this.#count += table.length;
    }
    return changes;
  }

  #compare(table: Archetype, { added, changed }: WatcherChanges): void {
    const rows = table.length, slots = this.#slots, differs = this.#differs.fill(0, 0, rows);
    const { handles } = table,
      known = this.#handles,
      shapes = this.#shapes,
      shape = this.#shapeOf(table);
    for (let row = 0; row < rows; row++) slots[row] = slotOf(handles[row]);
    for (const [field, memory] of this.#memories) {
      if (!table.hasField(field)) continue;
      const column = table.column(field);
      if (Array.isArray(column)) memory.updateRefs(column, slots, differs);
      else {
        // Widened, so that the comparing loop sees one kind of array whatever the field's type.
        this.#values.set(column);
        memory.updateNumbers(this.#values, slots, rows, differs);
      }
    }
    for (let row = 0; row < rows; row++) {
      const slot = slots[row], entity = handles[row] as Entity;
      if (known[slot] !== entity) added.push(entity);
      else if (differs[row] !== 0 || shapes[slot] !== shape) changed.push(entity);
      else continue;
      known[slot] = entity;
      shapes[slot] = shape;
    }
  }

  #findRemoved(removed: Entity[]): void {
    for (let i = 0; i < this.#count; i++) {
      const entity = this.#matches[i] as Entity, slot = slotOf(entity);
      if (this.#query.has(entity)) continue;
      removed.push(entity);
      if (this.#handles[slot] !== entity) continue;
      this.#handles[slot] = 0;
      for (const memory of this.#memories.values()) memory.forget(slot);
    }
  }

  #shapeOf(table: Archetype): number {
    const key = this.#watched.map((component) => Number(table.includes(component))).join("");
    if (!this.#shapeIds.has(key)) this.#shapeIds.set(key, this.#shapeIds.size);
    return this.#shapeIds.get(key)!;
  }

  #fit(slots: number, rows: number): void {
    if (slots > this.#handles.length) {
      this.#handles = resized(this.#handles, slots += slots >> 2);
      this.#shapes = resized(this.#shapes, slots);
      for (const [field, memory] of this.#memories) memory.fit(slots, field);
    }
    if (rows > this.#matches.length) {
      this.#matches = resized(this.#matches, rows += rows >> 2);
      this.#slots = new Int32Array(rows);
      this.#values = new Float64Array(rows);
      this.#differs = new Uint8Array(rows);
    }
  }
}
