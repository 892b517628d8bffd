// `Registry` checks its arguments and directs. `Internals` wires up the parts that do the work:
//
//   change/   SingleChanges    the shortest way to spawn, despawn, add and remove
//             GuardedChanges   the same by any other way, as when a hook has to fire
//             BulkChanges      the same for all the matches of a query
//             Links, Cascade   relations, and what dies with what
//             Hooks, Guards, Events   who listens; which changes they could hear; what fires, and when
//             Lock             keeps rows still while user code runs, and holds the commands meanwhile
//   query/    LiveQuery and its loops; Watcher, with its Shadows of tables
//   state/    all that `snapshot` sees: Contents go out, and a Plan comes in by its Differences
//
// Beside them are accessors, resources and the definition of relations. The rows themselves are in `storage`.

import { checkBoolean, checkOptions } from "../errors/refusal.ts";
import { checkSharedMemory } from "../memory/shared_memory.ts";
import { type Component, definitionOf, type Part, partOf } from "../schema/component.ts";
import type { Entity, EntityArray } from "../schema/entity.ts";
import { merge } from "../schema/prefab.ts";
import {
  type Relation,
  type RelationDefinition,
  relationOf,
  type Term,
  termOf,
} from "../schema/relation.ts";
import type { FieldValue, Schema, SomeValues, Values, View } from "../schema/schema.ts";
import { type Accessor, createAccessor } from "./accessor.ts";
import { clone } from "./change/clone.ts";
import type { Commands } from "./change/commands.ts";
import { clearAll } from "./clear.ts";
import { inspect, type RegistryStats, statsOf } from "./inspection.ts";
import { Internals } from "./internals.ts";
import { LiveQuery, parseTerms } from "./query/live_query.ts";
import type { Query, QueryTerms } from "./query/query.ts";

