import type { ByteWriter } from "../bytes/byte_writer.ts";
import { Comparison } from "../bytes/comparison.ts";
import { checksumOf, type Format, seal, unseal } from "../bytes/envelope.ts";
import type { Items } from "../bytes/items.ts";
import { isInstance } from "../memory/is_instance.ts";
import { widthOf } from "../schema/field.ts";
import { Base } from "./base.ts";
import { type Column, columnsOf, type Sheet } from "./sheets.ts";
import {
  decodeSnapshot,
  encodeSnapshot,
  indexesOf,
  readFlag,
  readSchema,
  writeHead,
  writeSchema,
} from "./snapshot_bytes.ts";
import { writeItems } from "./item_bytes.ts";
import { Patcher } from "./patcher.ts";
import { keyCount, type Run, signatureOf, traceRows } from "./row_runs.ts";

// A delta says where each row of the later snapshot was in the base, and then lists the values that
// this does not foretell. It has the version of the later one. docs/formats.md gives the format.
const DELTA: Format = { name: "delta", magic: "DNZD", version: 3 };

/**
 * What turns one snapshot into another. Its size follows the values and rows that changed.
 *
 * @example
 * ```ts
 * import { component, diffSnapshots, Registry, snapshot } from "@denizen/denizen";
 *
 * const Health = component("Health", { hp: "f32" });
 * const world = new Registry();
 * const [hero] = world.spawnMany(10_000, Health);
 * const before = snapshot(world);
 * world.set(hero, Health, { hp: 5 });
 * const delta = diffSnapshots(before, snapshot(world)); // a few dozen bytes
 * ```
 */
export function diffSnapshots(
  base: Uint8Array | ArrayBuffer,
  next: Uint8Array | ArrayBuffer,
): Uint8Array<ArrayBuffer> {
  const earlier = decodeSnapshot(base);
  const { version, partial, schema, sheets } = decodeSnapshot(next);
  const before = new Base(earlier, schema);
  const old = earlier.sheets;
  const indexes = indexesOf(schema);
  const byShape = new Map(old.map((sheet, index) => [signatureOf(sheet), index]));
  const twins = sheets.map((sheet) => byShape.get(signatureOf(sheet)) ?? -1);
  // By sheet: how many columns, from the first on, are as they were.
  const agreeing = sheets.map(({ columns }, n) => {
    const first = twins[n] < 0
      ? 0
      : columns.findIndex((column, i) => !isSame(column, old[twins[n]].columns[i]));
    return first < 0 ? Infinity : first;
  });
  const newSchema = JSON.stringify(schema) !== JSON.stringify(earlier.schema);
  const unchanged = !newSchema && version === earlier.version && partial === earlier.partial &&
    sheets.length === old.length &&
    twins.every((twin, n) => twin === n && agreeing[n] === Infinity);
  return seal({ ...DELTA, version }, (writer) => {
    writer.u32(checksumOf(base));
    if (unchanged) return;
    writer.u32(checksumOf(next));
    if (version > 1) writer.u8(Number(partial));
    writer.u8(Number(newSchema));
    if (newSchema) writeSchema(writer, schema);
    const runs = traceRows(old, sheets, (n) => agreeing[n] >= keyCount(sheets[n]) ? twins[n] : -1);
    writer.varint(sheets.length);
    sheets.forEach((sheet, n) => {
      writer.varint(agreeing[n] === Infinity ? twins[n] + 1 : 0);
      if (agreeing[n] === Infinity) return;
      writeHead(writer, sheet, indexes);
      writeSheet(writer, before, sheet, runs[n], version);
    });
  });
}

/**
 * The snapshot that a delta was made for. The wrong base, or bad bytes, throw a `FormatError`. Its
 * values never come to more bytes than the base and the delta have together.
 *
 * @example
 * ```ts
 * import { diffSnapshots, patchSnapshot, Registry, snapshot } from "@denizen/denizen";
 *
 * const world = new Registry();
 * const before = snapshot(world);
 * world.spawn();
 * const delta = diffSnapshots(before, snapshot(world));
 * patchSnapshot(before, delta); // the bytes of snapshot(world)
 * ```
 */
