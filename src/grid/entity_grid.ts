import { checkFunction, checkOptions, wrongType } from "../errors/refusal.ts";
import { checkBox } from "../geometry/box.ts";
import { checkPoint, type Point } from "../geometry/point.ts";
import { checkDistance } from "../geometry/ray.ts";
import type { NumericType } from "../memory/numeric_type.ts";
import { type Accessor, FieldAccessor } from "../registry/accessor.ts";
import { internalsOf } from "../registry/internals.ts";
import { LiveQuery, queryOf } from "../registry/query/live_query.ts";
import type { Query } from "../registry/query/query.ts";
import type { Registry } from "../registry/registry.ts";
import {
  type Component,
  type ComponentField,
  type Definition,
  definitionOf,
} from "../schema/component.ts";
import type { Entity } from "../schema/entity.ts";
import type { Field } from "../schema/field.ts";
import { Body, checkSize } from "../spatial/body.ts";
import { HALVES } from "../spatial/build/body_source.ts";
import type { IdFilter } from "../spatial/level/level.ts";
import type { Filing } from "../spatial/level/levels.ts";
import { RADIUS, TO_X, X, Y, Z } from "../spatial/level/shape.ts";
import type { BodyColumns, BodyFilter } from "../spatial/options.ts";
import { SpatialHash } from "../spatial/spatial_hash.ts";
import { IndexedEntities } from "./indexed_entities.ts";
import { forEachPairBetween } from "./pairs_between.ts";
import { sortRows } from "./sort_rows.ts";

/** How an {@linkcode EntityGrid} reads its entities. */
export interface EntityGridOptions {
  /** The width of a cell. */
  readonly cellSize: number;
  /** Only these entities are indexed. By default, all that have the position. */
  readonly query?: Query | undefined;
  /** The field that holds the radius, from `world.field`. An entity without it is a point. */
  readonly radius?: Accessor<number> | undefined;
  /** The field that holds half the width of a box about the position, likewise. */
  readonly halfX?: Accessor<number> | undefined;
  /** The same for the second axis. */
  readonly halfY?: Accessor<number> | undefined;
  /** The same for the third axis. */
  readonly halfZ?: Accessor<number> | undefined;
}

const SIZES = ["radius", "halfX", "halfY", "halfZ"] as const;

/**
 * A {@linkcode SpatialHash} of a registry's entities. It knows them where they were at the last
 * `update` or `set`, and never yields one that has died since.
 *
 * @example
 * ```ts
 * import { component, EntityGrid, Registry } from "@denizen/denizen";
 *
 * const Position = component("Position", { x: "f32", y: "f32" });
 * const world = new Registry();
 * const grid = new EntityGrid(world, Position, { cellSize: 4 });
 * world.spawnMany(3, Position);
 * grid.update();
 * grid.forEachPair(1, (_a, b) => world.despawn(b)); // one is left
 * ```
 */
export class EntityGrid extends SpatialHash<Entity> {
  readonly #indexed: IndexedEntities;
  readonly #query: LiveQuery | undefined;
  readonly #position: Definition;
  readonly #body = new Body();

  /** An empty grid over a component with numeric fields `x`, `y` and perhaps `z`. */
  constructor(
    world: Registry,
    position: Component<{ readonly x: NumericType; readonly y: NumericType }>,
    options: EntityGridOptions,
  ) {
    const action = "create an EntityGrid";
    checkOptions(action, options, ["cellSize", "query", ...SIZES]);
    super({ cellSize: options.cellSize });
    const internals = internalsOf(action, world);
    const component = definitionOf(action, position);
    const axes = ["x", "y", "z"].map((axis) => {
      if (axis === "z" && !Object.hasOwn(component.schema, axis)) return undefined;
      return numeric(component, component.field("index by", axis));
    });
    const sizes = SIZES.map((name) => {
      const accessor = options[name];
      if (accessor instanceof FieldAccessor) return numeric(accessor.component, accessor.field);
      if (accessor === undefined) return undefined;
      throw wrongType(action, `world.field(component, name) as ${name}`, accessor);
    });
    this.#position = component;
    this.#query = options.query === undefined
      ? undefined
      : queryOf(action, options.query, internals);
    const { all = [], any = [], none = [] } = this.#query?.matches.matched ?? {};
    const { matches } = LiveQuery.of(internals, [...all, component], [...any], [...none]);
    // By column of a body: its id comes from no field.
    const fields = [undefined, ...axes, ...sizes];
    this.#indexed = new IndexedEntities(this, internals, this.levels, matches, fields);
    this.living = this.#indexed;
  }

  /** Indexes every entity anew from the columns, in O(n). A bad position or size changes nothing. */
  update(): void {
    this.#indexed.update();
  }

