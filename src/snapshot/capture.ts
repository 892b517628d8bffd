import type { ByteWriter } from "../bytes/byte_writer.ts";
import { type Items, packTexts } from "../bytes/items.ts";
import type { NumericArray } from "../memory/numeric_type.ts";
import type { Contents, Group } from "../registry/state/state.ts";
import { compareNames, type Definition } from "../schema/component.ts";
import { type Field, withinNames } from "../schema/field.ts";
import { hasNaN } from "../wasm/nans.ts";
import { isAtDefaults } from "./defaults.ts";
import { bytesOf, type SavedTerm, type SheetHead, versionFor } from "./sheets.ts";
import { encodeSheets } from "./snapshot_bytes.ts";
import { writeItems } from "./item_bytes.ts";
import { encodeObjects } from "./object_codec.ts";
import { canBeSaved, savedFields } from "./saved_fields.ts";

/** Up to this many rows are copied sooner than a view of them is made. */
const FEW = 32;
const NO_FIELDS: readonly Field[] = [];

/** A sheet whose values are still in the registry. */
interface LiveSheet extends SheetHead {
  readonly keys: readonly Float64Array[];
  readonly values: Group["values"] | undefined;
  readonly fields: readonly Field[];
  /** By field, for the strings and objects. */
  readonly items: Map<Field, Items> | undefined;
}

/** The terms of a table in order of name, and their fields in the order of their columns. */
interface Order {
  readonly terms: readonly Definition[];
  readonly fields: readonly Field[];
}

/** By a table's components. With a thousand tables, working these out again would be most of the cost. */
const orders = /* @__PURE__ */ new WeakMap<readonly Definition[], Order>();

/**
 * A registry's contents as a snapshot. `listed` are the terms that a partial one was asked for. Its
 * schema names even those that nothing has, which tells a replica that such a resource is at its defaults.
 */
export function capture(
  { free, retired, tables, links, sparse, resources: touched }: Contents,
  partial: boolean,
  listed: readonly Definition[],
): Uint8Array<ArrayBuffer> {
  // To read an object's default makes it, which must not change the bytes.
  const resources = touched.filter((group) => !(group.unwritten && isAtDefaults(group)));
  const saved = describe([tables, links, sparse, resources], listed);
  const list = (role: SheetHead["role"], numbers: Float64Array): LiveSheet => {
    const rows = numbers.length;
    return {
      role,
      terms: [],
      rows,
      keys: [numbers],
      values: undefined,
      fields: [],
      items: undefined,
    };
  };
  const sheets = [
    list("free", free),
    list("retired", retired),
    ...tables.map((group) => sheetOf("table", group, saved)),
    ...links.map((group) => sheetOf("links", group, saved)),
    ...sparse.map((group) => sheetOf("sparse", group, saved)),
    ...resources.map((group) => sheetOf("resource", group, saved)),
  ].filter(({ rows }) => rows > 0);
  let text = 0;
  for (const { items } of sheets) items?.forEach(({ bytes }) => text += bytes.length);
  const schema = [...saved.values()];
  const version = versionFor(schema, partial || sparse.length + resources.length > 0, text);
  return encodeSheets(
    { version, partial, schema, sheets },
    (writer, sheet) => writeColumns(writer, sheet, version),
  );
}

function describe(
  groups: readonly (readonly Group[])[],
  listed: readonly Definition[],
): Map<Definition, SavedTerm> {
  const used = new Set<Definition>();
  for (const kind of groups) for (const { terms } of kind) for (const term of terms) used.add(term);
  const names = new Set(Array.from(used, ({ name }) => name));
  for (const term of listed) {
    if (term.isRelation || names.has(term.name) || !canBeSaved(term)) continue;
    used.add(term);
    names.add(term.name);
  }
  return new Map(
    [...used].sort(compareNames).map((term, i, all) => {
      if (term.name === all[i - 1]?.name) {
        throw new Error(
          `Cannot snapshot: two definitions in use are named ${term.name}; rename one, or ` +
            "if this is after a hot reload, define it once, in a module that is not reloaded",
        );
      }
      const fields = savedFields(term).map(({ name, kind, names }) => ({ name, kind, names }));
      return [term, { name: term.name, isRelation: term.isRelation, fields }];
    }),
  );
}

function sheetOf(
  role: SheetHead["role"],
  group: Group,
  saved: ReadonlyMap<Definition, SavedTerm>,
): LiveSheet {
  const { values, targets } = group;
  const order = orderOf(group.terms);
  const fields = role === "links" ? savedFields(group.terms[0]) : order.fields;
  let items: Map<Field, Items> | undefined;
  for (const field of values.refs.length > 0 ? fields : NO_FIELDS) {
    if (field.width > 0) continue;
    const column = values.column(field) as unknown[];
    items ??= new Map();
    items.set(
      field,
      field.kind === "object" ? encodeObjects(field, column) : packTexts(column.map(String)),
    );
  }
  return {
    role,
    terms: order.terms.map((term) => saved.get(term)!),
    rows: values.length,
    keys: targets === undefined ? [values.handles] : [values.handles, targets],
    values,
    fields,
    items,
  };
}

function orderOf(components: readonly Definition[]): Order {
  let order = orders.get(components);
  if (order === undefined) {
    const terms = components.toSorted(compareNames);
    // In a table a relation is only a tag. Its fields are with its links.
    order = {
      terms,
      fields: terms.filter((term) => !term.isRelation).flatMap((term) => savedFields(term)),
    };
    orders.set(components, order);
  }
  return order;
}

function writeColumns(writer: ByteWriter, sheet: LiveSheet, version: number): void {
  const { rows, keys, values, fields, items } = sheet;
  for (const handles of keys) {
    writer.align();
    if (rows <= FEW) writer.floats(handles, 0, rows);
    else writer.bytes(bytesOf(handles.subarray(0, rows)));
  }
  for (const field of fields) {
    if (field.width === 0) writeItems(writer, items!.get(field)!, field.kind, version);
    else writeNumbers(writer, values!, field);
  }
}

function writeNumbers(writer: ByteWriter, values: Group["values"], field: Field): void {
  const { length, ordinals, stride } = values;
  const start = ordinals[field.id] * stride;
  writer.align();
  if (field.names !== undefined) {
    writer.bytes(withinNames(values.column(field) as Uint8Array, field.names));
    return;
  }
  if (length <= FEW && field.width !== 2) {
    if (field.width === 8) writer.floats(values.f64, start, length);
    else if (field.width === 4) writer.words(values.i32, start, length, field.isFloat);
    else writer.range(values.u8, start, start + length);
    return;
  }
  const column = values.column(field) as NumericArray;
  const mayHaveNaN = field.width === 8 || field.isFloat;
  if (!mayHaveNaN || !hasNaN(column as Float32Array | Float64Array)) writer.bytes(bytesOf(column));
  else if (field.width === 8) writer.floats(values.f64, start, length);
  else writer.words(values.i32, start, length, true);
}
