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
  const originals = [...deep && links?.withDependants(root) || [root]];
  rows.handles.prepare(originals.length);
  const copies = new Map(originals.map((slot) => [slot, rows.create(rows.tableOf(slot))]));
  const copyOf = (slot: number): number => deep && copies.get(slot) || slot;
  const follow = (columns: PackedColumns, row: number): void => {
    for (const field of deep ? columns.fields : []) {
      const slot = field.kind === "entity" ? rows.handles.find(columns.read(field, row)) : 0;
      if (copies.has(slot)) columns.write([field], [rows.entityOf(copyOf(slot))], row);
    }
  };
  for (const [slot, copy] of copies) {
    rows.tableOf(slot).copyRow(rows.rowOf(slot), rows.rowOf(copy));
    follow(rows.tableOf(copy), rows.rowOf(copy));
    if (!rows.isTied(slot)) continue;
    for (const set of rows.sparseSets.filter((set) => set.rowOf(slot) >= 0)) {
      rows.addSparse(copy, set);
      set.table.copyRow(set.rowOf(slot), set.rowOf(copy));
      follow(set.table, set.rowOf(copy));
    }
    links?.copyAllFrom(slot, copy, copyOf, follow);
  }
  for (const copy of copies.values()) {
    events.born(copy);
    links?.tellAllFrom("onLink", copy);
  }
  return rows.entityOf(copies.get(root)!);
}
