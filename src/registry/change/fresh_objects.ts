import type { CheckedPart, Definition } from "../../schema/component.ts";
import type { Field } from "../../schema/field.ts";
import type { EntityRows } from "../../storage/entity_rows.ts";
import type { PackedColumns } from "../../storage/packed_columns.ts";

/** Defaults of object fields. Making them before any row changes means that one which throws loses nothing. */
export class FreshObjects {
  readonly #columns: unknown[][];

  constructor(private readonly fields: readonly Field[], count: number) {
    this.#columns = fields.map(({ create }) => Array.from({ length: count }, () => create!()));
  }

  /** Writes those that a table has the fields for, from a row on. */
  storeIn(table: PackedColumns, start: number): void {
    this.fields.forEach((field, i) =>
      table.hasField(field) && table.paste(field, start, this.#columns[i])
    );
  }

  /** Gives an entity those that were made for the row `index`. */
  giveTo(rows: EntityRows, slot: number, index = 0): void {
    for (const term of rows.termsOf(slot)) {
      this.fields.forEach((field, i) => {
        if (!term.fields.includes(field)) return;
        rows.write(slot, term, [field], [this.#columns[i][index]]);
      });
    }
  }
}

/** Makes the objects of some new components for `count` rows, except where a part gives the value. */
export function freshObjects(
  components: readonly Definition[],
  parts: readonly CheckedPart[],
  count: number,
): FreshObjects | undefined {
  for (let i = 0; i < components.length; i++) {
    if (components[i].creates) return made(components, parts, count);
  }
  return undefined;
}

function made(
  components: readonly Definition[],
  parts: readonly CheckedPart[],
  count: number,
): FreshObjects {
  const given = parts.flatMap((part) => [part, ...part.sparseParts]).flatMap((values) =>
    values.given
  );
  const open = components.flatMap(({ fields }) => fields).filter((field) =>
    field.create && !given.includes(field)
  );
  return new FreshObjects(open, count);
}
