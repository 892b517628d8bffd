// Where entities and their values are kept. Nothing in this folder runs user code.
//
//   EntityRows        the way in: creates, moves and destroys rows, and finds an entity's
//   ├─ Handles        which handles are alive, and the table and row of each
//   ├─ TableGraph     a StoredTable for each set of components, and the Routes between them
//   │  └─ MatchedTables   the tables of one query
//   └─ SparseSet      one for each sparse component: a table of its own, and each slot's row in it
//
//   PackedColumns     the columns of a table, of links or of a watcher's copy, by a ColumnLayout
//   LinkTable         the links of one relation, in Chains; link_walks.ts follows them
//   Matches           a query's entities one by one, sparse terms included
//   Selection         the same as a RowMask over whole tables, for kernels, grids and watchers
//   Home              the arena that kernels gather all of them in
//   columns.ts        all that kernels see of these
//
// A slot names an entity, a label names a table, and a row is a place in a table. An entity is tied if it
// may have a link or a sparse component, and so something outside its table.

import { resized } from "../memory/resized.ts";
import { adviceFor, type CheckedPart, compareNames, type Definition } from "../schema/component.ts";
import type { Entity } from "../schema/entity.ts";
import type { Field } from "../schema/field.ts";
import { Handles } from "./handles.ts";
import { SparseSet } from "./sparse_set.ts";
import { adviceToWait, nameEntity, notAlive } from "./stale_entity_error.ts";
import { storeAt, type StoredTable } from "./table.ts";
import { type Guard, TableGraph } from "./table_graph.ts";

/** What the registry knows of the commands that wait. */
export interface Waiting {
  /** Whether one of them adds a component to an entity. */
  willAdd(entity: Entity, component: Definition): boolean;
}

/** Keeps handles and rows pointing at each other while rows come, move and go. Runs no user code. */
export class EntityRows {
  readonly handles: Handles = new Handles();
  declare readonly tables: TableGraph;
  /** In order of name, so that what is done to each in turn depends on no history. */
  readonly sparseSets: SparseSet[] = [];
  /** The same by component id. */
  readonly #sets: (SparseSet | undefined)[] = [undefined];
  /**
   * By slot: 1 if its entity may have a link or a sparse component. It reaches only as far as it
   * has had to, and spares all other entities a look at each relation and each sparse set.
   */
  ties: Uint8Array = new Uint8Array(0);
  /** Its length, which is quicker to read from here. */
  tiesEnd = 0;

  constructor(private readonly guard: Guard & Waiting) {
    this.tables = new TableGraph(guard);
  }

  get bytes(): number {
    return this.sparseSets.reduce(
      (bytes, { table, pages, rows }) => bytes + table.bytes + pages.byteLength + rows.byteLength,
      this.handles.bytes + this.tables.bytes + this.ties.length,
    );
  }

  /** The slot of an entity that `action` needs alive. */
  locate(action: string, entity: Entity): number {
    const slot = this.handles.find(entity);
    if (slot === 0) throw notAlive(this.handles, action, entity);
    return slot;
  }

  /** The slot of an entity that is alive and has a component or relation, or else 0. */
  findWith(entity: unknown, term: Definition): number {
    const slot = this.handles.find(entity);
    return slot !== 0 && this.holds(slot, term) ? slot : 0;
  }

  /** The slot of an entity that `action` needs alive and with a component. */
  locateWith(action: string, entity: Entity, component: Definition): number {
    return this.findWith(entity, component) ||
      this.#refuse(`${action} ${component.name}`, entity, component);
  }

  entityOf(slot: number): Entity {
    return this.handles.live[slot] as Entity;
  }

  tableOf(slot: number): StoredTable {
    return this.tables.byLabel[this.handles.places[2 * slot]];
  }

  labelOf(slot: number): number {
    return this.handles.places[2 * slot];
  }

  rowOf(slot: number): number {
    return this.handles.places[2 * slot + 1];
  }

  setOf(component: Definition): SparseSet {
    return this.#sets[component.id] ?? this.#makeSet(component);
  }

  /** The set of a part that is just one sparse component, if that has been made yet. */
  sparseSetOf({ id }: CheckedPart): SparseSet | undefined {
    return id >= 0 && id < this.#sets.length ? this.#sets[id] : undefined;
  }

  holds(slot: number, term: Definition): boolean {
    return term.sparse ? this.setOf(term).rowOf(slot) >= 0 : this.tableOf(slot).includes(term);
  }

  /** The table that has one of an entity's components, sparse or not. */
  holderOf(slot: number, component: Definition): StoredTable {
    return component.sparse ? this.setOf(component).table : this.tableOf(slot);
  }

  /** The entity's row in that table. */
  rowIn(slot: number, component: Definition): number {
    return component.sparse ? this.setOf(component).rowOf(slot) : this.rowOf(slot);
  }

