import { RelationDefinition } from "../schema/relation.ts";
import { allowsSimd } from "../wasm/host.ts";
import { scratch } from "../wasm/scratch.ts";
import type { Internals } from "./internals.ts";

/** What a registry holds. */
export interface RegistryStats {
  /** Live entities. */
  readonly entities: number;
  /** Slots ever used: the most entities that have been alive at once, and any retired slots. */
  readonly slots: number;
  /** Links of all relations. */
  readonly links: number;
  /** Tables that have rows. */
  readonly tables: number;
  /** Of those, the tables on which kernels run as SIMD: all of them, unless WebAssembly is refused. */
  readonly simdTables: number;
  /** Bytes in columns, handles and links, with spare capacity, without strings and objects themselves. */
  readonly bytes: number;
}

export function statsOf({ rows: { handles, tables }, links }: Internals): RegistryStats {
  const occupied = tables.all.occupied();
  return {
    entities: handles.size,
    slots: handles.slots,
    links: links.tables.reduce((size, table) => size + table.size, 0),
    tables: occupied.length,
    simdTables:
      occupied.filter((table) => allowsSimd() && (table.region.arena ?? scratch(0))).length,
    bytes: [...tables.byLabel, ...links.tables].reduce(
      (bytes, table) => bytes + table.bytes,
      handles.bytes + tables.memory.abandoned,
    ),
  };
}

/** Values by component name. A second component of the same name is listed as `name#2`. */
export function inspect(
  { rows, links }: Internals,
  slot: number,
): Record<string, Record<string, unknown>> {
  const table = rows.tableOf(slot), entries = new Map<string, Record<string, unknown>>();
  for (const component of table.components) {
    let key = component.name;
    for (let n = 2; entries.has(key); n++) key = `${component.name}#${n}`;
    const values = table.readValues(component, rows.rowOf(slot));
    if (component instanceof RelationDefinition) {
      values.links = links.targets(slot, component).map((target) => (
        { target, values: links.read(rows.entityOf(slot), component, target) }
      ));
    }
    entries.set(key, values);
  }
  return Object.fromEntries(entries);
}
