import { adviceFor, type CheckedPart, compareNames } from "../../schema/component.ts";
import { type Entity, NO_ENTITY } from "../../schema/entity.ts";
import type { Relation, RelationDefinition } from "../../schema/relation.ts";
import type { EntityRows } from "../../storage/entity_rows.ts";
import { isReserved } from "../../storage/handles.ts";
import { LinkTable } from "../../storage/link_table.ts";
import { closesCycle, parentsFirst, wholeHierarchy } from "../../storage/link_walks.ts";
import { type Matches, Slots } from "../../storage/matches.ts";
import type { PackedColumns } from "../../storage/packed_columns.ts";
import { adviceToWait, nameEntity } from "../../storage/stale_entity_error.ts";
import type { StoredTable } from "../../storage/table.ts";
import { Cascade } from "./cascade.ts";
import { type Events, NO_TERMS } from "./events.ts";
import { freshObjects } from "./fresh_objects.ts";
import type { Hooks } from "./hooks.ts";
import type { Lock } from "./lock.ts";

/** Where a registry keeps its links, once it has met a relation. */
export interface Relations {
  links: Links | undefined;
}

/** What a `link` command is to make. */
export interface WaitingLink {
  readonly links: Links;
  readonly relation: RelationDefinition;
  readonly target: Entity;
  readonly values: CheckedPart;
  /** Whether the target was alive, or about to be, when the command was given. */
  readonly promised: boolean;
}

/** A registry's links. It keeps a relation's tag on exactly those entities that have a target. */
export class Links {
  /** In order of name, so that what a despawn does depends on no history. */
  tables: LinkTable[] = [];

  constructor(
    private readonly rows: EntityRows,
    private readonly lock: Lock,
    private readonly hooks: Hooks,
    private readonly events: Events,
  ) {}

  get size(): number {
    return this.tables.reduce((size, table) => size + table.size, 0);
  }

  get bytes(): number {
    return this.tables.reduce((bytes, table) => bytes + table.bytes, 0);
  }

  find(relation: Relation): LinkTable | undefined {
    return this.tables.find((table) => table.relation === relation);
  }

  tableOf(relation: RelationDefinition): LinkTable {
    if (this.find(relation) === undefined) this.adopt([...this.tables, new LinkTable(relation)]);
    return this.find(relation)!;
  }

  adopt(tables: LinkTable[]): void {
    this.tables = tables.sort((a, b) => compareNames(a.relation, b.relation));
  }

  /** Adds a link with the values of another. Its source has the relation's tag already. */
  addCopy(source: number, target: number, from: LinkTable, link: number): number {
    this.rows.tie(source);
    this.rows.tie(target);
    return this.tableOf(from.relation).addCopy(source, target, from, link);
  }

  /** Whether a slot is at either end of any link. */
  involve(slot: number): boolean {
    if (!this.rows.isTied(slot)) return false;
    for (let i = 0; i < this.tables.length; i++) {
      const { outgoing, incoming } = this.tables[i];
      if (outgoing.first(slot) !== 0 || incoming.first(slot) !== 0) return true;
    }
    return false;
  }

  /** What despawns the entities that have links, for one operation. */
  cascade(): Cascade {
    return new Cascade(this.rows, this, this.hooks, this.events);
  }

  /**
   * Despawns some matches, if any has a link, and returns whether it has. They are the rows of `tables`, of
   * which `singles` are tied, or with no tables just `singles`.
   */
  despawnIfLinked(
    matches: Matches,
    singles: Int32Array,
    tables: readonly StoredTable[],
  ): boolean {
    if (!singles.some((slot) => this.involve(slot))) return false;
    // An entity that loses its last link may move to a table that lacks the relation, and has to stay.
    if (matches.matched.none.some(({ isRelation }) => isRelation)) {
      const { items, count } = matches.list(new Slots());
      this.cascade().despawn(items.subarray(0, count), []);
    } else this.cascade().despawn(singles, tables);
    return true;
  }