export function patchSnapshot(
  base: Uint8Array | ArrayBuffer,
  delta: Uint8Array | ArrayBuffer,
): Uint8Array<ArrayBuffer> {
  const earlier = decodeSnapshot(base);
  const reader = unseal(DELTA, delta);
  const { version } = reader;
  if (reader.u32() !== checksumOf(base)) reader.fail("it was made from another base snapshot");
  if (reader.remaining === 0) return new Uint8Array(new Uint8Array(base));
  const expected = reader.u32();
  const partial = version > 1 && readFlag(reader);
  const schema = readFlag(reader) ? readSchema(reader) : earlier.schema;
  const patcher = new Patcher(reader, new Base(earlier, schema), schema);
  const sheets = reader.list(1, () => patcher.readSheet());
  reader.finish();
  const bytes = encodeSnapshot({ version, partial, schema, sheets });
  if (checksumOf(bytes) !== expected) {
    reader.fail("it is damaged: the result has the wrong checksum");
  }
  return bytes;
}

function isSame(a: Column, b: Column): boolean {
  // The bytes of texts come from a `TextEncoder`, which may be another realm's.
  if (isInstance(a, Uint8Array)) {
    return a.length === b.length &&
      new Comparison(a, b as Uint8Array).mismatch(0, a.length) === a.length;
  }
  return a.ends.every((end, i) => end === (b as Items).ends[i]) &&
    isSame(a.bytes, (b as Items).bytes);
}

function writeSheet(
  writer: ByteWriter,
  base: Base,
  sheet: Sheet,
  runs: readonly Run[],
  version: number,
): void {
  writer.varint(runs.length);
  for (const { sheet, start, count } of runs) {
    for (const n of [sheet + 1, start, count]) writer.varint(n);
  }
  columnsOf(sheet).forEach((head, i) => {
    const actual = sheet.columns[i];
    const { kind } = head.field;
    const width = widthOf(kind);
    const differs = new Uint8Array(sheet.rows);
    let row = 0;
    base.predict(head, runs).forEach((part, n) => {
      if (typeof part === "number") differs.fill(1, row, row + part);
      else if (part instanceof Uint8Array) {
        markNumbers(part, actual as Uint8Array, row, width, differs);
      } else markItems(part, actual as Items, row, differs);
      row += runs[n].count;
    });
    let done = 0;
    for (let start = differs.indexOf(1); start >= 0; start = differs.indexOf(1, done)) {
      let end = start + 1;
      while (end < differs.length && differs[end] === 1) end++;
      writer.varint(end - start);
      writer.varint(start - done);
      if (actual instanceof Uint8Array) writer.range(actual, start * width, end * width);
      else writeItems(writer, actual.slice(start, end), kind, version);
      done = end;
    }
    writer.varint(0);
  });
}

/** Marks the rows from `first` on at which a column is not as foretold. */
function markNumbers(
  foretold: Uint8Array,
  actual: Uint8Array,
  first: number,
  width: number,
  differs: Uint8Array,
): void {
  const comparison = new Comparison(foretold, actual);
  const { length } = foretold;
  let at = comparison.mismatch(0, length, first * width);
  while (at < length) {
    const row = Math.floor(at / width);
    differs[first + row] = 1;
    at = comparison.mismatch((row + 1) * width, length, first * width);
  }
}

function markItems(foretold: Items, actual: Items, first: number, differs: Uint8Array): void {
  const comparison = new Comparison(foretold.bytes, actual.bytes);
  for (let i = 0; i < foretold.length; i++) {
    const start = foretold.startOf(i);
    const end = foretold.ends[i];
    const shift = actual.startOf(first + i) - start;
    if (actual.ends[first + i] - shift !== end || comparison.mismatch(start, end, shift) < end) {
      differs[first + i] = 1;
    }
  }
}
