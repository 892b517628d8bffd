import { wrongNumber } from "../../errors/refusal.ts";
import type { CheckedPart, Definition, SparsePart } from "../../schema/component.ts";
import type { EntityArray } from "../../schema/entity.ts";
import type { EntityRows } from "../../storage/entity_rows.ts";
import { slotOf } from "../../storage/handles.ts";
import { type Matches, Slots } from "../../storage/matches.ts";
import { ALWAYS, NEVER, type Route } from "../../storage/route.ts";
import { ON_DESPAWN, ON_SPAWN, type StoredTable } from "../../storage/table.ts";
import { type Events, NO_TERMS } from "./events.ts";
import { freshObjects } from "./fresh_objects.ts";
import { lacking, rewritten } from "./guarded_changes.ts";
import type { Hooks, Observer } from "./hooks.ts";
import type { Relations } from "./links.ts";
import type { Lock } from "./lock.ts";

/** Entities of one table that a call changes alike: `count` of the handles of `list`, from `start` on. */
interface Alike {
  readonly from: StoredTable;
  /** The terms of the call that they do not have. */
  readonly lacked: readonly Definition[];
  /** The table that they are in, if they are all the rows of `from` and move together. Otherwise a list of slots. */
  list: { readonly handles: Float64Array };
  start: number;
  count: number;
}

type Router = (from: StoredTable) => Route<StoredTable>;

/**
 * Changes to many entities: a column at a time, unless a term is sparse. Either way, the hooks that
 * come before a change all fire before any row moves, and the others after every row has moved.
 */
export class BulkChanges {
  constructor(
    private readonly rows: EntityRows,
    private readonly lock: Lock,
    private readonly hooks: Hooks,
    private readonly events: Events,
    private readonly relations: Relations,
  ) {}

  spawn(count: number, part: CheckedPart): EntityArray {
    if (!Number.isInteger(count) || count < 0) {
      throw wrongNumber("spawnMany", "a count of 0 or more", count);
    }
    const { rows } = this;
    const sparse = part.sparseCount > 0;
    rows.handles.prepare(count);
    return this.#hold(() => {
      const table = rows.tables.adding(rows.tables.root, part).to;
      const objects = freshObjects(part.components, [part], count);
      const start = rows.createMany(table, count);
      fillValues(table, part, start);
      objects?.storeIn(table, start);
      const entities = table.handles.slice(start, table.length) as EntityArray;
      for (let i = 0; sparse && i < count; i++) rows.addSparseParts(slotOf(entities[i]), part);
      for (const { component } of part.sparseParts) {
        const { table } = rows.setOf(component);
        objects?.storeIn(table, table.length - count);
      }
      for (let i = 0; i < count && (sparse || (table.guards & ON_SPAWN) !== 0); i++) {
        this.events.born(slotOf(entities[i]));
      }
      return entities;
    });
  }

  add(matches: Matches, part: CheckedPart): void {
    const { rows, events } = this;
    const router: Router = (from) => rows.tables.adding(from, part);
    this.#hold(() => {
      const all = group(matches, part);
      const made = all.map(({ lacked, count }) => freshObjects(lacked, [part], count));
      const entering = this.#tellBefore(all, router, NO_TERMS);
      all.forEach((alike, n) => {
        if (alike.list === alike.from) {
          const to = this.#moveTable(alike, router);
          fillValues(to, part, alike.start);
          made[n]?.storeIn(to, alike.start);
        } else {
          forEachSlot(alike, (slot, i) => {
            rows.add(slot, part);
            made[n]?.giveTo(rows, slot, i);
          });
        }
      });
      for (const alike of all) {
        const set = rewritten(part, alike.lacked);
        this.#forEachHeard(alike, router, (slot) => {
          events.after(slot, alike.lacked, set, entering.get(slot) ?? NO_TERMS);
        });
      }
    });
  }

  remove(matches: Matches, component: Definition): number {
    const { rows, events } = this;
    const router: Router = (from) => rows.tables.removing(from, component);
    return this.#hold(() => {
      const all = group(matches, component).filter(({ lacked }) => lacked.length === 0);
      const entering = this.#tellBefore(all, router, component.components);
      let removed = 0;
      for (const alike of all) {
        if (alike.list === alike.from) this.#moveTable(alike, router);
        else forEachSlot(alike, (slot) => rows.remove(slot, component));
        removed += alike.count;
      }
      for (const [slot, observers] of entering) events.after(slot, NO_TERMS, NO_TERMS, observers);
      return removed;
    });
  }

  despawn(matches: Matches): number {
    const { rows, events, relations: { links } } = this;
    const { whole, matched } = matches;
    return this.#hold(() => {
      const tables = whole ? matched.occupied() : [];
      // Those that cannot go with their whole table.
      const singles = whole ? tiedIn(rows, tables) : slotsOf(matches);
      const count = whole ? matched.size : singles.length;
      if (links?.despawnIfLinked(matches, singles, tables)) return count;
      for (let i = 0; !whole && this.hooks.count > 0 && i < count; i++) events.dying(singles[i]);
      for (const table of this.hooks.count > 0 ? tables : []) {
        for (let row = 0; row < table.length; row++) {
          const slot = slotOf(table.handles[row]);
          if ((table.guards & ON_DESPAWN) !== 0 || rows.isTied(slot)) events.dying(slot);
        }
      }
      for (let i = 0; i < singles.length; i++) {
        if (whole) rows.untie(singles[i]);
        else rows.despawn(singles[i]);
      }
      for (const table of tables) rows.destroyAll(table);
      return count;
    });
  }

  /** Returns, by slot, the observers whose queries an entity will enter. */
  #tellBefore(
    all: readonly Alike[],
    router: Router,
    lost: readonly Definition[],
  ): Map<number, readonly Observer[]> {
    const entering = new Map<number, readonly Observer[]>();
    for (const alike of all) {
      this.#forEachHeard(alike, router, (slot) => {
        const observers = this.events.before(slot, alike.lacked, lost);
        if (observers.length > 0) entering.set(slot, observers);
      });
    }
    return entering;
  }

  #forEachHeard(alike: Alike, router: Router, visit: (slot: number) => void): void {
    const { guard } = router(alike.from);
    if (this.hooks.count === 0 || guard === NEVER || guard !== ALWAYS && this.rows.tiesEnd === 0) {
      return;
    }
    forEachSlot(alike, (slot) => {
      if (guard === ALWAYS || this.rows.isTied(slot)) visit(slot);
    });
  }

  #moveTable(alike: Alike, router: Router): StoredTable {
    const { from, to } = router(alike.from);
    if (from === to) return to;
    alike.list = to;
    alike.start = to.length;
    this.rows.moveAll(from, to);
    return to;
  }

  #hold<T>(body: () => T): T {
    const result = this.lock.hold(body);
    this.rows.tables.tick(1);
    return result;
  }
}

