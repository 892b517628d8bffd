import type { NumericArray } from "../../memory/numeric_type.ts";
import type { Definition } from "../../schema/component.ts";
import type { Field } from "../../schema/field.ts";
import type { LinkTable } from "../../storage/link_table.ts";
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
}

export function contentsOf({ rows: { handles, tables }, links }: Internals): Contents {
  return {
    free: handles.free.subarray(0, handles.freeCount),
    retired: Float64Array.from(handles.retired),
    tables: tables.all.occupied().map((table) => ({
      terms: table.components,
      keys: [table.entities],
      column: (field) => table.column(field),
    })),
    links: links.tables.filter(({ size }) => size > 0).map((table) => linksIn(table, handles.live)),
  };
}

function linksIn(table: LinkTable, live: Float64Array): Group {
  const order = table.all.list(0);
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
