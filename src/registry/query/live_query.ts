import { isPlainObject } from "../../errors/plain_object.ts";
import { checkFunction, checkOptions, wrongType } from "../../errors/refusal.ts";
import {
  adviceFor,
  type Component,
  type Definition,
  definitionOf,
  type Part,
  partOf,
  refuseExtra,
} from "../../schema/component.ts";
import type { Entity } from "../../schema/entity.ts";
import { termOf } from "../../schema/relation.ts";
import type { MatchedTables } from "../../storage/matched_tables.ts";
import { Matches } from "../../storage/matches.ts";
import { reorderRows, rowsByField, sortedRows } from "../../storage/row_order.ts";
import type { StoredTable, Table } from "../../storage/table.ts";
import type { Internals } from "../internals.ts";
import { eachRow, eachSlot, openCursor, type Visit } from "./each.ts";
import { EntityLoop, isMatch } from "./entity_loop.ts";
import type { Query, QueryTerms } from "./query.ts";

/** The inside of a {@linkcode Query}. */
export class LiveQuery implements Query {
  declare readonly internals: Internals;
  declare readonly matches: Matches;

  constructor(internals: Internals, matched: MatchedTables) {
    this.internals = internals;
    this.matches = new Matches(internals.rows, matched);
  }

  /** The one query of a registry for some terms. */
  static of(
    internals: Internals,
    all: Definition[],
    any: Definition[] = [],
    none: Definition[] = [],
  ): LiveQuery {
    const matched = internals.rows.tables.matching(all, any, none);
    matched.query ??= new LiveQuery(internals, matched);
    return matched.query as LiveQuery;
  }

  get size(): number {
    const { matches } = this;
    if (matches.whole) return matches.matched.size;
    return matches.sole?.table.length ??
      matches.count(this.internals.buffers.spare);
  }

  has(entity: Entity): boolean {
    return isMatch(this.matches, entity);
  }

  first(): Entity | undefined {
    const { rows, buffers } = this.internals;
    const slot = this.matches.first(buffers.spare);
    return slot === 0 ? undefined : rows.entityOf(slot);
  }

  each(components: readonly Component[], visit: (...row: never) => void): void {
    const { matches, internals: { lock, buffers } } = this;
    const action = "run each";
    if (!Array.isArray(components)) throw wrongType(action, "an array of components", components);
    for (let i = 0; i < components.length; i++) {
      this.require(action, definitionOf(action, components[i]));
    }
    checkFunction(action, visit);
    if (Symbol.toStringTag in visit) {
      throw new TypeError(
        `Cannot ${action}: its visitor must not be async or a generator, as the views end with the pass`,
      );
    }
    const { tables } = matches;
    const slots = tables === undefined ? matches.list(buffers.spare) : undefined;
    if (slots !== undefined) buffers.slots = undefined;
    const terms = components as Definition[];
    const cursors = terms.map(openCursor);
    const outer = lock.enter();
    try {
      if (slots === undefined) eachRow(tables!, cursors, visit as Visit);
      else eachSlot(matches, slots, terms, cursors, visit as Visit);
    } catch (error) {
      lock.fail(error);
    }
    // Last first, so that the next pass gets the same cursors in the same places.
    while (cursors.length > 0) cursors.pop()!.close();
    buffers.slots ??= slots;
    lock.leave(outer);
    matches.passed();
  }

  forEachTable(visit: (table: Table) => void): void {
    checkFunction("forEachTable", visit);
    const lock = this.internals.lock;
    const tables = this.wholeTables("forEachTable");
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
    this.matches.passed();
  }

  forEach(visit: (entity: Entity) => void): void {
    checkFunction("forEach", visit);
    for (const entity of this) visit(entity);
  }

  [Symbol.iterator](): Iterator<Entity> {
    return new EntityLoop(this.matches, this.internals.buffers);
  }

  onEnter(hook: (entity: Entity) => void): () => void {
    return this.internals.hooks.observe("onEnter", this.matches, hook);
  }

  onExit(hook: (entity: Entity) => void): () => void {
    return this.internals.hooks.observe("onExit", this.matches, hook);
  }

  addToAll(part: Part, extra?: unknown): void {
    if (extra !== undefined) refuseExtra("addToAll");
    this.internals.lock.check("addToAll");
    this.internals.bulk.add(this.matches, partOf("addToAll", part));
  }

  removeFromAll(component: Component, extra?: unknown): number {
    if (extra !== undefined) refuseExtra("removeFromAll");
    this.internals.lock.check("removeFromAll");
    return this.internals.bulk.remove(this.matches, definitionOf("removeFromAll", component));
  }

  despawnAll(): number {
    this.internals.lock.check("despawnAll");
    return this.internals.bulk.despawn(this.matches);
  }

  sort(compare: (a: Entity, b: Entity) => number): void {
    checkFunction("sort", compare);
    this.#reorder(
      "sort",
      (table) => sortedRows(table, (a, b) => compare(table.entityAt(a), table.entityAt(b))),
    );
  }

  sortBy(component: Component, name: string): void {
    const definition = definitionOf("sortBy", component);
    const field = definition.field("sortBy", name);
    if (field.kind === "object") {
      throw new TypeError(`Cannot sortBy ${field.path}: objects have no order; use sort(compare)`);
    }
    this.#reorder("sortBy", (table) => {
      if (table.includes(definition)) return rowsByField(table, field);
      const advice = adviceFor(definition, table.components, "add it to the query");
      throw new Error(`Cannot sortBy ${field.path}: some matches lack it; ${advice}`);
    });
  }

  partition(test: (entity: Entity) => boolean): number {
    checkFunction("partition", test);
    let passed = 0;
    this.#reorder("partition", (table) => {
      const front: number[] = [];
      const back: number[] = [];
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
    if (this.matches.requires(component)) return;
    const { all, any } = this.matches.matched;
    const advice = adviceFor(component, [...all, ...any], "add it to the query");
    throw new TypeError(
      `Cannot ${action}: the query does not require ${component.name}; ${advice}`,
    );
  }

  /** The tables whose rows are exactly the matches, or an error if there are no such. */
  wholeTables(action: string): readonly StoredTable[] {
    const { tables } = this.matches;
    if (tables !== undefined) return tables;
    throw new TypeError(
      `Cannot ${action}: a sparse component is apart from the query's other terms, so its matches ` +
        "are no whole columns; use query.each",
    );
  }

  /** Every order is worked out before any row moves, so a callback that throws changes nothing. */
  #reorder(call: string, orderOf: (table: StoredTable) => number[]): void {
    const { lock, rows } = this.internals;
    lock.check(call);
    lock.hold(() => {
      const tables = this.wholeTables(call).filter(({ length }) => length > 0);
      tables.map(orderOf).forEach((order, i) => reorderRows(tables[i], order, rows));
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
  const isRecord = first?.constructor === Object || isPlainObject(first);
  if (args.length !== 1 || !isRecord) return [read(args), [], []];
  checkOptions("query", first, ["all", "any", "none"]);
  const { all, any, none } = first as QueryTerms;
  return [read(all), read(any), read(none)];
}
