import { type Entity, NO_ENTITY } from "../../schema/entity.ts";
import type { EntityRows } from "../../storage/entity_rows.ts";
import { slotOf } from "../../storage/handles.ts";
import { ON_SPAWN, type StoredTable } from "../../storage/table.ts";
import type { Internals } from "../internals.ts";
import { linksIn } from "./links_in.ts";
import { pasteColumns, type Plan, type SavedRows } from "./plan.ts";
import { renamed } from "./renaming.ts";

/** The rows of a table that were made for some saved entities. */
interface NewRows {
  readonly table: StoredTable;
  readonly start: number;
  readonly handles: Float64Array;
}

/** Takes a saved handle and that of its copy. */
type Note = (saved: Entity, copy: Entity) => void;

/** Adds a plan's entities and links under new handles, under the lock, and maps the saved handles to those. */
export function mergeInto(internals: Internals, saved: Plan): Map<Entity, Entity> {
  const { rows, events, lock } = internals;
  const links = linksIn(internals);
  const copies = new Map<Entity, Entity>();
  const follow = (handle: number): Entity => copies.get(handle as Entity) ?? NO_ENTITY;
  const placed = createCopies(rows, saved.tables, (handle, copy) => copies.set(handle, copy));
  const plan = renamed({ ...saved, resources: [] }, follow, lock);
  placed.forEach(({ table, start }, n) => pasteColumns(table, start, plan.tables[n].columns));
  for (const { terms, handles, columns } of plan.sparse) {
    const set = rows.setOf(terms[0]);
    const start = set.table.length;
    for (const handle of handles) rows.addSparse(slotOf(follow(handle)), set);
    pasteColumns(set.table, start, columns);
  }
  const made = plan.links.map((table) => {
    const end = (slots: readonly number[], link: number): number =>
      slotOf(follow(plan.live[slots[link]]));
    return table.all.list(0).map((link) =>
      links.addCopy(end(table.sources, link), end(table.targets, link), table, link)
    );
  });
  for (const { table, start, handles } of placed) {
    for (let row = start; row < start + handles.length; row++) {
      const slot = slotOf(table.handles[row]);
      if ((table.guards & ON_SPAWN) !== 0 || rows.isTied(slot)) events.born(slot);
    }
  }
  plan.links.forEach(({ relation }, i) => {
    const table = links.tableOf(relation);
    for (const link of made[i]) links.tell("onLink", table, link);
  });
  return copies;
}

/** Creates an entity with default values for each saved one, with no hook, and notes each in the order of the rows. */
export function createCopies(
  rows: EntityRows,
  groups: readonly Pick<SavedRows, "terms" | "handles">[],
  note: Note,
): NewRows[] {
  const count = groups.reduce((count, { handles }) => count + handles.length, 0);
  rows.handles.prepare(count);
  const placed = groups.map(({ terms, handles }): NewRows => {
    const table = rows.tables.of(terms);
    return { table, start: rows.createMany(table, handles.length), handles };
  });
  keepOrder(rows, placed, count);
  for (const { table, start, handles } of placed) {
    for (let i = 0; i < handles.length; i++) note(handles[i] as Entity, table.entityAt(start + i));
  }
  return placed;
}

/** Deals the new handles out again in the order of the saved ones, by which things may be drawn. */
function keepOrder(rows: EntityRows, placed: readonly NewRows[], count: number): void {
  const saved = new Float64Array(count);
  const given = new Float64Array(count);
  let at = 0;
  for (const { table, start, handles } of placed) {
    saved.set(handles, at);
    given.set(table.handles.subarray(start, start + handles.length), at);
    at += handles.length;
  }
  if (saved.every((old, i) => i === 0 || old > saved[i - 1] && given[i] > given[i - 1])) return;
  saved.sort();
  given.sort();
  for (const { table, start, handles } of placed) {
    for (let i = 0; i < handles.length; i++) {
      table.handles[start + i] = given[rankIn(saved, handles[i])];
    }
    rows.handles.placeRows(table.handles, start, start + handles.length, table.label);
  }
}

function rankIn(sorted: Float64Array, value: number): number {
  let low = 0;
  let high = sorted.length - 1;
  while (low < high) {
    const middle = (low + high) >> 1;
    if (sorted[middle] < value) low = middle + 1;
    else high = middle;
  }
  return low;
}
