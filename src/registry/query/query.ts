import type { Component, Part } from "../../schema/component.ts";
import type { Entity } from "../../schema/entity.ts";
import type { Term } from "../../schema/relation.ts";
import type { Schema, View } from "../../schema/schema.ts";
import type { Table } from "../../storage/table.ts";

/** What an entity must have to match a query. A list that is absent or empty asks for nothing. */
export interface QueryTerms {
  /** It has every one of these. */
  readonly all?: readonly Term[];
  /** It has at least one of these. */
  readonly any?: readonly Term[];
  /** It has none of these. */
  readonly none?: readonly Term[];
}

/**
 * The entities that match some terms, always up to date. Tables come in an order fixed by their
 * components' names, and each table's entities in row order. A query of just one sparse component
 * has that component's own table.
 */
export interface Query extends Iterable<Entity> {
  /** The number of matches, in O(tables), and with sparse terms in O(their members) too. */
  readonly size: number;
  /** Whether the entity is alive and matches, in O(1). */
  has(entity: Entity): boolean;
  /** The first match, if there is one. */
  first(): Entity | undefined;
  /**
   * Visits each match with a live view of each component given, which the query must require, and
   * then the entity. It is a table pass: structural changes must go through `world.commands`.
   */
  each<const C extends readonly Component[]>(
    components: C,
    visit: (...row: [...{ [I in keyof C]: View<C[I]["schema"]> }, entity: Entity]) => void,
  ): void;
  /**
   * Visits each table that has rows. Inside it values can be read and written, but structural
   * changes must go through `world.commands`. It refuses a query that mixes sparse terms with others.
   */
  forEachTable(visit: (table: Table) => void): void;
  /**
   * Like `for (const entity of query)`, visits once each entity that matched at the start and still
   * does at its turn. Any change is allowed inside.
   */
  forEach(visit: (entity: Entity) => void): void;
  /** Calls `hook` after an entity starts to match, by any route. It is otherwise like `world.onAdd`. */
  onEnter(hook: (entity: Entity) => void): () => void;
  /** The same before an entity stops matching, while it can still be read as it was. */
  onExit(hook: (entity: Entity) => void): () => void;
  /** `world.add` for every match, a table at a time. */
  addToAll(part: Part): void;
  /** `world.remove` for every match, a table at a time. Returns how many had the component. */
  removeFromAll(component: Component): number;
  /** Despawns every match, a table at a time, and returns how many there were. */
  despawnAll(): number;
  /** Stably sorts the rows of each table. Handles follow their entities. */
  sort(compare: (a: Entity, b: Entity) => number): void;
  /** Stably sorts the rows of each table by a field, ascending, with `NaN` last. */
  sortBy<S extends Schema>(component: Component<S>, field: keyof S & string): void;
  /** Stably moves the rows that pass `test` to the front of each table, and returns how many did. */
  partition(test: (entity: Entity) => boolean): number;
}
