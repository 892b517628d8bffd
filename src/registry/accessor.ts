import type { Definition } from "./component.ts";
import type { Entity } from "./entity.ts";
import type { Field } from "./field.ts";
import type { Store } from "./store.ts";

/**
 * Reads and writes one field of any entity in O(1), with no allocation. It stays valid for as long
 * as its registry. Both calls throw if the entity is dead or lacks the component.
 */
export interface Accessor<T> {
  /** The entity's value. */
  get(entity: Entity): T;
  /** Stores a value unchecked, as a typed array would, and fires no hook. */
  set(entity: Entity, value: T): void;
}

/** An accessor for a field of any kind. */
export class FieldAccessor implements Accessor<unknown> {
  declare readonly store: Store;
  declare readonly component: Definition;
  declare readonly field: Field;

  constructor(store: Store, component: Definition, field: Field) {
    this.store = store;
    this.component = component;
    this.field = field;
  }

  get(entity: Entity): unknown {
    const store = this.store, slot = store.locateWith("get", entity, this.component);
    return store.tableOf(slot).read(this.field, store.rowOf(slot));
  }

  set(entity: Entity, value: unknown): void {
    const store = this.store, slot = store.locateWith("set", entity, this.component);
    const stored = this.field.kind === "string" ? String(value) : value;
    store.tableOf(slot).write(this.field, store.rowOf(slot), stored);
  }
}

/** A class of its own for numbers, whose result V8 would box if it could also be a string. */
class NumberAccessor extends FieldAccessor {
  override get(entity: Entity): number {
    const { store, field } = this, slot = store.locateWith("get", entity, this.component);
    const table = store.tableOf(slot);
    const index = table.ordinals[field.id] * table.stride + store.rowOf(slot);
    return table.readNumber(field.storage!, index);
  }

  override set(entity: Entity, value: number): void {
    const { store, field } = this, slot = store.locateWith("set", entity, this.component);
    const table = store.tableOf(slot);
    const index = table.ordinals[field.id] * table.stride + store.rowOf(slot);
    table.writeNumber(field.storage!, index, value);
  }
}

export function createAccessor(store: Store, component: Definition, field: Field): FieldAccessor {
  const isNumber = field.width !== 0 && field.kind !== "bool";
  return new (isNumber ? NumberAccessor : FieldAccessor)(store, component, field);
}
