import { FormatError } from "../../bytes/format_error.ts";
import { ARRAY_CLASSES } from "../../memory/numeric_type.ts";
import type { Definition } from "../../schema/component.ts";
import type { Field } from "../../schema/field.ts";
import type { RelationDefinition } from "../../schema/relation.ts";
import { LinkTable } from "../../storage/link_table.ts";
import { hasCycle } from "../../storage/link_walks.ts";
import type { PackedColumns } from "../../storage/packed_columns.ts";

/** Who was where when a snapshot was taken. */
export interface Census {
  readonly slots: number;
  readonly free: Float64Array;
  readonly retired: Float64Array;
  /** By slot: the live handle, or 0. */
  readonly live: Float64Array;
  /** The slot of a live handle, or 0. A partial snapshot has slots of its own numbering. */
  find(handle: number): number;
}

/** Some saved rows, in today's terms. */
export interface SavedRows {
  readonly terms: readonly Definition[];
  readonly handles: Float64Array;
  /** Each is an array of the type of its field's column. A field that is absent takes its default. */
  readonly columns: ReadonlyMap<Field, ArrayLike<unknown>>;
}

/** The saved links of one relation, between handles. */
export interface SavedLinks {
  readonly relation: RelationDefinition;
  readonly sources: Float64Array;
  readonly targets: Float64Array;
  readonly columns: SavedRows["columns"];
}

/** A saved world, checked and decoded, so that putting it in a registry cannot fail. */
export interface Plan extends Census {
  /** Each entity is in one of these, with all its terms but the sparse. */
  readonly tables: readonly SavedRows[];
  /** These have one term each. */
  readonly sparse: readonly SavedRows[];
  readonly resources: readonly SavedRows[];
  readonly links: LinkTable[];
  /** The terms that a partial snapshot speaks of, whether or not anything has them. */
  readonly named: readonly Definition[] | undefined;
}

/** Finds the value that a transient field has now, for an entity or a link that stays. */
export type Survivors = (
  field: Field,
  term: Definition,
  handle: number,
  target: number,
) => { value: unknown } | undefined;

/** Some of the saved rows. */
export function picked({ terms, handles, columns }: SavedRows, rows: readonly number[]): SavedRows {
  if (rows.length === handles.length && rows.every((row, i) => row === i)) {
    return { terms, handles, columns };
  }
  const pick = (field: Field, column: ArrayLike<unknown>): ArrayLike<unknown> => {
    const items = field.storage === undefined ? [] : new ARRAY_CLASSES[field.storage](rows.length);
    rows.forEach((row, i) => items[i] = column[row] as number);
    return items;
  };
  return {
    terms,
    handles: Float64Array.from(rows, (row) => handles[row]),
    columns: new Map(Array.from(columns, ([field, column]) => [field, pick(field, column)])),
  };
}

/** Writes saved values to the last rows of a table. */
export function pasteColumns(
  table: PackedColumns,
  start: number,
  columns: SavedRows["columns"],
): void {
  for (const field of table.fields) {
    const column = columns.get(field);
    if (column === undefined) table.fill(field, start, field.initial);
    else table.paste(field, start, column);
  }
}

/** Saved links as a table between their saved slots, or an error if their relation forbids them. */
export function linkTableOf(
  { relation, sources, targets, columns }: SavedLinks,
  { find, slots }: Census,
): LinkTable {
  const table = new LinkTable(relation);
  const refuse = (cause: string): never => {
    throw new FormatError(`Cannot read the snapshot: its links of ${relation.name} ${cause}`);
  };
  for (let row = 0; row < sources.length; row++) {
    const source = find(sources[row]);
    if (relation.exclusive && table.outgoing.first(source) !== 0) refuse("are not exclusive");
    table.add(source, find(targets[row]));
  }
  pasteColumns(table.data, 1, columns);
  if (relation.cascade && hasCycle(table, slots)) refuse("form a cycle");
  return table;
}
