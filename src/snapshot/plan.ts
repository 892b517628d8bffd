import { FormatError } from "../bytes/format_error.ts";
import type { Definition } from "../schema/component.ts";
import type { Field } from "../schema/field.ts";
import { RelationDefinition } from "../schema/relation.ts";
import { slotOf } from "../storage/handles.ts";
import { LinkTable } from "../storage/link_table.ts";
import { wholeHierarchy } from "../storage/link_walks.ts";
import type { PackedColumns } from "../storage/packed_columns.ts";
import { fieldsOf } from "./capture.ts";
import { columnsOf, handlesOf, type Image, type Sheet, valuesOf } from "./image.ts";
import { type Census, checkIntegrity } from "./integrity.ts";
import type { Matching } from "./matching.ts";
import { decodeObject } from "./object_codec.ts";

/** The saved entities of one table, in today's terms. */
export interface Batch {
  readonly terms: readonly Definition[];
  readonly handles: Float64Array;
  /** A field that is absent takes its default. */
  readonly columns: ReadonlyMap<Field, ArrayLike<unknown>>;
}

/** A saved world, checked and decoded, so that putting it in a registry cannot fail. */
export interface Plan extends Census {
  /** By sheet. */
  readonly batches: readonly (Batch | undefined)[];
  readonly links: LinkTable[];
}

/** Finds the value that a transient field has now, for an entity or a link that stays. */
export type Survivors = (
  field: Field,
  term: Definition,
  handle: number,
  target: number,
) => { value: unknown } | undefined;

export function makePlan(image: Image, matching: Matching, survivors: Survivors): Plan {
  const census = checkIntegrity(image), links: LinkTable[] = [];
  const batches = image.sheets.map((sheet) => {
    const terms = sheet.terms.flatMap((saved) => matching.get(saved)?.term ?? []);
    if (sheet.role === "table") {
      const components = terms.filter((term) => !(term instanceof RelationDefinition));
      return {
        terms,
        handles: handlesOf(sheet),
        columns: decode(sheet, components, matching, survivors),
      };
    }
    if (terms[0] instanceof RelationDefinition) {
      links.push(linkTable(sheet, terms[0], decode(sheet, terms, matching, survivors)));
    }
    return undefined;
  });
  return { ...census, batches, links };
}

/** Writes a batch's values to the last rows of a table. */
export function pasteColumns(table: PackedColumns, start: number, columns: Batch["columns"]): void {
  for (const field of table.fields) {
    const column = columns.get(field);
    if (column === undefined) table.fill(field, start, field.initial);
    else table.paste(field, start, column);
  }
}

function decode(
  sheet: Sheet,
  terms: readonly Definition[],
  matching: Matching,
  survivors: Survivors,
): Batch["columns"] {
  const columns = new Map<Field, ArrayLike<unknown>>();
  columnsOf(sheet).forEach(({ term, name, kind }, i) => {
    const field = term && matching.get(term)?.fields.get(name),
      values = valuesOf(sheet.columns[i], kind);
    if (field === undefined) return;
    columns.set(
      field,
      kind === "object" ? (values as string[]).map((text) => decodeObject(field, text)) : values,
    );
  });
  const targets = handlesOf(sheet, sheet.role === "links" ? 1 : 0);
  for (const term of terms) {
    for (const field of fieldsOf(term)) {
      const { objectType, create } = field;
      if (objectType === undefined || columns.has(field)) continue;
      columns.set(
        field,
        Array.from(handlesOf(sheet), (handle, row) => {
          const kept = objectType.transient
            ? survivors(field, term, handle, targets[row])
            : undefined;
          return kept === undefined ? create?.() : kept.value;
        }),
      );
    }
  }
  return columns;
}

function linkTable(
  sheet: Sheet,
  relation: RelationDefinition,
  columns: Batch["columns"],
): LinkTable {
  const table = new LinkTable(relation), sources = handlesOf(sheet), targets = handlesOf(sheet, 1);
  const refuse = (cause: string): never => {
    throw new FormatError(`Cannot read the snapshot: its links of ${relation.name} ${cause}`);
  };
  for (let row = 0; row < sheet.rows; row++) {
    const source = slotOf(sources[row]);
    if (relation.exclusive && table.outgoing.first(source) !== 0) refuse("are not exclusive");
    table.add(source, slotOf(targets[row]));
  }
  pasteColumns(table.data, 1, columns);
  if (relation.cascade) {
    // With no cycle, the walk puts every target before its sources.
    const place = new Map(wholeHierarchy(table).map((slot, i) => [slot, i]));
    const isForward = (link: number): boolean =>
      place.get(table.targets[link])! < place.get(table.sources[link])!;
    if (!table.all.list(0).every(isForward)) refuse("form a cycle");
  }
  return table;
}
