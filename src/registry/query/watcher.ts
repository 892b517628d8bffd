import { wrongType } from "../../errors/refusal.ts";
import { type Component, type Definition, definitionOf } from "../../schema/component.ts";
import type { Entity } from "../../schema/entity.ts";
import { RelationDefinition } from "../../schema/relation.ts";
import type { Matches } from "../../storage/matches.ts";
import { Selection } from "../../storage/selection.ts";
import { LiveQuery } from "./live_query.ts";
import type { Query } from "./query.ts";
import { Shadows } from "./shadows.ts";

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
 * const Health = component("Health", { hp: "f32" });
 * const world = new Registry(), hero = world.spawn(Health);
 * const watcher = new Watcher(world.query(Health), [Health]);
 * watcher.poll().added; // [hero]
 * world.field(Health, "hp").set(hero, 5);
 * watcher.poll().changed; // [hero]
 * ```
 */
export class Watcher {
  readonly #matches: Matches;
  readonly #selection = new Selection();
  readonly #tables: Shadows;
  /** A sparse component that is watched has a table of its own, of which the matches' rows count. */
  readonly #apart: { component: Definition; selection: Selection; shadows: Shadows }[];
  /** Whether one sparse component's table has all the matches and all that is watched. */
  readonly #alone: boolean;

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
    const watched = [...new Set(components.map((component) => definitionOf("watch", component)))];
    const { sole } = this.#matches;
    this.#tables = new Shadows(watched);
    this.#alone = sole !== undefined && watched.every(({ sparse }) => sparse);
    this.#apart = watched.filter((component) =>
      component.sparse && !(this.#alone && component === sole!.component)
    )
      .map((component) => ({
        component,
        selection: new Selection(),
        shadows: new Shadows([component]),
      }));
  }

  /** The changes since the last poll, in O(matches × fields). The first reports all as added. */
  poll(): WatcherChanges {
    const matches = this.#matches;
    const matching = this.#alone
      ? this.#selection.select(matches)
      : this.#selection.selectInTables(matches);
    const changes = this.#tables.poll(matching);
    let listed: Set<Entity> | undefined;
    for (const { component, selection, shadows } of this.#apart) {
      const members = selection.selectMembers(matches.rows.setOf(component), matches, matching);
      // To gain, lose or change the component is a change, unless the entity is in a list already.
      for (const entity of Object.values(shadows.poll(members)).flat()) {
        listed ??= new Set(Object.values(changes).flat());
        if (!listed.has(entity)) changes.changed.push(entity);
        listed.add(entity);
      }
    }
    return changes;
  }
}