/** Parts the matches into series that have the same of a part's terms. */
function group(matches: Matches, part: CheckedPart): Alike[] {
  const { rows } = matches;
  const all: Alike[] = [];
  const open = (list: Alike["list"], start: number, count: number): void => {
    const slot = slotOf(list.handles[start]);
    all.push({ from: rows.tableOf(slot), lacked: lacking(rows, slot, part), list, start, count });
  };
  if (matches.whole && part.sparseCount === 0) {
    for (const table of matches.matched.occupied()) open(table, 0, table.length);
    return all;
  }
  const list = { handles: new Float64Array(slotsOf(matches)) };
  let last = 0;
  let slot = 0;
  const differs = ({ component }: SparsePart): boolean =>
    rows.holds(slot, component) !== rows.holds(last, component);
  for (let i = 0; i < list.handles.length; i++) {
    slot = slotOf(list.handles[i]);
    const same = i > 0 && rows.tableOf(slot) === rows.tableOf(last);
    if (same && (part.sparseCount === 0 || !part.sparseParts.some(differs))) {
      all[all.length - 1].count++;
    } else open(list, i, 1);
    last = slot;
  }
  return all;
}

function forEachSlot(
  { list, start, count }: Alike,
  visit: (slot: number, i: number) => void,
): void {
  for (let i = 0; i < count; i++) visit(slotOf(list.handles[start + i]), i);
}

function tiedIn(rows: EntityRows, tables: readonly StoredTable[]): Int32Array {
  const tied: number[] = [];
  for (const { handles, length } of rows.tiesEnd > 0 ? tables : []) {
    for (let row = 0; row < length; row++) {
      if (rows.isTied(slotOf(handles[row]))) tied.push(slotOf(handles[row]));
    }
  }
  return new Int32Array(tied);
}

function slotsOf(matches: Matches): Int32Array {
  const { items, count } = matches.list(new Slots());
  return items.subarray(0, count);
}

/** Writes the values that a part gives to every row from `start` on. */
function fillValues(table: StoredTable, { given, values }: CheckedPart, start: number): void {
  given.forEach((field, i) => table.fill(field, start, values[i]));
}
