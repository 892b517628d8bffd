import type { Definition } from "../../schema/component.ts";
import { RelationDefinition } from "../../schema/relation.ts";
import { slotOf } from "../../storage/handles.ts";
import type { LinkTable } from "../../storage/link_table.ts";
import type { Internals } from "../internals.ts";
import { type Batch, linkTableOf, pasteColumns, type Plan, type Survivors } from "./plan.ts";

/** Looks transient values up in a registry, before it is rolled back. */
export function survivorsIn({ rows, links }: Internals): Survivors {
  return (field, term, handle, target) => {
    const slot = rows.findWith(handle, term);
    if (slot === 0) return undefined;
    if (!(term instanceof RelationDefinition)) {
      return { value: rows.tableOf(slot).read(field, rows.rowOf(slot)) };
    }
    const table = links.tableOf(term), link = table.find(slot, rows.handles.find(target));
    return link === 0 ? undefined : { value: table.data.read(field, link) };
  };
}

/** Makes a registry equal to a plan, under the lock. Hooks fire for what differs, and no more. */
export function rollBack(internals: Internals, plan: Plan): void {
  const { rows, hooks, links } = internals, { handles, tables } = rows;
  const savedLinks = plan.links.map(linkTableOf);
  // The saved free list comes first, so that a handle which a hook reserves is free afterwards.
  handles.beginRollback(plan.slots, plan.free, plan.retired);
  for (const table of tables.all.occupied()) {
    for (const term of hooks.listened("onRemove", table.components)) {
      hooks.fireForEach(
        "onRemove",
        [term],
        table.entities.filter((handle) => !willHave(plan, handle, term)),
      );
    }
  }
  const batches = plan.batches.filter((batch) => batch !== undefined);
  const events = batches.flatMap((batch) => eventsOf(internals, plan, savedLinks, batch));
  handles.endRollback(plan.live);
  for (const table of tables.all.occupied()) table.setLength(0);
  for (const { terms, handles: saved, columns } of batches) {
    const table = tables.of(terms), start = table.length;
    table.reserve(saved.length);
    table.setLength(start + saved.length);
    table.handles.set(saved, start);
    pasteColumns(table, start, columns);
    handles.placeRows(table.handles, start, table.length, table.label);
  }
  links.adopt(savedLinks);
  for (const { kind, term, entities } of events) hooks.fireForEach(kind, [term], entities);
}

function willHave({ live, sheetOf, batches }: Plan, handle: number, term: Definition): boolean {
  const slot = slotOf(handle);
  return live[slot] === handle && batches[sheetOf[slot] - 1]!.terms.includes(term);
}

interface Event {
  readonly kind: "onAdd" | "onSet";
  readonly term: Definition;
  readonly entities: Float64Array;
}

/** The hooks that a batch will call for, worked out while the old state is still there. */
function eventsOf(
  { rows, hooks, links }: Internals,
  plan: Plan,
  savedLinks: readonly LinkTable[],
  { terms, handles, columns }: Batch,
): Event[] {
  const had = (handle: number, term: Definition): boolean => rows.findWith(handle, term) !== 0;
  const differs = (term: Definition, slot: number, row: number): boolean => {
    if (term instanceof RelationDefinition) {
      const before = linksOf(links.tableOf(term), slot, rows.handles.live);
      const after = linksOf(savedLinks.find((table) => table.relation === term)!, slot, plan.live);
      return before.length !== after.length ||
        before.some((value, i) => !Object.is(value, after[i]));
    }
    return term.fields.some((field) => {
      const column = columns.get(field), saved = column === undefined ? field.initial : column[row];
      const now = rows.tableOf(slot).read(field, rows.rowOf(slot));
      return !Object.is(
        now,
        field.kind === "bool"
          ? Boolean(saved)
          : field.kind === "f32"
          ? Math.fround(saved as number)
          : saved,
      );
    });
  };
  return [
    ...hooks.listened("onAdd", terms).map((term): Event => (
      { kind: "onAdd", term, entities: handles.filter((handle) => !had(handle, term)) }
    )),
    ...hooks.listened("onSet", terms).map((term): Event => (
      {
        kind: "onSet",
        term,
        entities: handles.filter((h, row) => had(h, term) && differs(term, slotOf(h), row)),
      }
    )),
  ];
}

/** The target and the values of each link from a slot, in one list. */
function linksOf(
  { outgoing, targets, data }: LinkTable,
  slot: number,
  live: Float64Array,
): unknown[] {
  return outgoing.list(slot).flatMap((
    link,
  ) => [live[targets[link]], ...data.fields.map((field) => data.read(field, link))]);
}