  /** The value that an entity has in a field of one of its components. */
  read(slot: number, component: Definition, field: Field): unknown {
    return this.holderOf(slot, component).read(field, this.rowIn(slot, component));
  }

  /** A copy of all its values of the component. */
  readValues(slot: number, component: Definition): Record<string, unknown> {
    return this.holderOf(slot, component).readValues(component, this.rowIn(slot, component));
  }

  write(
    slot: number,
    component: Definition,
    fields: readonly Field[],
    values: readonly unknown[],
  ): void {
    this.holderOf(slot, component).write(fields, values, this.rowIn(slot, component));
  }

  /** All that an entity has: what is in its table, and then its sparse components. */
  termsOf(slot: number): readonly Definition[] {
    const { components } = this.tableOf(slot);
    if (!this.isTied(slot)) return components;
    const terms = [...components];
    for (const set of this.sparseSets) if (set.rowOf(slot) >= 0) terms.push(set.component);
    return terms;
  }

  isTied(slot: number): boolean {
    return slot < this.tiesEnd && this.ties[slot] !== 0;
  }

  tie(slot: number): void {
    if (slot >= this.tiesEnd) this.#resizeTies(this.handles.live.length);
    this.ties[slot] = 1;
  }

  /** Takes away the sparse components of an entity that is about to go. */
  untie(slot: number): void {
    if (!this.isTied(slot)) return;
    this.ties[slot] = 0;
    for (let i = 0; i < this.sparseSets.length; i++) this.sparseSets[i].remove(slot);
  }

  /** Gives an entity a sparse component with its defaults, unless it has it. */
  addSparse(slot: number, set: SparseSet): void {
    if (set.add(this.handles, slot)) this.tie(slot);
  }

  /** The same for all the sparse components of a part, with the values that it gives. */
  addSparseParts(slot: number, { sparseParts }: CheckedPart): void {
    for (let i = 0; i < sparseParts.length; i++) {
      const set = this.setOf(sparseParts[i].component);
      this.addSparse(slot, set);
      set.table.writeValues(sparseParts[i], set.rowOf(slot));
    }
  }

  /** Creates an entity at the end of a table, with default values, and returns its slot. */
  create(table: StoredTable): number {
    const handles = this.handles;
    const row = table.length;
    if (row === table.limit) table.reserve(1);
    const slot = handles.claim(table.handles, row, table.label);
    table.length = row + 1;
    table.copyRow(table.capacity, row);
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

  /** Destroys the entity in a slot, which is in `table` and is not tied. */
  destroy(slot: number, table: StoredTable): void {
    const handles = this.handles;
    const row = handles.release(slot);
    const last = --table.length;
    handles.moveRow(table.handles, last, row);
    table.copyRow(last, row);
  }

  /** The same for any entity that has no link. */
  despawn(slot: number): void {
    this.untie(slot);
    this.destroy(slot, this.tableOf(slot));
  }

  /** Destroys every entity of a table. None of them is tied. */
  destroyAll(table: StoredTable): void {
    this.handles.releaseRows(table.handles, table.length);
    table.setLength(0);
  }

  /** Gives an entity a part's terms and values. */
  add(slot: number, part: CheckedPart): void {
    const route = this.tables.adding(this.tableOf(slot), part);
    if (route.to !== route.from) route.move(this.handles, slot);
    if (part.valueCount !== 0) route.to.writeValues(part, this.rowOf(slot));
    this.addSparseParts(slot, part);
  }

  /** Takes away a term that an entity has. */
  remove(slot: number, term: Definition): void {
    if (term.sparse) this.setOf(term).remove(slot);
    else this.tables.removing(this.tableOf(slot), term).move(this.handles, slot);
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
    this.tables.shrink(this.sparseSets.map((set) => set.table));
    for (const set of this.sparseSets) set.reindex();
    this.#resizeTies(this.ties.lastIndexOf(1) + 1);
  }

  /** Asks anew which changes are guarded. */
  reguard(): void {
    this.tables.reguard();
    for (const set of this.sparseSets) set.guarded = this.guard.ofSparse(set.component);
  }

  #resizeTies(length: number): void {
    this.ties = resized(this.ties, length);
    this.tiesEnd = length;
  }

  #makeSet(component: Definition): SparseSet {
    const set = storeAt(this.#sets, component.id, new SparseSet(component, this.tables));
    set.guarded = this.guard.ofSparse(component);
    this.sparseSets.push(set);
    this.sparseSets.sort((a, b) => compareNames(a.component, b.component));
    return set;
  }

  #refuse(action: string, entity: Entity, component: Definition): never {
    const advice = adviceFor(
      component,
      this.termsOf(this.locate(action, entity)),
      this.guard.willAdd(entity, component)
        ? adviceToWait("add")
        : "add it, or check world.has first",
    );
    throw new Error(`Cannot ${action}: ${nameEntity(entity)} has no ${component.name}; ${advice}`);
  }
}
