import { adviceFor, type CheckedPart, compareNames } from "../../schema/component.ts";
import { type Entity, NO_ENTITY } from "../../schema/entity.ts";
import type { RelationDefinition } from "../../schema/relation.ts";
import type { EntityRows } from "../../storage/entity_rows.ts";
import { LinkTable } from "../../storage/link_table.ts";
import { closesCycle, parentsFirst, wholeHierarchy } from "../../storage/link_walks.ts";
import { nameEntity } from "../../storage/stale_entity_error.ts";
import { despawnWithAll } from "./cascade.ts";
import type { Events } from "./events.ts";
import { freshObjects } from "./fresh_objects.ts";
import type { Hooks } from "./hooks.ts";
import type { Lock } from "./lock.ts";

/** Where a registry keeps its links, once it has met a relation. */
export interface Relations {
  links: Links | undefined;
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

  find(relation: RelationDefinition): LinkTable | undefined {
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

  /** Despawns the entities in some slots, and all that die with them, under the lock. */
  despawn(slots: Iterable<number>): void {
    despawnWithAll(this.rows, this, this.events, slots);
  }

  /** Each target of a slot, with the values of its link. */
  describe(source: number, relation: RelationDefinition): object[] {
    return this.targets(source, relation).map((target) => ({
      target,
      values: this.read(this.rows.entityOf(source), relation, target),
    }));
  }

  link(source: number, relation: RelationDefinition, target: number, values: CheckedPart): void {
    const rows = this.rows, table = this.tableOf(relation), existing = table.find(source, target);
    if (existing !== 0) return this.#write(table, existing, values);
    if (relation.cascade && closesCycle(table, source, target)) {
      const [a, b] = [source, target].map((slot) => nameEntity(rows.entityOf(slot)));
      throw new Error(`Cannot link ${a} to ${b}: that would make a cycle of ${relation.name}`);
    }
    this.lock.hold(() => {
      const { hooks, events } = this, objects = freshObjects(relation.data.components, [values], 1);
      const old = table.outgoing.first(source),
        entering = old === 0 ? events.crossing(source, relation.components, true) : [];
      if (old === 0) rows.move(source, rows.tables.adding(rows.tableOf(source), relation));
      else if (relation.exclusive) {
        events.link("onUnlink", table, old);
        table.remove(old);
      }
      const link = table.add(source, target);
      rows.tie(source);
      rows.tie(target);
      table.data.write(values.given, values.values, link);
      objects?.storeIn(table.data, link);
      hooks.fire(hooks.of(relation)?.[old === 0 ? "onAdd" : "onSet"], rows.entityOf(source));
      events.link("onLink", table, link);
      events.entered(source, entering);
    });
  }

  unlink(source: number, relation: RelationDefinition, target: number): boolean {
    const link = this.find(relation)?.find(source, target) ?? 0;
    if (link !== 0) this.lock.hold(() => this.cut(this.tableOf(relation), link));
    return link !== 0;
  }

  /** Removes a link whose source lives on, under the lock. */
  cut(table: LinkTable, link: number): void {
    const { rows, hooks, events } = this, { relation } = table, source = table.sources[link];
    const wasLast = table.outgoing.isAlone(link),
      entering = wasLast ? events.crossing(source, relation.components, false) : [];
    if (wasLast) hooks.fire(hooks.of(relation)?.onRemove, rows.entityOf(source));
    events.link("onUnlink", table, link);
    table.remove(link);
    if (wasLast) rows.move(source, rows.tables.removing(rows.tableOf(source), relation));
    else hooks.fire(hooks.of(relation)?.onSet, rows.entityOf(source));
    events.entered(source, entering);
  }

  has(source: Entity, relation: RelationDefinition, target: unknown): boolean {
    const { handles } = this.rows;
    return (this.find(relation)?.find(handles.find(source), handles.find(target)) ?? 0) !== 0;
  }

  /** The oldest target of a slot, or else `NO_ENTITY`. */
  target(source: number, relation: RelationDefinition): Entity {
    const table = this.find(relation), link = table?.outgoing.first(source) ?? 0;
    return link === 0 ? NO_ENTITY : this.rows.entityOf(table!.targets[link]);
  }

  read(source: Entity, relation: RelationDefinition, target: Entity): object | undefined {
    const table = this.find(relation), handles = this.rows.handles;
    const link = table?.find(handles.find(source), handles.find(target)) ?? 0;
    return link === 0 ? undefined : Object.freeze(table!.data.readValues(relation.data, link));
  }

  write(source: Entity, relation: RelationDefinition, target: Entity, values: CheckedPart): void {
    const [a, b] = [source, target].map((entity) => this.rows.locate("setLink", entity));
    const link = this.find(relation)?.find(a, b) ?? 0;
    if (link !== 0) return this.#write(this.tableOf(relation), link, values);
    throw new Error(
      `Cannot setLink: ${nameEntity(source)} has no ${relation.name} link to ${
        nameEntity(target)
      }; ` + adviceFor(relation, this.rows.termsOf(a), "link them first"),
    );
  }

  targets(source: number, relation: RelationDefinition): Entity[] {
    const table = this.find(relation);
    return table?.outgoing.list(source).map((link) => this.rows.entityOf(table.targets[link])) ??
      [];
  }

  sources(target: number, relation: RelationDefinition): Entity[] {
    const table = this.find(relation);
    return table?.incoming.list(target).map((link) => this.rows.entityOf(table.sources[link])) ??
      [];
  }

  hierarchy(relation: RelationDefinition, root: number | undefined): Entity[] {
    const table = this.find(relation) ?? new LinkTable(relation);
    const slots = root === undefined ? wholeHierarchy(table) : parentsFirst(table, [root]);
    return slots.map((slot) => this.rows.entityOf(slot));
  }

  /** Lets go of the tables that have no links. */
  shrink(): void {
    this.tables = this.tables.filter((table) => table.size > 0);
  }

  #write(table: LinkTable, link: number, { given, values }: CheckedPart): void {
    if (given.length === 0) return;
    table.data.write(given, values, link);
    const source = this.rows.entityOf(table.sources[link]);
    this.lock.hold(() => this.hooks.fire(this.hooks.of(table.relation)?.onSet, source));
  }
}
