import type { ByteReader } from "../bytes/byte_reader.ts";
import type { ByteWriter } from "../bytes/byte_writer.ts";
import { checksumOf, type Format, seal, unseal } from "../bytes/envelope.ts";
import { widthOf } from "../schema/field.ts";
import { type Column, columnsOf, type SavedTerm, type Sheet, versionFor } from "./image.ts";
import {
  decodeImage,
  encodeImage,
  pick,
  readHead,
  readSchema,
  writeHead,
  writeSchema,
} from "./image_bytes.ts";
import { Base, type Run, shapeOf } from "./row_runs.ts";

// A delta says where each row of the later snapshot was in the base, and then lists the values that
// this does not foretell. docs/saves.md gives the format.
const DELTA: Format = { name: "delta", magic: "DNZD", version: 2 };

/** What turns one snapshot into another. Its size follows the values and rows that changed. */
export function diffSnapshots(
  base: Uint8Array | ArrayBuffer,
  next: Uint8Array | ArrayBuffer,
): Uint8Array<ArrayBuffer> {
  const before = new Base(decodeImage(base)),
    { schema, sheets } = decodeImage(next),
    old = before.image.sheets;
  const byShape = new Map(old.map((sheet, index) => [shapeOf(sheet), index]));
  const twins = sheets.map((sheet) => byShape.get(shapeOf(sheet)) ?? -1);
  const agrees = (n: number, columns: number): boolean =>
    twins[n] >= 0 &&
    sheets[n].columns.slice(0, columns).every((c, i) => isSame(c, old[twins[n]].columns[i]));
  const kept = sheets.map((_, n) => agrees(n, Infinity));
  const newSchema = JSON.stringify(schema) !== JSON.stringify(before.image.schema);
  return seal({ ...DELTA, version: versionFor([...old, ...sheets]) }, (writer) => {
    writer.u32(checksumOf(base));
    if (
      !newSchema && sheets.length === old.length && twins.every((twin, n) => twin === n && kept[n])
    ) return;
    writer.u32(checksumOf(next));
    writer.u8(Number(newSchema));
    if (newSchema) writeSchema(writer, schema);
    writer.varint(sheets.length);
    sheets.forEach((sheet, n) => {
      writer.varint(kept[n] ? twins[n] + 1 : 0);
      if (kept[n]) return;
      writeHead(writer, sheet, schema);
      // With the same handles in the same rows, there is nothing to look up.
      const inPlace = agrees(n, sheet.role === "links" ? 2 : 1);
      writeSheet(
        writer,
        before,
        sheet,
        inPlace ? [{ sheet: twins[n], start: 0, count: sheet.rows }] : before.runsOf(sheet),
      );
    });
  });
}

/** The snapshot that a delta was made for. The wrong base, or bad bytes, throw a `FormatError`. */
export function patchSnapshot(
  base: Uint8Array | ArrayBuffer,
  delta: Uint8Array | ArrayBuffer,
): Uint8Array<ArrayBuffer> {
  const before = new Base(decodeImage(base)), reader = unseal(DELTA, delta);
  if (reader.u32() !== checksumOf(base)) reader.fail("it was made from another base snapshot");
  if (reader.remaining === 0) return new Uint8Array(new Uint8Array(base));
  const expected = reader.u32(),
    schema = pick(reader, [false, true], reader.u8()) ? readSchema(reader) : before.image.schema;
  const patcher = new Patcher(reader, before, schema, base.byteLength + delta.byteLength);
  const sheets = reader.list(1, () => patcher.readSheet());
  reader.finish();
  const bytes = encodeImage({ schema, sheets });
  if (checksumOf(bytes) !== expected) {
    reader.fail("it is damaged: the result has the wrong checksum");
  }
  return bytes;
}

function isSame(a: Column, b: Column): boolean {
  for (let i = 0; i < a.length; i++) if (a[i] !== b[i]) return false;
  return true;
}

function writeSheet(writer: ByteWriter, base: Base, sheet: Sheet, runs: readonly Run[]): void {
  writer.varint(runs.length);
  for (const { sheet, start, count } of runs) {
    for (const n of [sheet + 1, start, count]) writer.varint(n);
  }
  columnsOf(sheet).forEach((head, i) => {
    const actual = sheet.columns[i], width = widthOf(head.kind) || 1;
    const { column, unknown: differs } = base.predict(head, runs, sheet.rows);
    for (let at = 0; at < actual.length; at++) {
      if (actual[at] !== column[at]) differs[at / width | 0] = 1;
    }
    for (let done = 0, start: number; (start = differs.indexOf(1, done)) >= 0;) {
      const stop = differs.indexOf(0, start), end = stop < 0 ? sheet.rows : stop;
      writer.varint(end - start);
      writer.varint(start - done);
      if (actual instanceof Uint8Array) writer.bytes(actual.subarray(start * width, end * width));
      else for (const text of actual.slice(start, end)) writer.string(text);
      done = end;
    }
    writer.varint(0);
  });
}

/** Reads the sheets of a delta. Every value comes from the base, once, or from the delta. */
class Patcher {
  /** By sheet of the base: the rows that have been used. */
  readonly #used: Uint8Array[];

  /** `budget` is the most bytes that those values can come to. */
  constructor(
    private readonly reader: ByteReader,
    private readonly base: Base,
    private readonly schema: readonly SavedTerm[],
    private budget: number,
  ) {
    this.#used = base.image.sheets.map((sheet) => new Uint8Array(sheet.rows));
  }

  readSheet(): Sheet {
    const { reader, base, schema } = this, twin = reader.varint() - 1;
    if (twin >= 0) {
      const sheet = pick(reader, base.image.sheets, twin);
      const terms = sheet.terms.map((term) =>
        pick(reader, schema, schema.findIndex(({ name }) => name === term.name) >>> 0)
      );
      this.#use({ sheet: twin, start: 0, count: sheet.rows });
      return { ...sheet, terms };
    }
    const head = readHead(reader, schema);
    const runs = reader.list(
      3,
      () =>
        this.#use({ sheet: reader.varint() - 1, start: reader.varint(), count: reader.varint() }),
    );
    if (runs.reduce((rows, run) => rows + run.count, 0) !== head.rows) this.#damaged();
    const columns = columnsOf(head).map((columnHead) => {
      const width = widthOf(columnHead.kind) || 1;
      if ((this.budget -= width * head.rows) < 0) this.#damaged();
      const { column } = base.predict(columnHead, runs, head.rows);
      for (let row = 0, count: number; (count = reader.varint()) > 0; row += count) {
        if ((row += reader.varint()) + count > head.rows) this.#damaged();
        if (column instanceof Uint8Array) column.set(reader.bytes(count * width), row * width);
        else for (let i = 0; i < count; i++) column[row + i] = reader.string();
      }
      return column;
    });
    return { ...head, columns };
  }

  #use(run: Run): Run {
    if (run.sheet < 0) return run;
    const rows = pick(this.reader, this.#used, run.sheet).subarray(
      run.start,
      run.start + run.count,
    );
    if (rows.length !== run.count || rows.includes(1)) this.#damaged();
    rows.fill(1);
    return run;
  }

  #damaged(): never {
    this.reader.fail("it is damaged: its rows do not fit the base");
  }
}
