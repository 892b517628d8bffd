import { compareNames, type Definition } from "../../schema/component.ts";
import type { LinkTable } from "../../storage/link_table.ts";
import { PackedColumns } from "../../storage/packed_columns.ts";
import type { Internals } from "../internals.ts";
import type { Resource } from "../resources.ts";

/** The rows of one table, or the links of one relation, whose `handles` are then the sources. */
export interface Group {
  readonly terms: readonly Definition[];
  readonly values: PackedColumns;
  readonly targets?: Float64Array;
  /** For a resource: whether it has only been read. */
  readonly unwritten?: boolean;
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
  const linkTables = (relations.links?.tables ?? []).filter(({ size }) => size > 0);
  return {
    free: handles.free.subarray(0, handles.freeCount),
    retired: Float64Array.from(handles.retired),
    tables: tables.all.occupied().map(rowsIn),
    links: linkTables.map((table) => linkRows(table, handles.live)),
    sparse: sparseSets.filter(({ table }) => table.length > 0).map(({ table }) => rowsIn(table)),
    resources: resourcesOf(internals, () => true),
  };
}

/** The wanted resources that may differ from their defaults, in order of name. */
export function resourcesOf(
  { resources }: Internals,
  isWanted: (component: Definition) => boolean,
): Group[] {
  return resources.all
    .filter(({ touched, component }) => touched && isWanted(component))
    .sort((a, b) => compareNames(a.component, b.component))
    .map(valuesOf);
}

/** A resource's one row, with every object that is saved made. */
function valuesOf(resource: Resource): Group {
  for (const field of resource.component.fields) {
    if (!field.objectType?.transient) resource.read(field);
  }
  return { ...rowsIn(resource.table), unwritten: !resource.written };
}

export function rowsIn(table: PackedColumns & { readonly components: Group["terms"] }): Group {
  return { terms: table.components, values: table };
}

/** A copy of the links of a table, oldest first. With `isWanted`, it has those between such slots. */
export function linkRows(
  table: LinkTable,
  live: Float64Array,
  isWanted?: (slot: number) => boolean,
): Group {
  const { all, sources, targets, data, size } = table;
  const values = new PackedColumns(data.layout);
  values.reserve(size);
  const { handles } = values;
  const ends = new Float64Array(size);
  const order: number[] = [];
  const hasFields = data.fields.length > 0;
  let count = 0;
  for (let link = all.first(0); link !== 0; link = all.after(0, link)) {
    if (isWanted !== undefined && !(isWanted(sources[link]) && isWanted(targets[link]))) continue;
    handles[count] = live[sources[link]];
    ends[count++] = live[targets[link]];
    if (hasFields) order.push(link);
  }
  values.setLength(count);
  for (const field of data.fields) {
    const from = data.column(field);
    const to = values.column(field);
    for (let row = 0; row < count; row++) to[row] = from[order[row]];
  }
  return { terms: [table.relation], values, targets: ends.subarray(0, count) };
}
