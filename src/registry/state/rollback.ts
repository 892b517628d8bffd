import type { Definition } from "../../schema/component.ts";
import { RelationDefinition } from "../../schema/relation.ts";
import type { EntityRows } from "../../storage/entity_rows.ts";
import { type Handles, slotOf } from "../../storage/handles.ts";
import type { StoredTable } from "../../storage/table.ts";
import type { Internals } from "../internals.ts";
import type { Resource } from "../resources.ts";
import { Differences } from "./differences.ts";
import { linksIn } from "./links_in.ts";
import type { Goal } from "./pairing.ts";
import { pasteColumns, type Plan, type SavedRows, type Survivors } from "./plan.ts";

/** Looks transient values up in a registry, before it is rolled back. */
export function survivorsIn(internals: Internals): Survivors {
  const { rows } = internals;
  const links = linksIn(internals);
  return (field, term, handle, target) => {
    const slot = rows.findWith(handle, term);
    if (slot === 0) return undefined;
    if (!(term instanceof RelationDefinition)) return { value: rows.read(slot, term, field) };
    const table = links.tableOf(term);
    const link = table.find(slot, rows.handles.find(target));
    return link === 0 ? undefined : { value: table.data.read(field, link) };
  };
}

/** Makes a registry equal to a plan, under the lock. Hooks fire for what differs, and no more. */
export function rollBack(internals: Internals, plan: Plan): void {
  const { rows, resources } = internals;
  const differences = mayBeHeard(internals, plan)
    ? new Differences(internals, goalOf(rows, plan))
    : undefined;
  // The saved free list comes first, so that a handle which a hook reserves is free afterwards.
  takeVacantSlots(rows.handles, plan);
  differences?.tellBefore();
  differences?.compareValues(plan);
  takeLiveHandles(rows.handles, plan);
  replaceRows(rows, plan);
  linksIn(internals).adopt(plan.links);
  restoreResources(internals, plan.resources, resources.all);
  differences?.tellAfter();
}

/** The old handles stay alive, and are counted apart. */
function takeVacantSlots(handles: Handles, { slots, free, retired }: Plan): void {
  handles.outgoing = handles.size;
  handles.fitSlots(slots);
  handles.fitFree(free.length);
  handles.free.set(free);
  handles.freeCount = free.length;
  handles.slots = slots;
  handles.retired = Array.from(retired, slotOf);
}

/** They have no places yet. */
function takeLiveHandles(handles: Handles, { live }: Plan): void {
  handles.live.fill(0, 1).set(live.subarray(1), 1);
  handles.deaths += handles.outgoing;
  handles.outgoing = -1;
}

function goalOf(rows: EntityRows, plan: Plan): Goal {
  return {
    plan,
    exact: true,
    locate: (handle) => rows.handles.find(handle),
    covers: () => true,
    findDying(isKept): number[] {
      const dying: number[] = [];
      for (const { handles, length } of rows.tables.all.tables) {
        for (let row = 0; row < length; row++) {
          if (!isKept(slotOf(handles[row]))) dying.push(slotOf(handles[row]));
        }
      }
      return dying;
    },
  };
}

/** False if every hook waits for a term that is neither in the registry nor in the plan. */
function mayBeHeard({ rows, hooks }: Internals, plan: Plan): boolean {
  if (hooks.count === 0) return false;
  const present = new Set<Definition>();
  const tables = [...rows.tables.all.tables, ...rows.sparseSets.map(({ table }) => table)];
  for (const { components, length } of tables) {
    for (const term of length > 0 ? components : []) present.add(term);
  }
  for (const { terms } of [...plan.tables, ...plan.sparse]) {
    for (const term of terms) present.add(term);
  }
  const kinds = ["onAdd", "onRemove", "onSet", "onLink", "onUnlink"] as const;
  const isPresent = (term: Definition): boolean => present.has(term);
  return [...present].some((term) => kinds.some((kind) => hooks.hears(kind, term))) ||
    hooks.observers.some(({ matches: { matched: { all, any } } }) =>
      all.every(isPresent) && (any.length === 0 || any.some(isPresent))
    );
}

function replaceRows(rows: EntityRows, plan: Plan): void {
  const { handles, tables } = rows;
  for (const table of tables.all.tables) table.setLength(0);
  for (const set of rows.sparseSets) {
    set.table.setLength(0);
    set.rows.fill(0);
  }
  rows.ties.fill(0);
  for (const group of plan.tables) {
    const table = tables.of(group.terms);
    const start = append(table, group);
    handles.placeRows(table.handles, start, table.length, table.label);
  }
  for (const group of plan.sparse) {
    const set = rows.setOf(group.terms[0]);
    set.place(append(set.table, group));
    for (let row = 0; row < group.handles.length; row++) rows.tie(slotOf(group.handles[row]));
  }
  for (const { sources, targets } of plan.links) {
    for (let link = 1; link < sources.length; link++) {
      rows.tie(sources[link]);
      rows.tie(targets[link]);
    }
  }
}

function append(table: StoredTable, { handles, columns }: SavedRows): number {
  const start = table.length;
  table.reserve(handles.length);
  table.setLength(start + handles.length);
  table.handles.set(handles, start);
  pasteColumns(table, start, columns);
  return start;
}

/** Resets some resources, and then writes the saved ones. A resource keeps its transient fields. */
export function restoreResources(
  { resources }: Internals,
  saved: readonly SavedRows[],
  replaced: Iterable<Resource>,
): void {
  for (const resource of replaced) {
    resource.reset(resource.component.fields.filter(({ objectType }) => !objectType?.transient));
  }
  for (const { terms, columns } of saved) {
    const resource = resources.of(terms[0]);
    for (const [field, column] of columns) resource.write(field, column[0]);
    resource.written = true;
    resource.touched = true;
  }
}
