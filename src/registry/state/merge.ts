import { type Entity, NO_ENTITY } from "../../schema/entity.ts";
import { slotOf } from "../../storage/handles.ts";
import type { PackedColumns } from "../../storage/packed_columns.ts";
import { ON_SPAWN } from "../../storage/table.ts";
import type { Internals } from "../internals.ts";
import { linksIn } from "./links_in.ts";
import { linkTableOf, pasteColumns, type Plan } from "./plan.ts";

/** Adds a plan's entities to a registry under new handles, under the lock, and maps old to new. */
export function mergeInto(internals: Internals, plan: Plan): Map<Entity, Entity> {
  const { rows, events } = internals, links = linksIn(internals);
  const savedLinks = plan.links.map(linkTableOf), renamed = new Map<Entity, Entity>();
  const slotNow = (saved: number): number => slotOf(renamed.get(saved as Entity)!);
  rows.handles.prepare(plan.tables.reduce((count, batch) => count + batch.handles.length, 0));
  const placed = plan.tables.map(({ terms, handles, columns }) => {
    const table = rows.tables.of(terms), start = rows.createMany(table, handles.length);
    pasteColumns(table, start, columns);
    handles.forEach((old, i) => renamed.set(old as Entity, table.entityAt(start + i)));
    return { table, start, end: table.length };
  });
  // A handle from outside the snapshot could name a stranger here, so it becomes `NO_ENTITY`.
  const follow = (columns: PackedColumns, start: number, end: number): void => {
    for (const field of columns.fields.filter((field) => field.kind === "entity")) {
      const column = columns.column(field) as Float64Array;
      for (let row = start; row < end; row++) {
        column[row] = renamed.get(column[row] as Entity) ?? NO_ENTITY;
      }
    }
  };
  for (const { table, start, end } of placed) follow(table, start, end);
  for (const { terms, handles, columns } of plan.sparse) {
    const set = rows.setOf(terms[0]), start = set.table.length;
    for (const handle of handles) rows.addSparse(slotNow(handle), set);
    pasteColumns(set.table, start, columns);
    follow(set.table, start, set.table.length);
  }
  const made = savedLinks.map((saved) => {
    follow(saved.data, 1, saved.data.length);
    const end = (slots: readonly number[], link: number): number => slotNow(plan.live[slots[link]]);
    return saved.all.list(0).map((link) =>
      links.addCopy(end(saved.sources, link), end(saved.targets, link), saved, link)
    );
  });
  for (const { table, start, end } of placed) {
    if ((table.guards & ON_SPAWN) === 0 && plan.sparse.length === 0) continue;
    for (let row = start; row < end; row++) events.born(slotOf(table.handles[row]));
  }
  savedLinks.forEach(({ relation }, i) => {
    for (const link of made[i]) events.link("onLink", links.tableOf(relation), link);
  });
  return renamed;
}
