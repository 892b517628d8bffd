import { checkOptions } from "../errors/refusal.ts";
import { checkSharedMemory } from "../memory/shared_memory.ts";
import { type Component, definitionOf, type Part, partOf } from "../schema/component.ts";
import type { Entity, EntityArray } from "../schema/entity.ts";
import { merge } from "../schema/prefab.ts";
import { type Relation, relationOf, type Term, termOf } from "../schema/relation.ts";
import type { FieldValue, Schema, SomeValues, Values } from "../schema/schema.ts";
import type { MatchedTables } from "../storage/matched_tables.ts";
import { type Accessor, createAccessor } from "./accessor.ts";
import { type Commands, QueuedCommands } from "./change/commands.ts";
import { inspect, type RegistryStats, statsOf } from "./inspection.ts";
import { Internals } from "./internals.ts";
import { LiveQuery, parseTerms, type Query, type QueryTerms } from "./query/query.ts";

/**
 * A world of entities and their components. Unless a call says otherwise, it takes time in
 * proportion to one entity's fields, throws {@linkcode StaleEntityError} for a dead handle, and
 * changes nothing when it refuses its arguments.
 *
 * @example
 * ```ts
 * import { component, Registry } from "@denizen/denizen";
 *
 * const Health = component("Health", { hp: "i32" }, { defaults: { hp: 100 } });
 * const world = new Registry();
 * const hero = world.spawn(Health);
 * world.set(hero, Health, { hp: 0 });
 * for (const entity of world.query(Health)) {
 *   if (world.get(entity, Health).hp <= 0) world.despawn(entity);
 * }
 * ```
 */
export class Registry {
  /** Structural changes that wait for the table pass or hook around them to end. */
  readonly commands: Commands;
  // Made here and shared afterwards: set in the constructor, it makes spawning a fifth slower.
  readonly #internals = new Internals(this);
  readonly #queries = new Map<MatchedTables, Query>();

  /** An empty registry. With `shared`, its numeric columns are in memory that workers can use. */
  constructor(options: { readonly shared?: boolean | undefined } = {}) {
    checkOptions("create a registry", options, ["shared"]);
    const { rows, lock, single, links } = this.#internals;
    this.commands = new QueuedCommands(rows.handles, lock, single, links);
    if (!options.shared) return;
    checkSharedMemory("share a registry");
    rows.tables.memory.shared = true;
  }

  /** The number of live entities. */
  get size(): number {
    return this.#internals.rows.handles.size;
  }

  /** Creates an entity. Later parts win, and fields without a value take their defaults. */
  spawn(...parts: Part[]): Entity {
    const { single, rows } = this.#internals;
    const slot = parts.length === 1 ? single.spawn(parts[0]) : single.spawnParts(...parts);
    return slot !== 0 ? rows.entityOf(slot) : single.spawnGuarded(...parts);
  }

  /** Creates `count` alike entities, a column at a time, and returns their handles in a new array. */
  spawnMany(count: number, ...parts: Part[]): EntityArray {
    this.#internals.lock.check("spawnMany");
    return this.#internals.bulk.spawn(count, merge("spawnMany", parts));
  }

  /** Creates an entity with the same values and targets. Object fields refer to the same objects. */
  clone(entity: Entity): Entity {
    const internals = this.#internals;
    return internals.single.clone(internals.movable("clone", entity));
  }

  /** Removes an entity, whose handle is then dead for good. Returns `false` if it already was. */
  despawn(entity: Entity): boolean {
    const { lock, single, rows } = this.#internals;
    lock.check("despawn");
    const slot = rows.handles.find(entity);
    if (slot !== 0) single.despawn(slot);
    return slot !== 0;
  }

  /** Whether the value is the handle of a live entity. */
  isAlive(entity: Entity): boolean {
    return this.#internals.rows.handles.find(entity) !== 0;
  }

  /** Whether the entity is alive and has the component, or a target by the relation. */
  has(entity: Entity, term: Term): boolean {
    return this.#internals.rows.findWith(entity, termOf("check", term)) !== 0;
  }

  /** Adds a part's components. Of one that the entity has, it sets only the values given. */
  add(entity: Entity, part: Part): void;
  add(entity: Entity, part: Part, extra?: unknown): void {
    const internals = this.#internals;
    internals.single.add(internals.movable("add", entity, extra), partOf("add", part));
  }

  /** Removes a component, and returns whether the entity had it. */
  remove(entity: Entity, component: Component): boolean;
  remove(entity: Entity, component: Component, extra?: unknown): boolean {
    const internals = this.#internals;
    return internals.single.remove(
      internals.movable("remove", entity, extra),
      definitionOf("remove", component),
    );
  }

  /** A frozen copy of a component's values. Throws if the entity lacks it. */
  get<S extends Schema>(entity: Entity, component: Component<S>): Values<S> {
    const rows = this.#internals.rows, definition = definitionOf("get", component);
    const slot = rows.locateWith("get", entity, definition);
    const values = rows.tableOf(slot).readValues(definition, rows.rowOf(slot));
    return Object.freeze(values) as Values<S>;
  }

  /** The same as {@linkcode get}, but `undefined` if the entity is dead or lacks the component. */
  tryGet<S extends Schema>(entity: Entity, component: Component<S>): Values<S> | undefined {
    return this.has(entity, component) ? this.get(entity, component) : undefined;
  }

  /** Writes the values given. Throws if the entity lacks the component. */
  set<S extends Schema>(
    entity: Entity,
    component: Component<S>,
    values: NoInfer<SomeValues<S>>,
  ): void {
    const { single, rows } = this.#internals, definition = definitionOf("set", component);
    const part = definition.with(values);
    single.set(rows.locateWith("set", entity, definition), part);
  }

