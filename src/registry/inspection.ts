import type { RelationDefinition } from "../schema/relation.ts";
import { arenaCount } from "../wasm/arenas.ts";
import { allowsSimd } from "../wasm/host.ts";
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
  /** Of those, the tables that kernels compute in place: all, unless WebAssembly or its memory is refused. */
  readonly simdTables: number;
  /** The WebAssembly memories that all the registries and grids of this thread share. */
  readonly memories: number;
  /** About the bytes held, spare room and empty tables too, but not strings and objects themselves. */
  readonly bytes: number;
}

export function statsOf({ rows, relations }: Internals): RegistryStats {
  const { handles, tables } = rows;
  const occupied = tables.all.occupied();
  return {
    entities: handles.size,
    slots: handles.slots,
    links: relations.links?.size ?? 0,
    tables: occupied.length,
    simdTables: occupied.filter(({ region }) => region.arena && allowsSimd()).length,
    memories: arenaCount(),
    bytes: rows.bytes + (relations.links?.bytes ?? 0),
  };
}

/** Values by component name. A second component of the same name is listed as `name#2`. */
export function inspect(
  { rows, relations }: Internals,
  slot: number,
): Record<string, Record<string, unknown>> {
  const entries = new Map<string, Record<string, unknown>>();
  for (const component of rows.termsOf(slot)) {
    let key = component.name;
    for (let n = 2; entries.has(key); n++) key = `${component.name}#${n}`;
    const values = rows.readValues(slot, component);
    if (component.isRelation) {
      values.links = relations.links!.describe(slot, component as RelationDefinition);
    }
    entries.set(key, values);
  }
  return Object.fromEntries(entries);
}
