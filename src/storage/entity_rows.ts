import { type CheckedPart, type Definition, NO_PART } from "../schema/component.ts";
import type { Entity } from "../schema/entity.ts";
import { Handles } from "./handles.ts";
import type { Route } from "./route.ts";
import { nameEntity, StaleEntityError } from "./stale_entity_error.ts";
import type { StoredTable } from "./table.ts";
import { TableGraph } from "./table_graph.ts";

/** Keeps handles and rows pointing at each other while rows come, move and go. Runs no user code. */
export class EntityRows {
  readonly handles: Handles = new Handles();
  readonly tables: TableGraph = new TableGraph();

  /** The slot of an entity that `action` needs alive. */
  locate(action: string, entity: Entity): number {
    const slot = this.handles.find(entity);
    if (slot === 0) throw new StaleEntityError(action, entity);
    return slot;
  }

  /** The slot of an entity that is alive and has a component or relation, or else 0. */
  findWith(entity: unknown, term: Definition): number {
    const slot = this.handles.find(entity);
    return slot !== 0 && this.tableOf(slot).includes(term) ? slot : 0;
  }

  /** The slot of an entity that `action` needs alive and with a component. */
  locateWith(action: string, entity: Entity, component: Definition): number {
    const slot = this.findWith(entity, component);
    if (slot !== 0) return slot;
    throw this.unreachable(`${action} ${component.name}`, entity, component);
  }

  /** The error for an entity that is dead, or else lacks a component. */
  unreachable(action: string, entity: Entity, { name }: Definition): Error {
    return this.handles.find(entity) === 0 ? new StaleEntityError(action, entity) : new Error(
      `Cannot ${action}: ${nameEntity(entity)} has no ${name}; add it, or check world.has first`,
    );
  }

  entityOf(slot: number): Entity {
    return this.handles.live[slot] as Entity;
  }

  tableOf(slot: number): StoredTable {
    return this.tables.byLabel[this.handles.places[2 * slot]];
  }

  rowOf(slot: number): number {
    return this.handles.places[2 * slot + 1];
  }

  /** Creates an entity at the end of a table, with a part's values, and returns its slot. */
  create(table: StoredTable, part: CheckedPart): number {
    const handles = this.handles, row = table.length;
    if (row === table.capacity) table.reserve(1);
    const slot = handles.claim(table.handles, row, table.label);
    table.length = row + 1;
    table.copyRow(table.capacity, row, part);
    return slot;
  }

  /** Creates entities with default values at the end of a table, and returns the first row. */
  createMany(table: StoredTable, count: number): number {
    const start = table.length;
    this.handles.prepare(count);
    table.reserve(count);
    table.setLength(start + count);
    for (const field of table.fields) table.fill(field, start, field.initial);
    this.handles.claimRows(table.handles, start, count, table.label);
    return start;
  }

  /** Destroys the entity in a slot, which is in `table`. */
  destroy(slot: number, table: StoredTable): void {
    const handles = this.handles, row = handles.release(slot), last = --table.length;
    handles.moveRow(table.handles, last, row);
    table.copyRow(last, row, NO_PART);
  }

  destroyAll(table: StoredTable): void {
    this.handles.releaseRows(table.handles, table.length);
    table.setLength(0);
  }

  /** Moves an entity along a route from its table to another. */
  move(slot: number, route: Route<StoredTable>): void {
    route.move(this.handles, slot);
  }

  /** Moves every entity of one table to the end of another. */
  moveAll(from: StoredTable, to: StoredTable): void {
    const start = to.length;
    to.append(from);
    from.setLength(0);
    // Into an empty table every row keeps its number, so no handle needs a visit.
    if (start === 0) this.tables.tradeLabels(from, to);
    else this.handles.placeRows(to.handles, start, to.length, to.label);
  }

  /** Gives back all spare room. */
  shrink(): void {
    this.handles.shrink();
    const { byLabel, memory } = this.tables;
    for (const table of byLabel) table.resize(table.length);
    memory.closeWasteful();
    for (const table of byLabel) if (table.region.arena?.closed) table.resize(table.length);
  }
}