  /** Fires a hook of one link, under the lock. */
  tell(kind: "onLink" | "onUnlink", { relation, sources, targets }: LinkTable, link: number): void {
    const { rows } = this;
    this.hooks.fire(kind, relation, rows.entityOf(sources[link]), rows.entityOf(targets[link]));
  }

  /** Fires it for each link that starts at a slot. */
  tellAllFrom(kind: "onLink" | "onUnlink", source: number): void {
    for (const table of this.tables) {
      const { outgoing } = table;
      for (let link = outgoing.first(source); link !== 0; link = outgoing.after(source, link)) {
        this.tell(kind, table, link);
      }
    }
  }

  /** Takes away the links that start at an entity which is about to go. */
  dropAllFrom(source: number): void {
    for (const table of this.tables) {
      while (table.outgoing.first(source) !== 0) table.remove(table.outgoing.first(source));
    }
  }

  /** A slot and all that would die with it, nearest first. */
  withDependants(root: number): Set<number> {
    const slots = new Set([root]);
    const cascading = this.tables.filter(({ relation }) => relation.cascade);
    for (const slot of slots) {
      for (const { incoming, sources } of cascading) {
        for (const link of incoming.list(slot)) slots.add(sources[link]);
      }
    }
    return slots;
  }

  /** Gives a clone the links of its original, each to the target that `copyOf` names. `made` gets their values. */
  copyAllFrom(
    source: number,
    copy: number,
    copyOf: (slot: number) => number,
    made: (values: PackedColumns, row: number) => void,
  ): void {
    for (const table of this.tables) {
      for (const link of table.outgoing.list(source)) {
        made(table.data, this.addCopy(copy, copyOf(table.targets[link]), table, link));
      }
    }
  }

  /** Each target of a slot, with the values of its link. */
  describe(slot: number, relation: Relation): object[] {
    const source = this.rows.entityOf(slot);
    return this.targets(source, relation).map((target) => ({
      target,
      values: this.read(source, relation, target),
    }));
  }

  link(source: number, relation: RelationDefinition, target: number, values: CheckedPart): void {
    const rows = this.rows;
    const table = this.tableOf(relation);
    const existing = table.find(source, target);
    if (existing !== 0) return this.#write(table, existing, values);
    if (relation.cascade && closesCycle(table, source, target)) {
      throw cycleError(relation, rows.entityOf(source), rows.entityOf(target));
    }
    this.lock.hold(() => {
      const { events } = this;
      const objects = freshObjects(relation.data.components, [values], 1);
      const old = table.outgoing.first(source);
      const entering = old === 0 ? events.before(source, relation.components, NO_TERMS) : NO_TERMS;
      if (old === 0) rows.add(source, relation);
      else if (relation.exclusive) {
        this.tell("onUnlink", table, old);
        table.remove(old);
      }
      const link = table.add(source, target);
      rows.tie(source);
      rows.tie(target);
      table.data.write(values.given, values.values, link);
      objects?.storeIn(table.data, link);
      events.tell(old === 0 ? "onAdd" : "onSet", relation.components, source);
      this.tell("onLink", table, link);
      events.after(source, NO_TERMS, NO_TERMS, entering);
    });
  }

  /** Checks the arguments of a `link` command. */
  linkLater(given: Relation, target: Entity, unchecked: object): WaitingLink {
    const { handles } = this.rows;
    const relation = given as RelationDefinition;
    const values = relation.data.with(unchecked);
    const promised = handles.find(target) !== 0 || isReserved(handles, target);
    return { links: this, relation, target, values, promised };
  }

  /** The work of that command, whose target may have died before its turn. */
  linkWaiting(source: number, link: WaitingLink, changes: { despawn(slot: number): void }): void {
    const target = this.rows.handles.find(link.target);
    if (target !== 0) this.link(source, link.relation, target, link.values);
    else if (link.promised && link.relation.cascade) changes.despawn(source);
  }

