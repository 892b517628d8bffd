import { checkOptions, wrongType } from "../errors/refusal.ts";
import type { Point } from "../geometry/point.ts";
import type { NumericType } from "../memory/numeric_type.ts";
import { type Accessor, FieldAccessor } from "../registry/accessor.ts";
import { internalsOf } from "../registry/internals.ts";
import { type Query, tablesOf } from "../registry/query/query.ts";
import type { Registry } from "../registry/registry.ts";
import { type Component, type Definition, definitionOf } from "../schema/component.ts";
import type { Entity } from "../schema/entity.ts";
import type { Field } from "../schema/field.ts";
import type { IdFilter } from "../spatial/pairs.ts";
import { type BodyColumns, SpatialHash } from "../spatial/spatial_hash.ts";
import type { EntityRows } from "../storage/entity_rows.ts";
import type { Handles } from "../storage/handles.ts";
import type { MatchedTables } from "../storage/matched_tables.ts";
import type { StoredTable } from "../storage/table.ts";

/** How an {@linkcode EntityGrid} reads its entities. */
export interface EntityGridOptions {
  /** The width of a cell. */
  readonly cellSize: number;
  /** Only these entities are indexed. By default, all that have the position. */
  readonly query?: Query | undefined;
  /** The field that holds the radius, from `world.field`. An entity without it is a point. */
  readonly radius?: Accessor<number> | undefined;
}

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
  readonly #rows: EntityRows;
  readonly #position: Definition;
  readonly #axes: readonly Field[];
  readonly #radius: Field | undefined;
  readonly #matched: MatchedTables;
  readonly #living: LivingFilter;

  /** An empty grid over a component with numeric fields `x`, `y` and perhaps `z`. */
  constructor(
    world: Registry,
    position: Component<{ readonly x: NumericType; readonly y: NumericType }>,
    options: EntityGridOptions,
  ) {
    const action = "create an EntityGrid";
    checkOptions(action, options, ["cellSize", "query", "radius"]);
    super({ cellSize: options.cellSize });
    const internals = internalsOf(action, world), { handles, tables } = this.#rows = internals.rows;
    const definition = this.#position = definitionOf(action, position);
    this.#axes = (Object.hasOwn(definition.schema, "z") ? ["x", "y", "z"] : ["x", "y"])
      .map((name) => numeric(definition.field("index by", name)));
    const { query, radius } = options;
    if (radius !== undefined && !(radius instanceof FieldAccessor)) {
      throw wrongType(action, "world.field(component, name) as radius", radius);
    }
    this.#radius = radius && numeric(radius.field);
    this.#matched = query === undefined
      ? tables.matching([definition], [], [])
      : tablesOf(action, query, internals);
    this.filter = this.#living = new LivingFilter(handles);
  }

  /** The number of indexed entities that are still alive, in O(n). */
  override get size(): number {
    let size = 0;
    for (const level of this.levels.all) {
      const { ids, count } = level.unpack(this.levels.staging);
      for (let i = 0; i < count; i++) if (this.#rows.handles.find(ids[i]) !== 0) size++;
    }
    return size;
  }

  /** Indexes every entity anew from the columns, in O(n). A bad position changes nothing. */
  update(): void {
    const bodies = this.levels.staging, [x, y, z] = this.#axes;
    bodies.count = 0;
    for (const table of this.#matched.tables) {
      if (table.length === 0 || !table.includes(this.#position)) continue;
      const radius = columnIn(table, this.#radius);
      bodies.append(
        table.entities,
        columnIn(table, x)!,
        columnIn(table, y)!,
        columnIn(table, z),
        radius,
      );
    }
    this.levels.build("update the grid");
    this.#living.checkedAt = this.#rows.handles.deaths;
  }

  /** Replaces every body from columns of your own, whose ids are entities. */
  override rebuild(columns: BodyColumns): void {
    super.rebuild(columns);
    this.#living.checkedAt = -1;
  }

  /** Adds or moves one live entity. What is not given is read from its fields. */
  override set(entity: Entity, point?: Point, radius?: number): void {
    const rows = this.#rows, action = "index";
    const slot = point === undefined
      ? rows.locateWith(action, entity, this.#position)
      : rows.locate(action, entity);
    const table = rows.tableOf(slot), row = rows.rowOf(slot), [x, y, z] = this.#axes;
    const read = (field: Field | undefined): number =>
      field !== undefined && table.hasField(field) ? table.read(field, row) as number : 0;
    super.set(
      entity,
      point ?? { x: read(x), y: read(y), z: read(z) },
      radius ?? read(this.#radius),
    );
  }
}

/** Accepts live entities. Until one dies, that spares each hit a read far off in memory. */
class LivingFilter implements IdFilter {
  /** The count of deaths when every indexed entity was last known to be alive. */
  checkedAt = -1;
  declare private readonly handles: Handles;

  constructor(handles: Handles) {
    this.handles = handles;
  }

  accepts(id: number): boolean {
    return this.handles.deaths === this.checkedAt || this.handles.find(id) !== 0;
  }
}

function numeric(field: Field): Field {
  if (field.kind === field.storage) return field;
  throw wrongType(`index by ${field.path}`, "a numeric field", field.kind);
}

function columnIn(table: StoredTable, field: Field | undefined): ArrayLike<number> | undefined {
  return field && table.hasField(field) ? table.column(field) as ArrayLike<number> : undefined;
}
