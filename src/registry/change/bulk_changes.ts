import { wrongNumber } from "../../errors/refusal.ts";
import type { CheckedPart, Definition } from "../../schema/component.ts";
import type { EntityArray } from "../../schema/entity.ts";
import type { EntityRows } from "../../storage/entity_rows.ts";
import { slotOf } from "../../storage/handles.ts";
import { type Matches, Slots } from "../../storage/matches.ts";
import { ON_DESPAWN, ON_SPAWN } from "../../storage/table.ts";
import type { Events } from "./events.ts";
import { freshObjects } from "./fresh_objects.ts";
import { type GuardedChanges, rewritten } from "./guarded_changes.ts";
import type { Hooks } from "./hooks.ts";
import type { Relations } from "./links.ts";
import type { Lock } from "./lock.ts";

/** Changes to many entities: a column at a time, unless sparse terms or a query's hooks are involved. */
export class BulkChanges {
  constructor(
    private readonly rows: EntityRows,
    private readonly lock: Lock,
    private readonly hooks: Hooks,
    private readonly events: Events,
    private readonly relations: Relations,
    private readonly guarded: GuardedChanges,
  ) {}

  spawn(count: number, part: CheckedPart): EntityArray {
    if (!Number.isInteger(count) || count < 0) {
      throw wrongNumber("spawnMany", "a count of 0 or more", count);
    }
    const { rows } = this, { tables } = rows, sparse = part.sparseCount > 0;
    rows.handles.prepare(count);
    return this.#hold(() => {
      const table = tables.adding(tables.root, part).to,
        objects = freshObjects(part.components, [part], count);
      const start = rows.createMany(table, count);
      table.fillValues(part, start);
      objects?.storeIn(table, start);
      const entities = table.handles.slice(start, table.length) as EntityArray;
      for (let i = 0; sparse && i < count; i++) rows.addSparseParts(slotOf(entities[i]), part);
      for (const { component } of part.sparseParts) {
        const { table } = rows.setOf(component);
        objects?.storeIn(table, table.length - count);
      }
      if (sparse || (table.guards & ON_SPAWN) !== 0) {
        for (const entity of entities) this.events.born(slotOf(entity));
      }
      return entities;
    });
  }

  add(matches: Matches, part: CheckedPart): void {
    const { rows, guarded } = this;
    this.#hold(() => {
      if (this.#singly(matches, part.components)) {
        const plans = Array.from(slotsOf(matches), (slot) => {
          const gained = guarded.lacking(slot, part);
          return { slot, gained, objects: freshObjects(gained, [part], 1) };
        });
        for (const { slot, gained, objects } of plans) {
          guarded.applyAdd(slot, part, gained, objects);
        }
        return;
      }
      const moves = matches.matched.occupied().map((from) => {
        const route = rows.tables.adding(from, part),
          gained = part.components.filter((term) => !from.includes(term));
        const entities = route.guarded ? from.handleColumn().slice() : [];
        return {
          from,
          to: route.to,
          gained,
          entities,
          objects: freshObjects(gained, [part], from.length),
        };
      });
      for (const { from, to, objects } of moves) {
        const start = from === to ? 0 : to.length;
        if (from !== to) rows.moveAll(from, to);
        to.fillValues(part, start);
        objects?.storeIn(to, start);
      }
      for (const { gained, entities } of moves) {
        if (entities.length === 0) continue;
        this.#fire("onAdd", gained, entities);
        this.#fire("onSet", rewritten(part, gained), entities);
      }
    });
  }

  remove(matches: Matches, component: Definition): number {
    const { rows } = this;
    return this.#hold(() => {
      if (this.#singly(matches, component.components)) {
        const slots = slotsOf(matches).filter((slot) => rows.holds(slot, component));
        // An error in one entity's hook must not stop the rest.
        for (const slot of slots) this.lock.attempt(() => this.guarded.remove(slot, component));
        return slots.length;
      }
      const tables = matches.matched.occupied().filter((table) => table.includes(component));
      const removed = tables.reduce((count, table) => count + table.length, 0);
      if (this.hooks.hears("onRemove", component)) {
        for (const table of tables) {
          this.#fire("onRemove", component.components, table.handleColumn());
        }
      }
      for (const table of tables) rows.moveAll(table, rows.tables.removing(table, component).to);
      return removed;
    });
  }

  despawn(matches: Matches): number {
    const { rows, events, relations: { links } } = this, tables = matches.matched.occupied();
    const linked = links?.tables.some(({ size }) => size > 0),
      tied = linked || rows.sparseSets.some(({ table }) => table.length > 0);
    return this.#hold(() => {
      const slots = linked || !matches.whole ? slotsOf(matches) : undefined;
      if (slots?.some((slot) => links?.involve(slot))) {
        links!.despawn(slots);
        return slots.length;
      }
      if (!matches.whole) {
        for (const slot of slots!) events.dying(slot);
        for (const slot of slots!) {
          rows.untie(slot);
          rows.destroy(slot, rows.tableOf(slot));
        }
        return slots!.length;
      }
      const { size } = matches.matched;
      for (const { handles, length, guards } of tables) {
        const all = (guards & ON_DESPAWN) !== 0;
        for (let row = 0; (all || tied) && row < length; row++) {
          if (all || rows.isTied(slotOf(handles[row]))) events.dying(slotOf(handles[row]));
        }
      }
      for (const table of tables) rows.destroyAll(table);
      return size;
    });
  }

  #singly(matches: Matches, terms: readonly Definition[]): boolean {
    return !matches.whole || terms.some((term) => term.sparse || this.hooks.observes(term));
  }

  #fire(
    kind: "onAdd" | "onRemove" | "onSet",
    terms: readonly Definition[],
    entities: Iterable<number>,
  ): void {
    const { hooks } = this,
      lists = terms.filter((term) => hooks.hears(kind, term)).map((term) => hooks.of(term)![kind]);
    for (const entity of lists.length > 0 ? entities : []) {
      for (const list of lists) hooks.fire(list, entity);
    }
  }

  #hold<T>(body: () => T): T {
    const result = this.lock.hold(body);
    this.rows.tables.tick(0);
    return result;
  }
}

function slotsOf(matches: Matches): Int32Array {
  const { items, count } = matches.list(new Slots());
  return items.subarray(0, count);
}