  unlink(source: number, relation: Relation, target: Entity): boolean {
    const table = this.find(relation);
    const link = table?.find(source, this.rows.handles.find(target)) ?? 0;
    if (link !== 0) this.lock.hold(() => this.cut(table!, link));
    return link !== 0;
  }

  /** Removes a link whose source lives on, under the lock. */
  cut(table: LinkTable, link: number): void {
    const { events } = this;
    const { relation } = table;
    const source = table.sources[link];
    const wasLast = table.outgoing.isAlone(link);
    const entering = wasLast ? events.before(source, NO_TERMS, relation.components) : NO_TERMS;
    this.tell("onUnlink", table, link);
    table.remove(link);
    if (wasLast) this.rows.remove(source, relation);
    events.after(source, NO_TERMS, wasLast ? NO_TERMS : relation.components, entering);
  }

  has(source: Entity, relation: Relation, target: unknown): boolean {
    return this.#linkBetween(source, relation, target) !== 0;
  }

  /** The oldest target of an entity, or else `NO_ENTITY`. */
  target(source: Entity, relation: Relation): Entity {
    const slot = this.rows.locate("get a target", source);
    const table = this.find(relation);
    const link = table?.outgoing.first(slot) ?? 0;
    return link === 0 ? NO_ENTITY : this.rows.entityOf(table!.targets[link]);
  }

  read(source: Entity, relation: Relation, target: Entity): object | undefined {
    const link = this.#linkBetween(source, relation, target);
    if (link === 0) return undefined;
    const table = this.find(relation)!;
    return Object.freeze(table.data.readValues(table.relation.data, link));
  }

  write(source: Entity, given: Relation, target: Entity, unchecked: object): void {
    const relation = given as RelationDefinition;
    const values = relation.data.with(unchecked);
    const [slot] = [source, target].map((entity) => this.rows.locate("setLink", entity));
    const link = this.#linkBetween(source, relation, target);
    if (link !== 0) return this.#write(this.tableOf(relation), link, values);
    const advice = this.lock.queue.willGive(source, relation, target)
      ? adviceToWait("link")
      : adviceFor(relation, this.rows.termsOf(slot), "link them first");
    const [from, to] = [source, target].map(nameEntity);
    throw new Error(`Cannot setLink: ${from} has no ${relation.name} link to ${to}; ${advice}`);
  }

  targets(source: Entity, relation: Relation): Entity[] {
    const slot = this.rows.locate("list targets", source);
    const table = this.find(relation);
    return table?.outgoing.list(slot).map((link) => this.rows.entityOf(table.targets[link])) ?? [];
  }

  sources(target: Entity, relation: Relation): Entity[] {
    const slot = this.rows.locate("list sources", target);
    const table = this.find(relation);
    return table?.incoming.list(slot).map((link) => this.rows.entityOf(table.sources[link])) ?? [];
  }

  hierarchy(relation: Relation, root: Entity | undefined): Entity[] {
    const table = this.find(relation) ?? new LinkTable(relation as RelationDefinition);
    const slots = root === undefined
      ? wholeHierarchy(table)
      : parentsFirst(table, [this.rows.locate("walk a hierarchy", root)]);
    return slots.map((slot) => this.rows.entityOf(slot));
  }

  /** Lets go of the tables that have no links. */
  shrink(): void {
    this.tables = this.tables.filter((table) => table.size > 0);
  }

  #linkBetween(source: Entity, relation: Relation, target: unknown): number {
    const { handles } = this.rows;
    return this.find(relation)?.find(handles.find(source), handles.find(target)) ?? 0;
  }

  #write(table: LinkTable, link: number, { given, values }: CheckedPart): void {
    if (given.length === 0) return;
    table.data.write(given, values, link);
    const source = this.rows.entityOf(table.sources[link]);
    this.lock.hold(() => this.hooks.fire("onSet", table.relation, source));
  }
}

export function cycleError({ name }: RelationDefinition, source: number, target: number): Error {
  return new Error(
    `Cannot link ${nameEntity(source)} to ${
      nameEntity(target)
    }: that would make a cycle of ${name}`,
  );
}
