import type { NumericArray } from "../../memory/numeric_type.ts";
import { compareNames, type Definition } from "../../schema/component.ts";
import type { Field } from "../../schema/field.ts";
import type { LinkTable } from "../../storage/link_table.ts";
import type { StoredTable } from "../../storage/table.ts";
import type { Internals } from "../internals.ts";

/** The rows of one table, or the links of one relation. */
export interface Group {
  readonly terms: readonly Definition[];
  /** The handle of each row, or the source and then the target of each link. */
  readonly keys: readonly Float64Array[];
  column(field: Field): NumericArray | readonly unknown[];
}

/** All that a registry holds, in an order that its history has no say in. It views the columns. */
export interface Contents {
  readonly free: Float64Array;
  readonly retired: Float64Array;
  readonly tables: readonly Group[];
  readonly links: readonly Group[];
  readonly sparse: readonly Group[];
  /** Each has one row, whose handle is 0. */
  readonly resources: readonly Group[];
}

export function contentsOf(internals: Internals): Contents {
  const { rows: { handles, tables, sparseSets }, relations } = internals;
  return {
    free: handles.free.subarray(0, handles.freeCount),
    retired: Float64Array.from(handles.retired),
    tables: tables.all.occupied().map(rowsIn),
    links: (relations.links?.tables ?? []).filter(({ size }) => size > 0).map((table) =>
      linkRows(table, handles.live)
    ),
    sparse: sparseSets.filter(({ table }) => table.length > 0).map(({ table }) => rowsIn(table)),
    resources: resourcesOf(internals),
  };
}

export function resourcesOf({ resources }: Internals): Group[] {
  return [...resources.all.values()].filter(({ touched }) => touched)
    .sort((a, b) => compareNames(a.component, b.component))
    .map((resource) => ({
      ...rowsIn(resource.table),
      column: (field) => field.width === 0 ? [resource.read(field)] : resource.table.column(field),
    }));
}

export function rowsIn(table: StoredTable): Group {
  return {
    terms: table.components,
    keys: [table.handleColumn()],
    column: (field) => table.column(field),
  };
}

export function linkRows(table: LinkTable, live: Float64Array, order = table.all.list(0)): Group {
  return {
    terms: [table.relation],
    keys: [table.sources, table.targets].map((slots) =>
      new Float64Array(order.map((link) => live[slots[link]]))
    ),
    column(field) {
      const all = table.data.column(field);
      return Array.isArray(all)
        ? order.map((link) => all[link])
        : all.subarray(0, order.length).map((_, i) => all[order[i]]);
    },
  };
}
