import {
  adviceFor,
  assign,
  type Component,
  type Definition,
  definitionOf,
  type Given,
} from "../schema/component.ts";
import type { Entity, EntityArray } from "../schema/entity.ts";
import { type Term, termOf } from "../schema/relation.ts";
import type { Columns, Schema } from "../schema/schema.ts";
import type { Allotment } from "../wasm/allotment.ts";
import { ColumnLayout } from "./column_layout.ts";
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

/** What a table tells the registry's graph of them. */
export interface TableOwner {
  readonly memory: Allotment;
  /** Goes up when a column that was bound moves, or its label does. */
  version: number;
  /** Goes up when any table moves, or its label does. */
  moves: number;
  /** Goes up with the work that is done. */
  clock: number;
  wake(table: StoredTable): void;
}

/** Reasons for user code to run, as bits of a table's `guards`. */
export const ON_SPAWN = 1;
export const ON_DESPAWN = 2;

/** The id of no part. */
export const NO_ID = 0x3fffffff;

const NO_ROUTES: (Route<StoredTable> | undefined)[] = [undefined];

/** The inside of a {@linkcode Table}: the columns of one set of components, and its neighbours. */
export class StoredTable extends PackedColumns implements Table {
  /** What a handle's place calls this table. An empty table may trade it for another's. */
  label = 0;
  /** Tells it from the registry's other tables of the moment. */
  index = 0;
  /** Its place in the list that was last sorted by. */
  rank = 0;
  /** All of them are set until it has been reviewed, which leaves its `observers`. */
  guards: number = ON_SPAWN | ON_DESPAWN;
  observers: readonly object[] | undefined = undefined;
  /** The id of a part whose spawn takes no more than a row here, once one has been met. */
  spawnId: number = NO_ID;
  /** The capacity, but 0 while it sleeps, so that the one test before a new row also wakes it. */
  limit = 0;
  /** When it fell asleep, by its graph's clock, or -1 if it is awake and so in its queries' lists. */
  sleptAt = -1;
  /** The routes that leave it, each at its key modulo the length, which is a power of two. */
  routes: (Route<StoredTable> | undefined)[] = NO_ROUTES;
  /** The routes that end here. */
  readonly arrivals: Route<StoredTable>[] = [];
  /** This table as the argument list of a visitor. */
  readonly asArguments: readonly [StoredTable] = [this];
  /** Whether an accessor may hold one of its columns. */
  bound = false;
  /** A bit for each component's id, sixteen to an item. */
  readonly #members: number[] = [];
  /** Components, each followed by views of `#viewLength` rows, so that a steady pass allocates nothing. */
  #views: object[] = [];
  #entities: Float64Array | undefined;
  #viewLength = -1;
  #sortKey: string | undefined;
  declare readonly components: readonly Definition[];
  declare private readonly owner: TableOwner | undefined;

  /** `components` are in order of id. Without an `owner`, it is a table of no registry. */
  constructor(components: readonly Definition[], owner?: TableOwner, layout?: ColumnLayout) {
    super(
      layout ?? new ColumnLayout(components.flatMap((component) => component.fields)),
      owner?.memory,
    );
    this.components = components;
    this.owner = owner;
    for (const { id } of components) {
      while (this.#members.length <= id >> 4) this.#members.push(0);
      this.#members[id >> 4] |= 1 << (id & 15);
    }
  }

  /** Sorts tables by content, so that their order does not depend on a registry's history. */
  get sortKey(): string {
    return this.#sortKey ??= [
      ...this.components.map(({ name }) => name).sort(),
      // Namesakes go by the order of their definitions.
      "",
      ...this.components.map(({ id }) => 1e9 + id),
    ].join("\0");
  }

  get entities(): EntityArray {
    if (this.#viewLength !== this.length) this.#dropViews();
    this.region.seen = true;
    this.#entities ??= this.handleColumn();
    return this.#entities as EntityArray;
  }

  get<S extends Schema>(component: Component<S>): Columns<S> {
    const definition = definitionOf("get columns", component);
    if (this.#viewLength !== this.length) this.#dropViews();
    const views = this.#views;
    for (let i = 0; i < views.length; i += 2) {
      if (views[i] === definition) return views[i + 1] as Columns<S>;
    }
    return this.#makeViews(definition) as Columns<S>;
  }

  has(term: Term): boolean {
    const definition = termOf("check a table", term);
    if (this.includes(definition)) return true;
    if (definition.sparse || this.components[0]?.sparse) {
      throw missingColumns(definition, this.components);
    }
    return false;
  }

  includes({ id }: Definition): boolean {
    const members = this.#members;
    return id >> 4 < members.length && ((members[id >> 4] >> (id & 15)) & 1) === 1;
  }

  entityAt(row: number): Entity {
    return this.handles[row] as Entity;
  }

  /** Writes the values that a part gives to a row. */
  writeValues(part: Given, row: number): void {
    this.write(part.given, part.values, row);
  }

  override reserve(count: number): void {
    if (this.sleptAt >= 0) this.owner!.wake(this);
    super.reserve(count);
    this.limit = this.capacity;
  }

  override resize(rows: number, move?: boolean): void {
    super.resize(rows, move);
    if (this.owner !== undefined) {
      this.owner.clock += rows;
      this.owner.moves++;
    }
    if (this.sleptAt < 0) this.limit = this.capacity;
    if (this.bound) this.owner!.version++;
    this.bound = false;
    this.#dropViews();
  }

  #dropViews(): void {
    if (this.#views.length > 0) this.#views = [];
    this.#entities = undefined;
    this.#viewLength = this.length;
  }

  #makeViews(component: Definition): object {
    if (!this.includes(component)) throw missingColumns(component, this.components);
    const views = {};
    this.region.seen = true;
    for (const field of component.fields) assign(views, field.name, this.column(field));
    this.#views.push(component, Object.freeze(views));
    return views;
  }
}

export function missingColumns(component: Definition, present: readonly Definition[]): Error {
  const advice = component.sparse || present[0]?.sparse
    ? "a sparse component is kept apart from all others, so use query.each or world.has"
    : "add it to the query, or check table.has first";
  return new Error(
    `Cannot get the columns of ${component.name}: this table lacks it; ${
      adviceFor(component, present, advice)
    }`,
  );
}

/** `array[id] = value`, padding the gap, because V8 turns an array with a long gap into a map. */
export function storeAt<T>(array: (T | undefined)[], id: number, value: T): T {
  while (array.length < id) array.push(undefined);
  array[id] = value;
  return value;
}
