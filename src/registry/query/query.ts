import { checkFunction, checkOptions, wrongType } from "../../errors/refusal.ts";
import {
  type Component,
  type Definition,
  definitionOf,
  type Part,
  partOf,
  refuseExtra,
} from "../../schema/component.ts";
import type { Entity } from "../../schema/entity.ts";
import { type Term, termOf } from "../../schema/relation.ts";
import type { Schema } from "../../schema/schema.ts";
import type { MatchedTables } from "../../storage/matched_tables.ts";
import { reorder, rowsByField, sortedRows } from "../../storage/row_order.ts";
import type { StoredTable, Table } from "../../storage/table.ts";
import type { Internals } from "../internals.ts";
import { EntityLoop, isMatch } from "./entity_loop.ts";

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
 * components' names, and each table's entities in row order.
 */
export interface Query extends Iterable<Entity> {
  /** The number of matches, in O(tables). */
  readonly size: number;
  /** Whether the entity is alive and matches, in O(1). */
  has(entity: Entity): boolean;
  /** The first match, if there is one. */
  first(): Entity | undefined;
  /**
   * The fast pass: visits each table that has rows. Inside it values can be read and written, but
   * structural changes must go through `world.commands`.
   */
  forEachTable(visit: (table: Table) => void): void;
  /**
   * Like `for (const entity of query)`, visits once each entity that matched at the start and still
   * does at its turn. Any change is allowed inside.
   */
  forEach(visit: (entity: Entity) => void): void;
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

/** The inside of a {@linkcode Query}. */
export class LiveQuery implements Query {
  declare readonly internals: Internals;
  declare readonly matched: MatchedTables;

  constructor(internals: Internals, matched: MatchedTables) {
    this.internals = internals;
    this.matched = matched;
  }

  get size(): number {
    return this.matched.size;
  }

  has(entity: Entity): boolean {
    return isMatch(this.internals.rows, this.matched, entity);
  }

  first(): Entity | undefined {
    return this.matched.tables.find((table) => table.length > 0)?.entityAt(0);
  }

  forEachTable(visit: (table: Table) => void): void {
    checkFunction("forEachTable", visit);
    const lock = this.internals.lock, tables = this.matched.tables;
    // `lock.hold`, spelled out because its closure would be an allocation.
    lock.depth++;
    try {
      for (let i = 0; i < tables.length; i++) {
        // Not a plain call: V8 would inline the visitor, and inside a `try` its loops run slower.
        if (tables[i].length !== 0) Reflect.apply(visit, undefined, tables[i].asArguments);
      }
    } catch (error) {
      lock.depth--;
      lock.abandon(error);
    }
    lock.depth--;
    lock.settle();
  }

  forEach(visit: (entity: Entity) => void): void {
    checkFunction("forEach", visit);
    for (const entity of this) visit(entity);
  }

  [Symbol.iterator](): Iterator<Entity> {
    return new EntityLoop(this.internals.rows, this.matched, this.internals.loopBuffer);
  }

  addToAll(part: Part, extra?: unknown): void {
    if (extra !== undefined) refuseExtra("addToAll");
    this.internals.lock.check("addToAll");
    this.internals.bulk.add(this.matched, partOf("addToAll", part));
  }

  removeFromAll(component: Component, extra?: unknown): number {
    if (extra !== undefined) refuseExtra("removeFromAll");
    this.internals.lock.check("removeFromAll");
    return this.internals.bulk.remove(this.matched, definitionOf("removeFromAll", component));
  }

  despawnAll(): number {
    this.internals.lock.check("despawnAll");
    return this.internals.bulk.despawn(this.matched);
  }

  sort(compare: (a: Entity, b: Entity) => number): void {
    checkFunction("sort", compare);
    this.#reorder(
      "sort",
      (table) => sortedRows(table, (a, b) => compare(table.entityAt(a), table.entityAt(b))),
    );
  }

  sortBy(component: Component, name: string): void {
    const definition = definitionOf("sortBy", component), field = definition.field("sortBy", name);
    if (field.kind === "object") {
      throw new TypeError(`Cannot sortBy ${field.path}: objects have no order; use sort(compare)`);
    }
    this.#reorder("sortBy", (table) => {
      if (table.includes(definition)) return rowsByField(table, field);
      throw new Error(`Cannot sortBy ${field.path}: some matches lack it; add it to the query`);
    });
  }

  partition(test: (entity: Entity) => boolean): number {
    checkFunction("partition", test);
    let passed = 0;
    this.#reorder("partition", (table) => {
      const front: number[] = [], back: number[] = [];
      for (let row = 0; row < table.length; row++) {
        (test(table.entityAt(row)) ? front : back).push(row);
      }
      passed += front.length;
      return front.concat(back);
    });
    return passed;
  }

  /** Refuses an action on a component that a match might lack. */
  require(action: string, component: Definition): void {
    const { all, any } = this.matched;
    for (let i = 0; i < all.length; i++) if (all[i] === component) return;
    if (any.length === 1 && any[0] === component) return;
    throw new TypeError(
      `Cannot ${action}: the query does not require ${component.name}; add it to the query`,
    );
  }

  /** Every order is worked out before any row moves, so a callback that throws changes nothing. */
  #reorder(call: string, orderOf: (table: StoredTable) => number[]): void {
    const { lock, rows } = this.internals;
    lock.check(call);
    lock.hold(() => {
      const tables = this.matched.occupied();
      tables.map(orderOf).forEach((order, i) => reorder(tables[i], order, rows.handles));
    });
  }
}

/** The inside of a query, or an error if `query` is none, or is not of the given registry. */
export function queryOf(action: string, query: unknown, internals: Internals): LiveQuery {
  if (query instanceof LiveQuery && query.internals === internals) return query;
  throw wrongType(action, "a query of the same registry", query);
}

/** The `all`, `any` and `none` lists that the arguments of `world.query` stand for. */
export function parseTerms(args: readonly unknown[]): [Definition[], Definition[], Definition[]] {
  const read = (terms: unknown = []): Definition[] => {
    if (!Array.isArray(terms)) throw wrongType("query", "an array of components", terms);
    return terms.map((term) => termOf("query", term));
  };
  const [first] = args;
  if (args.length !== 1 || first?.constructor !== Object) return [read(args), [], []];
  checkOptions("query", first, ["all", "any", "none"]);
  const { all, any, none } = first as QueryTerms;
  return [read(all), read(any), read(none)];
}
