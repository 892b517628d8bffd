import type { NumericArray } from "../memory/numeric_type.ts";
import type { Internals } from "../registry/internals.ts";
import type { Definition } from "../schema/component.ts";
import type { Field } from "../schema/field.ts";
import type { Segment } from "../spatial/build/source.ts";
import type { IdFilter } from "../spatial/level/level.ts";
import type { Levels, Place } from "../spatial/level/levels.ts";
import type { Handles } from "../storage/handles.ts";
import type { Matches } from "../storage/matches.ts";
import { Projection } from "../storage/projection.ts";
import type { StoredTable } from "../storage/table.ts";

/** The fields that give a body its place and its size. */
export type BodyFields = Partial<
  Record<"x" | "y" | "z" | "radius" | "halfX" | "halfY" | "halfZ", Field>
>;

/** What ties a grid's bodies to a registry's entities. As a filter, it accepts the living. */
export class IndexedEntities implements IdFilter {
  /** The count of deaths when every indexed entity was last known to be alive. */
  #checkedAt = -1;
  /** By table: where its rows started in the last update's input. */
  readonly #starts = new Map<StoredTable, number>();
  #projection: Projection | undefined;
  declare private readonly handles: Handles;

  constructor(
    readonly internals: Internals,
    readonly levels: Levels,
    readonly matches: Matches,
    readonly position: Definition,
    readonly fields: BodyFields,
    /** The components that the fields are of. */
    private readonly owners: readonly Definition[],
  ) {
    this.handles = internals.rows.handles;
  }

  /** Until an entity dies, this spares each hit a read far off in memory. */
  accepts(id: number): boolean {
    return this.handles.deaths === this.#checkedAt || this.handles.find(id) !== 0;
  }

  update(): void {
    const tables = this.#tables();
    this.levels.build("update the grid", tables.map((table) => this.#segmentOf(table)));
    this.#checkedAt = this.handles.deaths;
    this.#starts.clear();
    tables.reduce((start, table) => (this.#starts.set(table, start), start + table.length), 0);
  }

  /** Finds a living entity's body. One that is still in its row needs no index of ids. */
  locate(entity: number, place: Place): boolean {
    const { rows } = this.internals, slot = this.handles.find(entity);
    if (slot === 0) return false;
    const start = this.#starts.get(rows.tableOf(slot));
    return this.levels.find(entity, place, start === undefined ? -1 : start + rows.rowOf(slot));
  }

  /** Drops the dead: always, or only after enough deaths to pay for a look at every body. */
  settle(always: boolean): void {
    const deaths = this.handles.deaths - this.#checkedAt, { all } = this.levels;
    if (deaths === 0) return;
    let bodies = 0;
    for (let n = 0; n < all.length; n++) bodies += all[n].size;
    if (always || 2 * deaths > bodies + 32) this.keep(this);
  }

  /** Drops the bodies that a filter refuses, which must include the dead. */
  keep(filter: IdFilter): void {
    this.levels.keep(filter);
    this.#checkedAt = this.handles.deaths;
  }

  /** The matches that have a position. With a sparse component in play, they are a copy. */
  #tables(): StoredTable[] {
    const { matches, position, owners, internals: { rows, buffers } } = this;
    if (matches.whole && !owners.some(({ sparse }) => sparse)) {
      return matches.matched.occupied().filter((table) => table.includes(position));
    }
    const { items, count } = buffers.slots = buffers.list(matches);
    let placed = 0;
    for (let i = 0; i < count; i++) if (rows.holds(items[i], position)) items[placed++] = items[i];
    this.#projection ??= new Projection(owners);
    return [this.#projection.gather(rows, items, placed, Object.values(this.fields))];
  }

  #segmentOf(table: StoredTable): Segment {
    const column = (field: Field | undefined): NumericArray | undefined =>
      field && table.hasField(field) ? table.column(field) as NumericArray : undefined;
    const { x, y, z, radius, halfX, halfY, halfZ } = this.fields;
    return {
      length: table.length,
      ids: table.handleColumn(),
      x: column(x)!,
      y: column(y)!,
      z: column(z),
      radius: column(radius),
      halfX: column(halfX),
      halfY: column(halfY),
      halfZ: column(halfZ),
    };
  }
}
