import { type Entity, NO_ENTITY } from "../../schema/entity.ts";
import type { PackedColumns } from "../../storage/packed_columns.ts";
import type { Internals } from "../internals.ts";
import { linkTableOf, pasteColumns, type Plan } from "./plan.ts";

/** Adds a plan's entities to a registry under new handles, under the lock, and maps old to new. */
export function mergeInto({ rows, links, hooks }: Internals, plan: Plan): Map<Entity, Entity> {
  const savedLinks = plan.links.map(linkTableOf);
  const batches = plan.batches.filter((batch) => batch !== undefined),
    renamed = new Map<Entity, Entity>();
  rows.handles.prepare(batches.reduce((count, batch) => count + batch.handles.length, 0));
  const placed = batches.map(({ terms, handles, columns }) => {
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
  const slotNow = (saved: number): number =>
    rows.handles.find(renamed.get(plan.live[saved] as Entity));
  for (const { table, start, end } of placed) follow(table, start, end);
  for (const saved of savedLinks) {
    const table = links.tableOf(saved.relation);
    follow(saved.data, 1, saved.data.length);
    for (const link of saved.all.list(0)) {
      table.addCopy(slotNow(saved.sources[link]), slotNow(saved.targets[link]), saved, link);
    }
  }
  for (const { table, start, end } of placed) {
    hooks.fireForEach("onAdd", table.components, table.handles.subarray(start, end));
  }
  return renamed;
}