/**
 * A world of entities and their components. Unless a call says otherwise, it takes time in
 * proportion to one entity's fields, throws {@linkcode StaleEntityError} for a dead handle, and
 * changes nothing when it refuses its arguments.
 *
 * @example
 * ```ts
 * import { component, Registry } from "@denizen/denizen";
 *
 * const Health = component("Health", { hp: "f32" }, { defaults: { hp: 100 } });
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

  /** An empty registry. With `shared`, its numeric columns are in memory that workers can use. */
  constructor(options: { readonly shared?: boolean | undefined } = {}) {
    checkOptions("create a registry", options, ["shared"]);
    const { rows, commands } = this.#internals;
    this.commands = commands;
    if (!options.shared) return;
    checkSharedMemory("share a registry");
    rows.tables.memory.shared = true;
  }

  /** The number of live entities. */
  get size(): number {
    return this.#internals.rows.handles.size;
  }

  /** Whether a save is being opened, by `restore`, `load` or a `Replica`. It is for hooks to ask. */
  get loading(): boolean {
    return this.#internals.loading;
  }

  /** Creates an entity. Later parts win, and fields without a value take their defaults. */
  spawn(...parts: Part[]): Entity;
  spawn(first?: Part, second?: Part): Entity {
    const { single, rows } = this.#internals;
    // V8 settles a test of a parameter where it inlines this, and then inlines only one side.
    const slot = second !== undefined
      ? single.spawnParts(...arguments)
      : arguments.length === 1
      ? single.spawn(first)
      : 0;
    return slot !== 0 ? rows.entityOf(slot) : single.spawnSlowly(...arguments);
  }

  /** Creates `count` alike entities, a column at a time, and returns their handles in a new array. */
  spawnMany(count: number, ...parts: Part[]): EntityArray {
    this.#internals.lock.check("spawnMany");
    return this.#internals.bulk.spawn(count, merge("spawnMany", parts));
  }

  /** As the callback of `map` and the like, it is given an index, and makes a plain copy. */
  clone(entity: Entity, options?: { readonly deep?: boolean | undefined } | number): Entity;
  /**
   * Creates an entity with the same values and targets. Object fields refer to the same objects. A
   * `deep` copy also takes all that would die with it, and the links and `entity` fields among the
   * originals lead to the copies.
   */
  clone(entity: Entity, options?: { readonly deep?: boolean | undefined }): Entity;
  clone(entity: Entity, options?: { readonly deep?: boolean | undefined } | number): Entity {
    const { rows, relations, events, lock } = this.#internals;
    const slot = this.#internals.movable("clone", entity);
    if (options === undefined || typeof options === "number") options = {};
    checkOptions("clone", options, ["deep"]);
    const { deep = false } = options;
    checkBoolean("clone", "deep", deep);
    return lock.hold(() => clone(rows, relations.links, events, slot, deep));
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
  has(entity: Entity, term: Term): boolean;
  /** Whether both entities are alive, and the first links to the second by the relation. */
  has(source: Entity, relation: Relation, target: Entity): boolean;
  /** Either of the two, for `call`, `apply` and `bind`, which see only the last signature. */
  has(...args: [entity: Entity, term: Term] | [Entity, Relation, Entity]): boolean;
  has(entity: Entity, term: Term, target?: Entity): boolean {
    const { rows, relations } = this.#internals;
    const definition = termOf("check", term);
    return rows.findWith(entity, definition) !== 0 &&
      // `map` and the like pass an index and an array after the term.
      (arguments.length !== 3 || !definition.isRelation ||
        relations.links!.has(entity, term as Relation, target));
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
    const rows = this.#internals.rows;
    const definition = definitionOf("get", component);
    const slot = rows.locateWith("get", entity, definition);
    const values = rows.readValues(slot, definition);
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
    this.#internals.guarded.set(entity, definitionOf("set", component), values);
  }

  /**
   * The live view of a component that is held once for the registry, apart from any entity. It
   * starts with its defaults, is saved and restored, and is reset by {@linkcode clear}.
   */
  resource<S extends Schema>(component: Component<S>): View<S> {
    return this.#internals.resources.of(definitionOf("get a resource", component)).view as View<S>;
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
    return LiveQuery.of(this.#internals, ...parseTerms(terms));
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

  /** Like {@linkcode onAdd}, but after each link of a relation is made. */
  onLink(relation: Relation, hook: (source: Entity, target: Entity) => void): () => void {
    return this.#internals.hooks.subscribe("onLink", relationOf("onLink", relation), hook);
  }

  /** The same before each link goes, while both its ends and its values can be read. */
  onUnlink(relation: Relation, hook: (source: Entity, target: Entity) => void): () => void {
    return this.#internals.hooks.subscribe("onUnlink", relationOf("onUnlink", relation), hook);
  }

  /** Links a source to a target. Of a link that is there, it sets only the values given. */
  link<S extends Schema>(
    source: Entity,
    relation: Relation<S>,
    target: Entity,
    values?: NoInfer<SomeValues<S>>,
  ): void {
    const internals = this.#internals;
    internals.linksFor("link", relation).link(
      internals.movable("link", source),
      relation as Relation as RelationDefinition,
      internals.movable("link", target),
      (relation as Relation as RelationDefinition).data.with(values ?? {}),
    );
  }

  /** Removes a link in O(1), and returns whether it was there. A dead target has none. */
  unlink(source: Entity, relation: Relation, target: Entity): boolean {
    const slot = this.#internals.movable("unlink", source);
    return this.#internals.linksFor("unlink", relation).unlink(slot, relation, target);
  }

  /** A frozen copy of a link's values, or `undefined` if there is no such link. */
  getLink<S extends Schema>(
    source: Entity,
    relation: Relation<S>,
    target: Entity,
  ): Values<S> | undefined {
    const values = this.#internals.linksFor("getLink", relation).read(source, relation, target);
    return values as Values<S> | undefined;
  }

  /** Writes the values given to a link that must be there. Unlike `link`, it works inside a pass. */
  setLink<S extends Schema>(
    source: Entity,
    relation: Relation<S>,
    target: Entity,
    values: NoInfer<SomeValues<S>>,
  ): void {
    this.#internals.linksFor("setLink", relation).write(source, relation, target, values);
  }

  /** The oldest of the entity's targets, or `NO_ENTITY` if it has none. */
  target(source: Entity, relation: Relation): Entity {
    return this.#internals.linksFor("get a target", relation).target(source, relation);
  }

  /** What the entity links to, oldest link first, in O(answer). */
  targets(source: Entity, relation: Relation): Entity[] {
    return this.#internals.linksFor("list targets", relation).targets(source, relation);
  }

  /** What links to the entity, oldest link first, in O(answer). */
  sources(target: Entity, relation: Relation): Entity[] {
    return this.#internals.linksFor("list sources", relation).sources(target, relation);
  }

  /**
   * A root and all that link to it at any depth, or with no root every linked entity. Each comes
   * once and, unless there is a cycle, after its targets: parents first. It takes O(answer).
   */
  hierarchy(relation: Relation, root?: Entity): Entity[] {
    return this.#internals.linksFor("walk a hierarchy", relation).hierarchy(relation, root);
  }

  /** Plain data of every component, and of each relation's `links`, by name, for logs and tools. */
  inspect(entity: Entity): Record<string, Record<string, unknown>> {
    return inspect(this.#internals, this.#internals.rows.locate("inspect", entity));
  }

  /** Counts of entities, tables and memory. */
  stats(): RegistryStats {
    return statsOf(this.#internals);
  }

  /** Despawns every entity, and resets the resources. Queries, accessors and views stay valid. */
  clear(): void {
    this.#internals.lock.check("clear");
    this.#internals.lock.hold(() => clearAll(this.#internals));
  }

  /** Gives back the memory that is held for rows and tables not in use. */
  shrink(): void {
    const { lock, rows, relations, buffers } = this.#internals;
    lock.check("shrink");
    rows.shrink();
    relations.links?.shrink();
    buffers.handles = undefined;
    buffers.slots = undefined;
  }
}
