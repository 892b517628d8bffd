import { type CheckedPart, compareNames } from "../../schema/component.ts";
import type { Entity } from "../../schema/entity.ts";
import type { RelationDefinition } from "../../schema/relation.ts";
import type { EntityRows } from "../../storage/entity_rows.ts";
import { LinkTable } from "../../storage/link_table.ts";
import { closesCycle, parentsFirst, wholeHierarchy } from "../../storage/link_walks.ts";
import { nameEntity } from "../../storage/stale_entity_error.ts";
import { freshObjects } from "./fresh_objects.ts";
import type { Hooks } from "./hooks.ts";
import type { Lock } from "./lock.ts";

/** A registry's links. It keeps a relation's tag on exactly those entities that have a target. */
export class Links {
  /** In order of name, so that what a despawn does depends on no history. */
  tables: LinkTable[] = [];

  constructor(
    private readonly rows: EntityRows,
    private readonly lock: Lock,
    private readonly hooks: Hooks,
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

  /** Whether a slot is at either end of any link. */
  involve(slot: number): boolean {
    for (let i = 0; i < this.tables.length; i++) {
      const { outgoing, incoming } = this.tables[i];
      if (outgoing.first(slot) !== 0 || incoming.first(slot) !== 0) return true;
    }
    return false;
  }

  link(source: number, relation: RelationDefinition, target: number, values: CheckedPart): void {
    const rows = this.rows, table = this.tableOf(relation), existing = table.find(source, target);
    if (existing !== 0) return this.#write(table, existing, values);
    if (relation.cascade && closesCycle(table, source, target)) {
      const [a, b] = [source, target].map((slot) => nameEntity(rows.entityOf(slot)));
      throw new Error(`Cannot link ${a} to ${b}: that would make a cycle of ${relation.name}`);
    }
    this.lock.hold(() => {
      const storeObjects = freshObjects(table.data.fields, values, 1),
        old = table.outgoing.first(source);
      if (old === 0) rows.move(source, rows.tables.adding(rows.tableOf(source), relation));
      else if (relation.exclusive) table.remove(old);
      const link = table.add(source, target);
      table.data.write(values.given, values.values, link);
      storeObjects(table.data, link);
      this.hooks.fire(old === 0 ? "onAdd" : "onSet", relation.components, rows.entityOf(source));
    });
  }

  unlink(source: number, relation: RelationDefinition, target: number): boolean {
    const link = this.find(relation)?.find(source, target) ?? 0;
    if (link !== 0) this.lock.hold(() => this.cut(this.tableOf(relation), link));
    return link !== 0;
  }

  /** Removes a link whose source lives on, under the lock. */
  cut(table: LinkTable, link: number): void {
    const { rows, hooks } = this, { relation } = table, source = table.sources[link];
    const wasLast = table.outgoing.isAlone(link);
    if (wasLast) hooks.fire("onRemove", relation.components, rows.entityOf(source));
    table.remove(link);
    if (wasLast) rows.move(source, rows.tables.removing(rows.tableOf(source), relation));
    else hooks.fire("onSet", relation.components, rows.entityOf(source));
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
      `Cannot setLink: ${nameEntity(source)} has no ${relation.name} link to ${nameEntity(target)}`,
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

  /** Gives a clone, which has the tags already, the targets of its original. */
  copy(original: number, clone: number): void {
    for (const table of this.tables) {
      for (const link of table.outgoing.list(original)) {
        table.addCopy(clone, table.targets[link], table, link);
      }
    }
  }

  /** Lets go of the tables that have no links. */
  shrink(): void {
    this.tables = this.tables.filter((table) => table.size > 0);
  }

  #write(table: LinkTable, link: number, { given, values }: CheckedPart): void {
    if (given.length === 0) return;
    table.data.write(given, values, link);
    const source = this.rows.entityOf(table.sources[link]);
    this.lock.hold(() => this.hooks.fire("onSet", table.relation.components, source));
  }
}
