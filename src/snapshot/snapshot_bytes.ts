import type { ByteReader } from "../bytes/byte_reader.ts";
import type { ByteWriter } from "../bytes/byte_writer.ts";
import { type Format, seal, unseal } from "../bytes/envelope.ts";
import { isInstance } from "../memory/is_instance.ts";
import { type FieldKind, widthOf } from "../schema/field.ts";
import { MOST_NAMES } from "../schema/schema.ts";
import {
  type Column,
  columnsOf,
  ROLES,
  type SavedField,
  type SavedTerm,
  type SheetHead,
  type Sheets,
} from "./sheets.ts";
import { readItems, writeItems } from "./item_bytes.ts";

// The body of a snapshot, which docs/formats.md gives in full:
//
//   partial      from version 2 on: 0 or 1
//   schema       count, then for each term: name, is-relation, count, and (name, kind) for each field
//                from version 3 on, the kind of a oneOf is followed by its count and names
//   sheets       count, then for each: role, count, term indexes, rows, and its columns
//   column       zeros up to a multiple of 8 bytes, then the numbers; or else the strings or objects

const SNAPSHOT: Format = { name: "snapshot", magic: "DNZS", version: 3 };

/** In the order of their codes in the format. */
const KINDS: readonly FieldKind[] = [
  "f32",
  "f64",
  "i8",
  "u8",
  "i16",
  "u16",
  "i32",
  "u32",
  "bool",
  "entity",
  "string",
  "object",
  "oneOf",
];

export function encodeSnapshot(save: Sheets): Uint8Array<ArrayBuffer> {
  return encodeSheets(save, (writer, sheet) => {
    const heads = columnsOf(sheet);
    sheet.columns.forEach((column, i) => {
      if (!(column instanceof Uint8Array)) {
        return writeItems(writer, column, heads[i].field.kind, save.version);
      }
      writer.align();
      writer.bytes(column);
    });
  });
}

/** The same for sheets of any form. */
export function encodeSheets<S extends SheetHead>(
  { version, partial, schema, sheets }: Sheets<S>,
  writeColumns: (writer: ByteWriter, sheet: S) => void,
): Uint8Array<ArrayBuffer> {
  return seal({ ...SNAPSHOT, version }, (writer) => {
    if (version > 1) writer.u8(Number(partial));
    const indexes = indexesOf(schema);
    writeSchema(writer, schema);
    writer.varint(sheets.length);
    for (const sheet of sheets) {
      writeHead(writer, sheet, indexes);
      writeColumns(writer, sheet);
    }
  });
}

/** The sheets in a snapshot. Their numeric columns are views of the input where that is aligned. */
export function decodeSnapshot(input: Uint8Array | ArrayBuffer): Sheets {
  const aligned = isInstance(input, Uint8Array) && input.byteOffset % 8 !== 0
    ? new Uint8Array(input)
    : input;
  const reader = unseal(SNAPSHOT, aligned);
  const { version } = reader;
  const partial = version > 1 && readFlag(reader);
  const schema = readSchema(reader);
  const sheets = reader.list(3, () => {
    const head = readHead(reader, schema);
    const columns = columnsOf(head).map(({ field: { kind } }): Column => {
      if (widthOf(kind) === 0) return readItems(reader, head.rows, kind);
      reader.align();
      return reader.bytes(head.rows * widthOf(kind));
    });
    return { role: head.role, terms: head.terms, rows: head.rows, columns };
  });
  reader.finish();
  return { version, partial, schema, sheets };
}

export function writeSchema(writer: ByteWriter, schema: readonly SavedTerm[]): void {
  writer.varint(schema.length);
  for (const { name, isRelation, fields } of schema) {
    writer.string(name);
    writer.u8(Number(isRelation));
    writer.varint(fields.length);
    for (const field of fields) {
      writer.string(field.name);
      writer.u8(KINDS.indexOf(field.kind));
      if (field.names === undefined) continue;
      writer.varint(field.names.length);
      for (const each of field.names) writer.string(each);
    }
  }
}

export function readSchema(reader: ByteReader): SavedTerm[] {
  return distinct(
    reader,
    reader.list(3, () => ({
      name: reader.string(),
      isRelation: readFlag(reader),
      fields: distinct(reader, reader.list(2, () => readField(reader))),
    })),
  );
}

function readField(reader: ByteReader): SavedField {
  const name = reader.string();
  const kind = pick(reader, KINDS, reader.u8());
  if (kind !== "oneOf") return { name, kind };
  const names = reader.list(1, () => reader.string());
  const { length } = names;
  if (reader.version < 3 || length === 0 || length > MOST_NAMES || new Set(names).size < length) {
    reader.fail(`it is damaged: the names of ${name} are not those of a oneOf`);
  }
  return { name, kind, names };
}

export function writeHead(
  writer: ByteWriter,
  head: SheetHead,
  indexes: ReadonlyMap<SavedTerm, number>,
): void {
  writer.u8(ROLES.indexOf(head.role));
  writer.varint(head.terms.length);
  for (const term of head.terms) writer.varint(indexes.get(term)!);
  writer.varint(head.rows);
}

export function readHead(reader: ByteReader, schema: readonly SavedTerm[]): SheetHead {
  const role = pick(reader, ROLES, reader.u8());
  const terms = reader.list(1, () => pick(reader, schema, reader.varint()));
  if (new Set(terms).size < terms.length) reader.fail("it is damaged: a name is repeated");
  const rows = reader.varint();
  const fits = role === "free" || role === "retired" ? terms.length === 0 : role === "table" ||
    terms.length === 1 && terms[0].isRelation === (role === "links") &&
      (role !== "resource" || rows === 1);
  if (!fits || rows === 0) {
    reader.fail(`it is damaged: a sheet of ${role} is empty or has the wrong terms`);
  }
  return { role, terms, rows };
}

export function indexesOf(schema: readonly SavedTerm[]): Map<SavedTerm, number> {
  return new Map(schema.map((term, i) => [term, i]));
}

export function readFlag(reader: ByteReader): boolean {
  return pick(reader, [false, true], reader.u8());
}

export function pick<T>(reader: ByteReader, choices: readonly T[], code: number): T {
  return code < choices.length
    ? choices[code]
    : reader.fail(`it is damaged: ${code} is no known code`);
}

function distinct<T extends { readonly name: string }>(reader: ByteReader, items: T[]): T[] {
  if (new Set(items.map(({ name }) => name)).size === items.length) return items;
  reader.fail("it is damaged: a name is repeated");
}
