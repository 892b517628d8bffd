import type { Internals } from "../registry/internals.ts";
import { compareNames, type Definition } from "../schema/component.ts";
import type { Field } from "../schema/field.ts";
import { RelationDefinition } from "../schema/relation.ts";
import type { LinkTable } from "../storage/link_table.ts";
import type { PackedColumns } from "../storage/packed_columns.ts";
import { bytesOf, type Column, type Image, type SavedTerm, type Sheet } from "./image.ts";
import { encodeObject } from "./object_codec.ts";

/** The fields of a component, or of a relation's links. */
export function fieldsOf(term: Definition): readonly Field[] {
  return term instanceof RelationDefinition ? term.data.fields : term.fields;
}

/** The state of a registry, in an order that its history has no say in. It views the columns. */
export function capture({ rows: { handles, tables }, links }: Internals): Image {
  const occupied = tables.all.occupied(),
    saved = describe(occupied.flatMap((table) => table.components));
  const linkSheet = (table: LinkTable): Sheet => {
    const order = table.all.list(0);
    const ends = [table.sources, table.targets].map((slots) =>
      bytesOf(new Float64Array(order.map((link) => handles.live[slots[link]])))
    );
    const values = savedFields(table.relation).map((field) => columnOf(table.data, field, order));
    return {
      role: "links",
      terms: [saved.get(table.relation)!],
      rows: order.length,
      columns: [...ends, ...values],
    };
  };
  const list = (role: Sheet["role"], numbers: Float64Array): Sheet => (
    { role, terms: [], rows: numbers.length, columns: [bytesOf(numbers)] }
  );
  const sheets = [
    list("free", handles.free.subarray(0, handles.freeCount)),
    list("retired", Float64Array.from(handles.retired)),
    ...occupied.map((table): Sheet => {
      const components = table.components.toSorted(compareNames);
      const fields = components.flatMap((term) =>
        term instanceof RelationDefinition ? [] : savedFields(term)
      );
      const columns = [bytesOf(table.entities), ...fields.map((field) => columnOf(table, field))];
      return {
        role: "table",
        terms: components.map((term) => saved.get(term)!),
        rows: table.length,
        columns,
      };
    }),
    ...links.tables.filter((table) => table.size > 0).map(linkSheet),
  ];
  return { schema: [...saved.values()], sheets: sheets.filter((sheet) => sheet.rows > 0) };
}

function describe(terms: readonly Definition[]): Map<Definition, SavedTerm> {
  return new Map(
    [...new Set(terms)].sort(compareNames).map((term, i, all) => {
      if (term.name === all[i - 1]?.name) {
        throw new Error(
          `Cannot snapshot: two definitions in use are named ${term.name}; rename one`,
        );
      }
      const fields = savedFields(term).map(({ name, kind }) => ({ name, kind }));
      return [term, { name: term.name, isRelation: term instanceof RelationDefinition, fields }];
    }),
  );
}

function savedFields(term: Definition): Field[] {
  return fieldsOf(term).filter(({ objectType, path }) => {
    if (objectType === undefined || objectType.codec !== undefined) return true;
    if (objectType.transient) return false;
    throw new TypeError(
      `Cannot snapshot ${path}: define it as object({ codec }) or object({ transient: true })`,
    );
  });
}

/** A field of every row, or of the rows listed. */
function columnOf(columns: PackedColumns, field: Field, rows?: readonly number[]): Column {
  const all = columns.column(field);
  if (Array.isArray(all)) {
    const values = rows?.map((row) => all[row]) ?? all;
    return values.map((value) =>
      field.kind === "object" ? encodeObject(field, value) : String(value)
    );
  }
  return bytesOf(
    rows === undefined ? all : all.subarray(0, rows.length).map((_, i) => all[rows[i]]),
  );
}