  /** An accessor for one field: the fast way to it by handle. Make it once and keep it. */
  field<S extends Schema, K extends keyof S & string>(
    component: Component<S>,
    name: K,
  ): Accessor<FieldValue<S[K]>> {
    const definition = definitionOf("access", component);
    const accessor = createAccessor(
      this.#internals.rows,
      definition,
      definition.field("access", name),
    );
    return accessor as Accessor<FieldValue<S[K]>>;
  }

  /** The live query for entities with all these components. Equal terms give the same object. */
  query(...all: Term[]): Query;
  /** The live query for entities that meet the terms. Equal terms give the same object. */
  query(terms: QueryTerms): Query;
  query(...terms: unknown[]): Query {
    const matched = this.#internals.rows.tables.matching(...parseTerms(terms));
    if (!this.#queries.has(matched)) {
      this.#queries.set(matched, new LiveQuery(this.#internals, matched));
    }
    return this.#queries.get(matched)!;
  }

  /**
   * Calls `hook` after an entity gains the component, or its first target, by any route. Returns a
   * function that unsubscribes. Structural changes in a hook must go through `world.commands`. If a
   * hook throws, the operation and the other hooks finish, and then the first error is thrown.
   */
  onAdd(term: Term, hook: (entity: Entity) => void): () => void {
    return this.#internals.hooks.subscribe("onAdd", termOf("onAdd", term), hook);
  }

  /** Like {@linkcode onAdd}, but before the component or last target goes, while it can be read. */
  onRemove(term: Term, hook: (entity: Entity) => void): () => void {
    return this.#internals.hooks.subscribe("onRemove", termOf("onRemove", term), hook);
  }

  /**
   * Like {@linkcode onAdd}, but after a write to a component that the entity already had, or any
   * other change to its links. Accessors and columns do not fire it.
   */
  onSet(term: Term, hook: (entity: Entity) => void): () => void {
    return this.#internals.hooks.subscribe("onSet", termOf("onSet", term), hook);
  }

  /** Links a source to a target. Of a link that is there, it sets only the values given. */
  link<S extends Schema>(
    source: Entity,
    relation: Relation<S>,
    target: Entity,
    values?: NoInfer<SomeValues<S>>,
  ): void {
    const internals = this.#internals, definition = relationOf("link", relation);
    const part = definition.data.with(values ?? {});
    internals.links.link(
      internals.movable("link", source),
      definition,
      internals.movable("link", target),
      part,
    );
  }

  /** Removes a link in O(1), and returns whether it was there. A dead target has none. */
  unlink(source: Entity, relation: Relation, target: Entity): boolean {
    const internals = this.#internals, slot = internals.movable("unlink", source);
    return internals.links.unlink(
      slot,
      relationOf("unlink", relation),
      internals.rows.handles.find(target),
    );
  }

  /** A frozen copy of a link's values, or `undefined` if there is no such link. */
  getLink<S extends Schema>(
    source: Entity,
    relation: Relation<S>,
    target: Entity,
  ): Values<S> | undefined {
    return this.#internals.links.read(source, relationOf("getLink", relation), target) as
      | Values<S>
      | undefined;
  }

  /** Writes the values given to a link that must be there. Unlike `link`, it works inside a pass. */
  setLink<S extends Schema>(
    source: Entity,
    relation: Relation<S>,
    target: Entity,
    values: NoInfer<SomeValues<S>>,
  ): void {
    const definition = relationOf("setLink", relation);
    this.#internals.links.write(source, definition, target, definition.data.with(values));
  }

  /** What the entity links to, oldest link first, in O(answer). */
  targets(source: Entity, relation: Relation): Entity[] {
    const { links, rows } = this.#internals;
    return links.targets(
      rows.locate("list targets", source),
      relationOf("list targets", relation),
    );
  }

  /** What links to the entity, oldest link first, in O(answer). */
  sources(target: Entity, relation: Relation): Entity[] {
    const { links, rows } = this.#internals;
    return links.sources(
      rows.locate("list sources", target),
      relationOf("list sources", relation),
    );
  }

  /**
   * A root and all that link to it at any depth, or with no root every linked entity. Each comes
   * once and, unless there is a cycle, after its targets: parents first. It takes O(answer).
   */
  hierarchy(relation: Relation, root?: Entity): Entity[] {
    const { links, rows } = this.#internals, action = "walk a hierarchy";
    const slot = root === undefined ? undefined : rows.locate(action, root);
    return links.hierarchy(relationOf(action, relation), slot);
  }

  /** Plain data of every component, and of each relation's `links`, by name, for logs and tools. */
  inspect(entity: Entity): Record<string, Record<string, unknown>> {
    return inspect(this.#internals, this.#internals.rows.locate("inspect", entity));
  }

  /** Counts of entities, tables and memory. */
  stats(): RegistryStats {
    return statsOf(this.#internals);
  }

  /** Despawns every entity. Queries and accessors stay valid, and capacity is kept. */
  clear(): void {
    const { lock, bulk, rows } = this.#internals;
    lock.check("clear");
    bulk.despawn(rows.tables.all);
  }

  /** Gives back the memory that is held for rows not in use. */
  shrink(): void {
    const { lock, rows, links, loopBuffer } = this.#internals;
    lock.check("shrink");
    rows.shrink();
    links.shrink();
    loopBuffer.giveBack(undefined);
  }
}
