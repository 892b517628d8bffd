import { RelationDefinition } from "../../schema/relation.ts";
import type { StoredTable } from "../../storage/table.ts";
import type { Internals } from "../internals.ts";
import type { Resource } from "../resources.ts";
import { Differences } from "./differences.ts";
import { linksIn } from "./links_in.ts";
import { type Batch, pasteColumns, type Plan, type Survivors } from "./plan.ts";

/** Looks transient values up in a registry, before it is rolled back. */
export function survivorsIn(internals: Internals): Survivors {
  const { rows } = internals, links = linksIn(internals);
  return (field, term, handle, target) => {
    const slot = rows.findWith(handle, term);
    if (slot === 0) return undefined;
    if (!(term instanceof RelationDefinition)) {
      return { value: rows.holderOf(slot, term).read(field, rows.rowIn(slot, term)) };
    }
    const table = links.tableOf(term), link = table.find(slot, rows.handles.find(target));
    return link === 0 ? undefined : { value: table.data.read(field, link) };
  };
}

/** Makes a registry equal to a plan, under the lock. Hooks fire for what differs, and no more. */
export function rollBack(internals: Internals, plan: Plan): void {
  const { rows, hooks } = internals, links = linksIn(internals), { handles, tables } = rows;
  const savedLinks = plan.links,
    differences = new Differences(internals, plan);
  // The saved free list comes first, so that a handle which a hook reserves is free afterwards.
  handles.beginRollback(plan.slots, plan.free, plan.retired);
  for (const [list, entity, target] of differences.losses()) hooks.fire(list, entity, target);
  const gains = differences.gains();
  handles.endRollback(plan.live);
  rows.forgetAll();
  for (const batch of plan.tables) {
    const table = tables.of(batch.terms), start = append(table, batch);
    handles.placeRows(table.handles, start, table.length, table.label);
  }
  for (const batch of plan.sparse) {
    const set = rows.setOf(batch.terms[0]);
    set.makeRoom(0, handles.live.length);
    set.place(append(set.table, batch));
    for (const handle of batch.handles) rows.tie(handles.find(handle));
  }
  links.adopt(savedLinks);
  for (const { sources, targets } of savedLinks) {
    for (const slot of sources.concat(targets)) rows.tie(slot);
  }
  restoreResources(internals, plan);
  for (const [list, entity, target] of gains) hooks.fire(list, entity, target);
}

function append(table: StoredTable, { handles, columns }: Batch): number {
  const start = table.length;
  table.reserve(handles.length);
  table.setLength(start + handles.length);
  table.handles.set(handles, start);
  pasteColumns(table, start, columns);
  return start;
}

/** A resource stays whatever is restored, so it keeps its transient fields. */
export function restoreResources(
  { resources }: Internals,
  plan: Plan,
  replaced: Iterable<Resource> = resources.all.values(),
): void {
  for (const resource of replaced) {
    resource.reset(resource.component.fields.filter(({ objectType }) => !objectType?.transient));
  }
  for (const { terms, columns } of plan.resources) {
    const resource = resources.of(terms[0]);
    for (const [field, column] of columns) resource.write(field, column[0]);
    resource.touched = true;
  }
}
