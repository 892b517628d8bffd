import type { NumericArray } from "../memory/numeric_type.ts";
import type { Definition } from "../schema/component.ts";
import type { Entity } from "../schema/entity.ts";
import type { Field } from "../schema/field.ts";
import type { EntityRows } from "../storage/entity_rows.ts";
import { storeAt } from "../storage/table.ts";

/**
 * Reads and writes one field of any entity in O(1), with no allocation. It stays valid for as long
 * as its registry. Both calls throw if the entity is dead or lacks the component.
 */
export interface Accessor<T> {
  /** The entity's value. */
  get(entity: Entity): T;
  /** Stores a value and fires no hook. A number is not checked, as in a typed array. */
  set(entity: Entity, value: T): void;
}

/** What the accessors for every kind of field share. */
export abstract class FieldAccessor {
  declare readonly rows: EntityRows;
  declare readonly component: Definition;
  declare readonly field: Field;
  /** By label: the column, for as long as the tables stay at a version. It saves a quarter of a read. */
  #columns: (NumericArray | undefined)[] = [undefined];
  #version = 0;

  constructor(rows: EntityRows, component: Definition, field: Field) {
    this.rows = rows;
    this.component = component;
    this.field = field;
  }

  /** The numeric column for the entity in a slot, unless it is dead or has not been bound yet. */
  protected column(slot: number): NumericArray | undefined {
    const { rows } = this;
    const label = rows.labelOf(slot);
    const columns = this.#columns;
    return slot !== 0 && this.#version === rows.tables.version && label < columns.length
      ? columns[label]
      : undefined;
  }

  protected bind(action: string, entity: Entity): NumericArray {
    const { rows } = this;
    const table = rows.tableOf(this.locate(action, entity));
    if (this.#version !== rows.tables.version) this.#columns = [undefined];
    this.#version = rows.tables.version;
    table.bound = true;
    const column = table.column(this.field, table.capacity) as NumericArray;
    return storeAt(this.#columns, table.label, column);
  }

  protected locate(action: string, entity: Entity): number {
    return this.rows.locateWith(action, entity, this.component);
  }
}

// The two number classes are alike on purpose: V8 keeps a site fast for four kinds of array only.

class WideAccessor extends FieldAccessor implements Accessor<number> {
  get(entity: Entity): number {
    const slot = this.rows.handles.find(entity);
    return (this.column(slot) ?? this.bind("get", entity))[this.rows.rowOf(slot)];
  }

  set(entity: Entity, value: number): void {
    const slot = this.rows.handles.find(entity);
    (this.column(slot) ?? this.bind("set", entity))[this.rows.rowOf(slot)] = value;
  }
}

class NarrowAccessor extends FieldAccessor implements Accessor<number | boolean> {
  get(entity: Entity): number | boolean {
    const slot = this.rows.handles.find(entity);
    const value = (this.column(slot) ?? this.bind("get", entity))[this.rows.rowOf(slot)];
    return this.field.kind === "bool" ? value !== 0 : value;
  }

  set(entity: Entity, value: number | boolean): void {
    const slot = this.rows.handles.find(entity);
    (this.column(slot) ?? this.bind("set", entity))[this.rows.rowOf(slot)] = +value;
  }
}

class NameAccessor extends FieldAccessor implements Accessor<string> {
  get(entity: Entity): string {
    const slot = this.rows.handles.find(entity);
    return this.field.nameAt(
      (this.column(slot) ?? this.bind("get", entity))[this.rows.rowOf(slot)],
    );
  }

  set(entity: Entity, name: string): void {
    const slot = this.rows.handles.find(entity);
    const column = this.column(slot) ?? this.bind("set", entity);
    column[this.rows.rowOf(slot)] = this.field.indexOf(name);
  }
}

/** For strings and objects, and for the fields of a sparse component. */
class GeneralAccessor extends FieldAccessor implements Accessor<unknown> {
  readonly #fields = [this.field];
  readonly #values: unknown[] = [undefined];

  get(entity: Entity): unknown {
    return this.rows.read(this.locate("get", entity), this.component, this.field);
  }

  set(entity: Entity, value: unknown): void {
    const stored = this.field.unchecked(value);
    const slot = this.locate("set", entity);
    this.#values[0] = stored;
    this.rows.write(slot, this.component, this.#fields, this.#values);
    this.#values[0] = undefined;
  }
}

export function createAccessor(
  rows: EntityRows,
  owner: Definition,
  field: Field,
): Accessor<unknown> {
  if (field.width === 0 || owner.sparse) return new GeneralAccessor(rows, owner, field);
  if (field.kind === "oneOf") return new NameAccessor(rows, owner, field);
  const Class = field.width < 4 ? NarrowAccessor : WideAccessor;
  return new Class(rows, owner, field);
}
