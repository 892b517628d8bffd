import type { NumericArray } from "../memory/numeric_type.ts";
import {
  type CheckedPart,
  type Component,
  type Definition,
  definitionOf,
} from "../schema/component.ts";
import type { Entity, EntityArray } from "../schema/entity.ts";
import { type Term, termOf } from "../schema/relation.ts";
import type { Columns, Schema } from "../schema/schema.ts";
import type { Allotment } from "../wasm/allotment.ts";
import { PackedColumns } from "./packed_columns.ts";
import type { Route } from "./route.ts";

/** The entities that have the same components, as a table pass sees them. */
export interface Table {
  /** The number of rows. */
  readonly length: number;
  /** The handle in each row. Do not write to it. */
  readonly entities: Readonly<EntityArray>;
  /**
   * One array of exactly `length` items for each field, valid during this pass. Writes go straight
   * to the entities. Throws if the table lacks the component.
   */
  get<S extends Schema>(component: Component<S>): Columns<S>;
  /** Whether the table has a component or relation that the query leaves optional. */
  has(term: Term): boolean;
}

/** The inside of a {@linkcode Table}: the columns of one set of components, and its neighbours. */
export class StoredTable extends PackedColumns implements Table {
  /** What a handle's place calls this table. An empty table may trade it for another's. */
  label = 0;
  /** How many reasons there are to run user code as rows come or go. Only 0 takes the fast path. */
  guards = 0;
  /** By part id: the route to the table with those components, and to the one without. */
  readonly addRoutes: (Route<StoredTable> | undefined)[] = [undefined];
  readonly removeRoutes: (Route<StoredTable> | undefined)[] = [undefined];
  /** Sorts tables by content, so that their order does not depend on a registry's history. */
  declare readonly sortKey: string;
  /** This table as the argument list of a visitor. */
  readonly asArguments: readonly [Table] = [this];
  /** By field id: the whole column, spare rows too, once an accessor has asked for it. */
  readonly bound: (NumericArray | undefined)[] = [undefined];
  readonly #members: Uint8Array;
  /** Views of `#viewLength` rows by component id, kept so that a steady pass allocates nothing. */
  #views: (object | undefined)[] = [undefined];
  #entities: Float64Array | undefined;
  #viewLength = -1;
  declare readonly components: readonly Definition[];
  declare readonly index: number;

  /** `components` are in order of id, and `index` counts the registry's tables. */
  constructor(components: readonly Definition[], index: number, memory: Allotment) {
    super(components.flatMap((component) => component.fields), memory);
    this.components = components;
    this.index = index;
    this.label = index;
    this.guards = this.fields.filter((field) => field.create !== undefined).length;
    this.sortKey = components.map((component) => component.name).sort().join("\0");
    this.#members = new Uint8Array((components.at(-1)?.id ?? 0) + 1);
    for (const { id } of components) this.#members[id] = 1;
  }

  get entities(): EntityArray {
    if (this.#viewLength !== this.length) this.#dropViews();
    return (this.#entities ??= this.handles.subarray(0, this.length)) as EntityArray;
  }

  get<S extends Schema>(component: Component<S>): Columns<S> {
    const definition = definitionOf("get columns", component);
    if (this.#viewLength !== this.length) this.#dropViews();
    return (this.#views[definition.id] ?? this.#makeViews(definition)) as Columns<S>;
  }

  has(term: Term): boolean {
    return this.includes(termOf("check a table", term));
  }

  includes({ id }: Definition): boolean {
    return id < this.#members.length && this.#members[id] === 1;
  }

  entityAt(row: number): Entity {
    return this.handles[row] as Entity;
  }

  /** Writes the values that a part gives to a row. */
  writeValues(part: CheckedPart, row: number): void {
    this.write(part.given, part.values, row);
  }

  /** Writes the values that a part gives to every row from `start` on. */
  fillValues({ given, values }: CheckedPart, start: number): void {
    for (let i = 0; i < given.length; i++) this.fill(given[i], start, values[i]);
  }

  override resize(rows: number): void {
    super.resize(rows);
    this.bound.fill(undefined);
    this.#dropViews();
  }

  #dropViews(): void {
    this.#views.fill(undefined);
    this.#entities = undefined;
    this.#viewLength = this.length;
  }

  #makeViews(component: Definition): object {
    if (!this.includes(component)) throw missingColumns(component);
    const views = component.record();
    for (const field of component.fields) views[field.name] = this.column(field);
    return storeAt(this.#views, component.id, Object.freeze(views));
  }
}

export function missingColumns({ name }: Definition): Error {
  return new Error(
    `Cannot get the columns of ${name}: this table lacks it; add it to the query, or check table.has first`,
  );
}

/** `array[id] = value`, padding the gap, because V8 turns an array with a long gap into a map. */
export function storeAt<T>(array: (T | undefined)[], id: number, value: T): T {
  while (array.length < id) array.push(undefined);
  return array[id] = value;
}
