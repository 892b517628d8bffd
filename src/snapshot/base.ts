import { widthOf } from "../schema/field.ts";
import {
  type Column,
  type ColumnHead,
  columnsOf,
  type SavedField,
  type SavedTerm,
  type Sheets,
} from "./sheets.ts";
import type { Run } from "./row_runs.ts";

/** The earlier snapshot of a delta, which foretells the values of the later one. */
export class Base {
  /** For each sheet, its columns by field. */
  readonly #columns: Map<SavedField, Column>[];
  /** For each field of the later schema: the base's with the same term, name and kind. */
  readonly #counterparts = new Map<SavedField, SavedField | undefined>();

  constructor(readonly save: Sheets, later: readonly SavedTerm[]) {
    this.#columns = save.sheets.map((sheet) =>
      new Map(columnsOf(sheet).map(({ field }, i) => [field, sheet.columns[i]]))
    );
    const terms = new Map(save.schema.map((term) => [term.name, term]));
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

  /** For each run: its part of a column of the base, or its length if the base does not foretell it. */
  predict({ term, field }: ColumnHead, runs: readonly Run[]): (Column | number)[] {
    const width = widthOf(field.kind);
    const old = term === undefined ? field : this.#counterparts.get(field);
    return runs.map(({ sheet, start, count }) => {
      const from = old && this.#columns[sheet]?.get(old);
      if (from === undefined) return count;
      return from instanceof Uint8Array
        ? from.subarray(start * width, (start + count) * width)
        : from.slice(start, start + count);
    });
  }
}
