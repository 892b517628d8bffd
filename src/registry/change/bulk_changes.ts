import { wrongNumber } from "../../errors/refusal.ts";
import type { CheckedPart, Definition } from "../../schema/component.ts";
import type { EntityArray } from "../../schema/entity.ts";
import type { EntityRows } from "../../storage/entity_rows.ts";
import { slotOf } from "../../storage/handles.ts";
import type { MatchedTables } from "../../storage/matched_tables.ts";
import { despawnWithAll } from "./cascade.ts";
import { freshObjects } from "./fresh_objects.ts";
import type { Hooks } from "./hooks.ts";
import type { Links } from "./links.ts";
import type { Lock } from "./lock.ts";

/** Changes to whole tables, made a column at a time. */
export class BulkChanges {
  constructor(
    private readonly rows: EntityRows,
    private readonly lock: Lock,
    private readonly hooks: Hooks,
    private readonly links: Links,
  ) {}

  spawn(count: number, part: CheckedPart): EntityArray {
    if (!Number.isInteger(count) || count < 0) {
      throw wrongNumber("spawnMany", "a count of 0 or more", count);
    }
    const rows = this.rows, table = rows.tables.spawning(part);
    rows.handles.prepare(count);
    return this.lock.hold(() => {
      const storeObjects = freshObjects(table.fields, part, count);
      const start = rows.createMany(table, count);
      table.fillValues(part, start);
      storeObjects(table, start);
      const entities = table.handles.slice(start, table.length) as EntityArray;
      this.hooks.fireForEach("onAdd", part.components, entities);
      return entities;
    });
  }

  add(matched: MatchedTables, part: CheckedPart): void {
    const { rows, rows: { tables } } = this;
    this.lock.hold(() => {
      const moves = matched.occupied().map((from) => {
        const { to, added } = tables.adding(from, part);
        const storeObjects = freshObjects(added, part, from.length);
        return { from, to, storeObjects, entities: to.guards === 0 ? [] : from.entities.slice() };
      });
      for (const { from, to, storeObjects } of moves) {
        const start = from === to ? 0 : to.length;
        if (from !== to) rows.moveAll(from, to);
        to.fillValues(part, start);
        storeObjects(to, start);
      }
      for (const { from, entities } of moves) {
        if (entities.length > 0) this.hooks.fireAdded(part, from, entities);
      }
    });
  }

  remove(matched: MatchedTables, component: Definition): number {
    const rows = this.rows,
      tables = matched.occupied().filter((table) => table.includes(component));
    const removed = tables.reduce((rows, table) => rows + table.length, 0);
    this.lock.hold(() => {
      for (const table of tables) {
        if (table.guards !== 0) this.hooks.fireForEach("onRemove", [component], table.entities);
      }
      for (const table of tables) rows.moveAll(table, rows.tables.removing(table, component).to);
    });
    return removed;
  }

  despawn(matched: MatchedTables): number {
    const { rows, links, hooks } = this, size = matched.size, tables = matched.occupied();
    this.lock.hold(() => {
      if (links.tables.some((table) => table.size > 0)) {
        const slots = tables.flatMap((table) => Array.from(table.entities, slotOf));
        return despawnWithAll(rows, links, hooks, slots);
      }
      for (const table of tables) {
        if (table.guards !== 0) hooks.fireForEach("onRemove", table.components, table.entities);
      }
      for (const table of tables) rows.destroyAll(table);
    });
    return size;
  }
}
