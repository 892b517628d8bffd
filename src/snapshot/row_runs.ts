import { widthOf } from "../schema/field.ts";
import {
  type Column,
  type ColumnHead,
  columnsOf,
  handlesOf,
  type Image,
  type SavedField,
  type SavedTerm,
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
  /** For each sheet, its columns by field. */
  readonly #columns: Map<SavedField, Column>[];
  /** For each field of the later schema: the base's with the same term, name and kind. */
  readonly #counterparts = new Map<SavedField, SavedField | undefined>();
  /** For each family of sheets, where the row with each key is: `sheet * 2^32 + row`. */
  readonly #places = new Map<string, Map<number | string, number>>();

  constructor(readonly image: Image, later: readonly SavedTerm[]) {
    this.#columns = image.sheets.map((sheet) =>
      new Map(columnsOf(sheet).map(({ field }, i) => [field, sheet.columns[i]]))
    );
    const terms = new Map(image.schema.map((term) => [term.name, term]));
    for (const { name, fields } of later) {
      const old = new Map(terms.get(name)?.fields.map((field) => [field.name, field]));
      for (const field of fields) {
        this.#counterparts.set(
          field,
          old.get(field.name)?.kind === field.kind ? old.get(field.name) : undefined,
        );
      }
    }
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

  /** For each run: its part of a column of the base, or its length if the base does not foretell it. */
  predict({ term, field }: ColumnHead, runs: readonly Run[]): (Column | number)[] {
    const width = widthOf(field.kind),
      old = term === undefined ? field : this.#counterparts.get(field);
    return runs.map(({ sheet, start, count }) => {
      const from = old && this.#columns[sheet]?.get(old);
      if (from === undefined) return count;
      return from instanceof Uint8Array
        ? from.subarray(start * width, (start + count) * width)
        : from.slice(start, start + count);
    });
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

function familyOf({ role, terms }: SheetHead): string {
  return role === "table" || terms.length === 0 ? role : `${role} ${terms[0].name}`;
}

function keysOf(sheet: Sheet): (row: number) => number | string {
  const first = handlesOf(sheet), second = sheet.role === "links" ? handlesOf(sheet, 1) : undefined;
  return (row) => second === undefined ? first[row] : `${first[row]} ${second[row]}`;
}