  /**
   * Puts the rows of its entities in the grid's order, table by table, so that neighbours are close in
   * memory. It is a structural change, after which handles and the grid are as valid as before.
   */
  sortRows(): void {
    this.#indexed.internals.lock.check("sortRows");
    sortRows(this.#indexed);
  }

  /** Removes every body. The entities stay. */
  override clear(): void {
    super.clear();
    this.#indexed.clear();
  }

  /** Replaces every body from columns of your own, whose ids are entities. */
  override rebuild(columns: BodyColumns): void {
    super.rebuild(columns);
    const { handles } = this.#indexed.internals.rows;
    this.#indexed.keep({
      accepts: (id) => this.#query?.has(id as Entity) ?? handles.find(id) !== 0,
    });
  }

  /**
   * Adds or moves one live entity. What is not given is read from its fields. One that is outside
   * the grid's query is taken out instead, as `update` would.
   */
  override set(entity: Entity, point?: Point, radius?: number): void {
    const { internals: { rows }, fields } = this.#indexed;
    const action = "set a body";
    // One that is outside the query may have no position to read, and needs none.
    const slot = point === undefined && this.#query?.has(entity) !== false
      ? rows.locateWith("index", entity, this.#position)
      : rows.locate("index", entity);
    const read = (column: number): number => {
      if (fields[column] === undefined) return 0;
      const { component, field } = fields[column];
      if (!rows.holds(slot, component)) return 0;
      return rows.read(slot, component, field) as number;
    };
    point ??= { x: read(X), y: read(Y), z: read(Z) };
    radius ??= read(RADIUS);
    checkPoint(action, point, this.cellSize);
    checkSize(action, "radius", radius);
    if (!(fields[TO_X] ?? fields[TO_X + 1] ?? fields[TO_X + 2])) {
      return this.put(entity, this.#body.sphere(point, radius));
    }
    const half = HALVES.map((_, axis) => read(TO_X + axis));
    const { x, y, z = 0 } = point;
    HALVES.forEach((name, axis) => checkSize(action, name, half[axis]));
    const [min, max] = [-1, 1].map((side) => ({
      x: x + side * half[0],
      y: y + side * half[1],
      z: z + side * half[2],
    }));
    checkBox(action, min, max, this.cellSize);
    this.put(entity, this.#body.box(min, max, radius));
  }

  /** Adds or moves one live entity as a box, whatever its fields say. */
  override setBox(entity: Entity, min: Point, max: Point): void {
    this.#indexed.internals.rows.locate("index", entity);
    super.setBox(entity, min, max);
  }

  /** Removes an entity's body, and returns whether the grid had it. As for `has`, it has no dead entity. */
  override delete(entity: Entity): boolean {
    // The body of a dead one goes all the same, and so takes no more of a search's time.
    return super.delete(entity) && this.#indexed.internals.rows.handles.find(entity) !== 0;
  }

  /**
   * Visits each `a` of one query with each other entity `b` of another whose surface is at most
   * `distance` away. Its cost follows the smaller query. `visit` may change anything: a pair is
   * skipped if by its turn either has left its query or the grid.
   */
  forEachPairBetween(
    first: Query,
    second: Query,
    distance: number,
    visit: (a: Entity, b: Entity) => void,
  ): void {
    const action = "forEachPairBetween";
    const indexed = this.#indexed;
    const [a, b] = [first, second].map((query) => queryOf(action, query, indexed.internals));
    checkDistance(action, distance);
    checkFunction(action, visit);
    this.levels.plantTrees();
    forEachPairBetween(indexed, a, b, distance, visit);
  }

  /**
   * @internal
   * @ignore
   */
  protected override put(entity: Entity, body: Body): void {
    this.#indexed.dropDead();
    if (this.#query?.has(entity) === false) this.delete(entity);
    else super.put(entity, body);
  }

  /**
   * @internal
   * @ignore
   */
  protected override admit(given: BodyFilter<Entity>): IdFilter {
    const { internals } = this.#indexed;
    const { handles } = internals.rows;
    if (given instanceof LiveQuery) queryOf("search", given, internals);
    const filter = super.admit(given);
    // Not `living`, which takes all for alive once the filter itself has updated the grid.
    return { accepts: (id) => handles.find(id) !== 0 && filter.accepts(id) };
  }

  /**
   * @internal
   * @ignore
   */
  protected override locate(entity: Entity, filing: Filing): boolean {
    return this.#indexed.locate(entity, filing);
  }
}

function numeric(component: Definition, field: Field): ComponentField {
  if (field.kind === field.storage) return { component, field };
  throw wrongType(`index by ${field.path}`, "a numeric field", field.kind);
}
