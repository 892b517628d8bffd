import { NO_PART } from "../../schema/component.ts";
import type { Entity } from "../../schema/entity.ts";
import type { EntityRows } from "../../storage/entity_rows.ts";
import type { PackedColumns } from "../../storage/packed_columns.ts";
import type { Events } from "./events.ts";
import type { Links } from "./links.ts";

/**
 * Copies an entity under the lock. A deep copy takes all that would die with it too, and then what
 * pointed at one of the originals points at its copy.
 */
export function clone(
  rows: EntityRows,
  links: Links | undefined,
  events: Events,
  root: number,
  deep: boolean,
): Entity {
  const linkTables = links?.tables ?? [];
  const copies = new Map([[root, 0]]),
    cascading = deep ? linkTables.filter(({ relation }) => relation.cascade) : [];
  for (const slot of copies.keys()) {
    for (const { incoming, sources } of cascading) {
      for (const link of incoming.list(slot)) copies.set(sources[link], 0);
    }
  }
  rows.handles.prepare(copies.size);
  const copyOf = (slot: number): number => deep && copies.get(slot) || slot;
  const follow = (columns: PackedColumns, row: number): void => {
    for (const field of deep ? columns.fields : []) {
      const slot = field.kind === "entity" ? rows.handles.find(columns.read(field, row)) : 0;
      if (copies.has(slot)) columns.write([field], [rows.entityOf(copyOf(slot))], row);
    }
  };
  for (const slot of copies.keys()) copies.set(slot, rows.create(rows.tableOf(slot), NO_PART));
  for (const [slot, copy] of copies) {
    rows.tableOf(slot).copyRow(rows.rowOf(slot), rows.rowOf(copy), NO_PART);
    follow(rows.tableOf(copy), rows.rowOf(copy));
    if (!rows.isTied(slot)) continue;
    for (const set of rows.sparseSets.filter((set) => set.rowOf(slot) >= 0)) {
      rows.addSparse(copy, set);
      set.table.copyRow(set.rowOf(slot), set.rowOf(copy), NO_PART);
      follow(set.table, set.rowOf(copy));
    }
    for (const table of linkTables) {
      for (const link of table.outgoing.list(slot)) {
        follow(table.data, links!.addCopy(copy, copyOf(table.targets[link]), table, link));
      }
    }
  }
  for (const copy of copies.values()) {
    events.born(copy);
    for (const table of rows.isTied(copy) ? linkTables : []) {
      for (const link of table.outgoing.list(copy)) events.link("onLink", table, link);
    }
  }
  return rows.entityOf(copies.get(root)!);
}
