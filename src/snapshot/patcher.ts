import type { ByteReader } from "../bytes/byte_reader.ts";
import { type Items, joinItems } from "../bytes/items.ts";
import { type FieldKind, widthOf } from "../schema/field.ts";
import type { Base } from "./base.ts";
import { type Column, columnsOf, type SavedTerm, type Sheet } from "./sheets.ts";
import { pick, readHead } from "./snapshot_bytes.ts";
import { readItems } from "./item_bytes.ts";
import type { Run } from "./row_runs.ts";

/** Reads the sheets of a delta. Every value comes from the base, once, or from the delta. */
export class Patcher {
  /** By sheet of the base: the rows that have been used. */
  readonly #used: Uint8Array[];
  /** For each term of the base: the later one of its name, if that has the same fields. */
  readonly #unchanged = new Map<SavedTerm, SavedTerm>();
  /** The bytes that new values can still come to, as the delta has to spell each of them out. */
  #budget: number;

  constructor(
    private readonly reader: ByteReader,
    private readonly base: Base,
    private readonly schema: readonly SavedTerm[],
  ) {
    this.#budget = reader.remaining;
    this.#used = base.save.sheets.map((sheet) => new Uint8Array(sheet.rows));
    const later = new Map(schema.map((term) => [term.name, term]));
    for (const term of base.save.schema) {
      if (JSON.stringify(term) === JSON.stringify(later.get(term.name))) {
        this.#unchanged.set(term, later.get(term.name)!);
      }
    }
  }

  readSheet(): Sheet {
    const { reader, base, schema } = this;
    const twin = reader.varint() - 1;
    if (twin >= 0) {
      const sheet = pick(reader, base.save.sheets, twin);
      this.#use({ sheet: twin, start: 0, count: sheet.rows });
      return {
        ...sheet,
        terms: sheet.terms.map((term) => this.#unchanged.get(term) ?? this.#damaged()),
      };
    }
    const head = readHead(reader, schema);
    const runs = reader.list(
      3,
      () =>
        this.#use({ sheet: reader.varint() - 1, start: reader.varint(), count: reader.varint() }),
    );
    if (runs.reduce((rows, run) => rows + run.count, 0) !== head.rows) this.#damaged();
    const columns = columnsOf(head).map((columnHead): Column => {
      const { kind } = columnHead.field;
      const width = widthOf(kind);
      const parts = base.predict(columnHead, runs);
      for (const part of parts) if (typeof part === "number") this.#budget -= (width || 1) * part;
      if (this.#budget < 0) this.#damaged();
      return width === 0
        ? this.#patchItems(joinItems(parts as (Items | number)[]), kind)
        : this.#patchNumbers(parts as (Uint8Array | number)[], head.rows, width);
    });
    return { ...head, columns };
  }

  #patchNumbers(parts: readonly (Uint8Array | number)[], rows: number, width: number): Uint8Array {
    const column = new Uint8Array(rows * width);
    let at = 0;
    for (const part of parts) {
      if (typeof part !== "number") column.set(part, at);
      at += typeof part === "number" ? part * width : part.length;
    }
    this.#forEachPatch(
      rows,
      (row, count) => this.reader.copyTo(column, row * width, count * width),
    );
    return column;
  }

  #patchItems(foretold: Items, kind: FieldKind): Items {
    const parts: Items[] = [];
    let done = 0;
    this.#forEachPatch(foretold.length, (row, count) => {
      parts.push(foretold.slice(done, row), readItems(this.reader, count, kind));
      done = row + count;
    });
    return joinItems([...parts, foretold.slice(done, foretold.length)]);
  }

  #forEachPatch(rows: number, read: (row: number, count: number) => void): void {
    let row = 0;
    for (let count = this.reader.varint(); count > 0; count = this.reader.varint()) {
      row += this.reader.varint();
      if (row + count > rows) this.#damaged();
      read(row, count);
      row += count;
    }
  }

  #use(run: Run): Run {
    if (run.count === 0) this.#damaged();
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
