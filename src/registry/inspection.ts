import { simdKernelsOf } from "../simd/column_memory.ts";
import type { Core } from "./core.ts";

/** What a registry holds. */
export interface RegistryStats {
  /** Live entities. */
  readonly entities: number;
  /** Slots ever used: the most entities that have been alive at once, and any retired slots. */
  readonly slots: number;
  /** Tables that have rows. */
  readonly tables: number;
  /** Of those, the tables on whose columns the kernels run as SIMD. */
  readonly simdTables: number;
  /** Bytes in columns and handles, with spare capacity, without strings and objects themselves. */
  readonly bytes: number;
}

export function statsOf({ store: { handles, tables } }: Core): RegistryStats {
  const occupied = tables.all.occupied();
  return {
    entities: handles.size,
    slots: handles.slots,
    tables: occupied.length,
    simdTables: occupied.filter((table) => simdKernelsOf(table.handles.buffer)).length,
    bytes: tables.byLabel.reduce((bytes, table) => bytes + table.bytes, handles.bytes),
  };
}

/** Values by component name. A second component of the same name is listed as `name#2`. */
export function inspect({ store }: Core, slot: number): Record<string, Record<string, unknown>> {
  const table = store.tableOf(slot), entries = new Map<string, Record<string, unknown>>();
  for (const component of table.components) {
    let key = component.name;
    for (let n = 2; entries.has(key); n++) key = `${component.name}#${n}`;
    entries.set(key, table.readValues(component, store.rowOf(slot)));
  }
  return Object.fromEntries(entries);
}
