import { widthOf } from "../schema/field.ts";
import {
  type Column,
  type ColumnHead,
  columnsOf,
  handlesOf,
  type Image,
  type Sheet,
  type SheetHead,
} from "./image.ts";

/** Some rows that follow each other in a sheet of the base, or, with `sheet` -1, some new rows. */
export interface Run {
  readonly sheet: number;
  readonly start: number;
  count: number;
}

/** The earlier snapshot of a delta, in which the rows of the later one are looked up. */
export class Base {
  /** For each sheet, its columns by identity. */
  readonly #columns: Map<string, Column>[];
  /** For each family of sheets, where the row with each key is: `sheet * 2^32 + row`. */
  readonly #places = new Map<string, Map<number | string, number>>();

  constructor(readonly image: Image) {
    this.#columns = image.sheets.map((sheet) =>
      new Map(columnsOf(sheet).map((head, i) => [identityOf(head), sheet.columns[i]]))
    );
  }

  /** Where a sheet's rows were. A row is known by its handle, or a link by its two. */
  runsOf(sheet: Sheet): Run[] {
    const places = this.#placesFor(familyOf(sheet)), keyAt = keysOf(sheet), runs: Run[] = [];
    for (let row = 0; row < sheet.rows; row++) {
      const key = keyAt(row), place = places.get(key), last = runs.at(-1);
      const from = place === undefined ? -1 : Math.floor(place / 2 ** 32), start = place! >>> 0;
      // A row is used once at most, which is what lets a reader bound the size of its result.
      places.delete(key);
      if (last?.sheet === from && (from < 0 || last.start + last.count === start)) last.count++;
      else runs.push({ sheet: from, start, count: 1 });
    }
    return runs;
  }

  /** A column as far as the base foretells it, and for each row a 1 where it does not. */
  predict(
    head: ColumnHead,
    runs: readonly Run[],
    rows: number,
  ): { column: Uint8Array | string[]; unknown: Uint8Array } {
    const width = widthOf(head.kind), identity = identityOf(head), unknown = new Uint8Array(rows);
    const column = width === 0 ? new Array<string>(rows).fill("") : new Uint8Array(rows * width);
    let row = 0;
    for (const { sheet, start, count } of runs) {
      const from = sheet < 0 ? undefined : this.#columns[sheet].get(identity);
      if (from === undefined) unknown.fill(1, row, row + count);
      else if (from instanceof Uint8Array) {
        (column as Uint8Array).set(
          from.subarray(start * width, (start + count) * width),
          row * width,
        );
      } else for (let i = 0; i < count; i++) column[row + i] = from[start + i];
      row += count;
    }
    return { column, unknown };
  }

  #placesFor(family: string): Map<number | string, number> {
    if (!this.#places.has(family)) {
      const places = new Map<number | string, number>();
      this.image.sheets.forEach((sheet, index) => {
        if (familyOf(sheet) !== family) return;
        for (let keyAt = keysOf(sheet), row = 0; row < sheet.rows; row++) {
          places.set(keyAt(row), index * 2 ** 32 + row);
        }
      });
      this.#places.set(family, places);
    }
    return this.#places.get(family)!;
  }
}

/** What makes a sheet of one snapshot the same sheet in another. */
export function shapeOf({ role, terms, rows }: SheetHead): string {
  return JSON.stringify([role, terms, rows]);
}

function identityOf({ term, name, kind }: ColumnHead): string {
  return JSON.stringify([term?.name, name, kind]);
}

function familyOf({ role, terms }: SheetHead): string {
  return role === "table" || terms.length === 0 ? role : `${role} ${terms[0].name}`;
}

function keysOf(sheet: Sheet): (row: number) => number | string {
  const first = handlesOf(sheet), second = sheet.role === "links" ? handlesOf(sheet, 1) : undefined;
  return (row) => second === undefined ? first[row] : `${first[row]} ${second[row]}`;
}
