import { wrongType } from "../../errors/refusal.ts";
import { type Component, type Definition, definitionOf } from "../../schema/component.ts";
import type { Entity } from "../../schema/entity.ts";
import { RelationDefinition } from "../../schema/relation.ts";
import { type Matches, Slots } from "../../storage/matches.ts";
import { Projection } from "../../storage/projection.ts";
import type { StoredTable } from "../../storage/table.ts";
import { LiveQuery } from "./live_query.ts";
import type { Query } from "./query.ts";
import { Shadow } from "./shadow.ts";

/** What has happened to a query's matches between two polls. No entity is in two lists. */
export interface WatcherChanges {
  /** Entities that match now and did not. */
  readonly added: Entity[];
  /** Entities that matched and no longer do. They may be dead. */
  readonly removed: Entity[];
  /** Entities that matched both times, and have gained, lost or changed a watched component. */
  readonly changed: Entity[];
}

/**
 * Finds what has changed by comparing values, so it sees raw column writes too, and costs nothing
 * between polls. Objects are compared by identity. It keeps a copy of the watched columns.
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
  readonly #matches: Matches;
  readonly #watched: readonly Definition[];
  readonly #shadows = new Map<StoredTable, Shadow>();
  /** By which of the watched components their entities have. */
  readonly #projections = new Map<string, Projection>();

  /** Watches the matches of a query, and the values that they have of some components. */
  constructor(query: Query, components: readonly Component[] = []) {
    if (!(query instanceof LiveQuery)) throw wrongType("watch", "a query", query);
    if (!Array.isArray(components)) throw wrongType("watch", "an array of components", components);
    if (components.some((term) => term instanceof RelationDefinition)) {
      throw new TypeError(
        "Cannot watch the values of a relation: put it in the query, or use onSet",
      );
    }
    this.#matches = query.matches;
    this.#watched = [...new Set(components.map((component) => definitionOf("watch", component)))];
  }

  /** The changes since the last poll, in O(matches × fields). The first reports all as added. */
  poll(): WatcherChanges {
    for (const table of this.#tables()) {
      if (table.length > 0 && !this.#shadows.has(table)) {
        this.#shadows.set(table, new Shadow(table, this.#watched));
      }
    }
    const shadows = [...this.#shadows.values()].sort((a, b) => compareTables(a.table, b.table));
    const replaced = shadows.map((shadow) => shadow.replacedRows());
    // An entity that left one row and is found in another has only moved.
    const departed = new Map<Entity, { shadow: Shadow; row: number }>();
    shadows.forEach((shadow, i) => {
      const { handles, length } = shadow.copy;
      for (const row of replaced[i]) {
        if (row < length) departed.set(handles[row] as Entity, { shadow, row });
      }
    });
    const added: Entity[] = [], changed: Entity[] = [];
    const stale = shadows.filter((shadow, i) => {
      const { table } = shadow, rewritten = shadow.rewrittenRows();
      for (const row of rewritten) changed.push(table.entityAt(row));
      for (const row of replaced[i]) {
        if (row >= table.length) break;
        const entity = table.entityAt(row), old = departed.get(entity);
        if (old === undefined) added.push(entity);
        else if (shadow.differsFrom(row, old.shadow, old.row)) changed.push(entity);
        departed.delete(entity);
      }
      return replaced[i].length + rewritten.size > 0;
    });
    for (const shadow of stale) shadow.update();
    for (const { table } of shadows) if (table.length === 0) this.#shadows.delete(table);
    return { added, removed: [...departed.keys()], changed };
  }

  /** Tables whose rows are the matches. With a sparse component in play, they are copies. */
  #tables(): readonly StoredTable[] {
    const matches = this.#matches, watched = this.#watched, { rows } = matches;
    if (matches.whole && !watched.some(({ sparse }) => sparse)) return matches.matched.tables;
    const { items, count } = matches.list(new Slots()), groups = new Map<string, number[]>();
    for (const key of this.#projections.keys()) groups.set(key, []);
    for (const slot of items.subarray(0, count)) {
      const key = watched.reduce((key, component) => key + +rows.holds(slot, component), "");
      if (!groups.has(key)) groups.set(key, []);
      groups.get(key)!.push(slot);
    }
    return Array.from(groups, ([key, slots]) => {
      const projection = this.#projections.get(key) ??
        new Projection(watched.filter((_, i) => key[i] === "1"));
      if (slots.length === 0) this.#projections.delete(key);
      else this.#projections.set(key, projection);
      return projection.gather(rows, slots, slots.length, projection.table.fields);
    });
  }
}

function compareTables(a: StoredTable, b: StoredTable): number {
  return +(a.sortKey > b.sortKey) - +(a.sortKey < b.sortKey);
}
