import type { Items } from "../bytes/items.ts";
import { ARRAY_CLASSES, integerRange, isNumericType } from "../memory/numeric_type.ts";
import { type Field, widthOf } from "../schema/field.ts";
import { type Column, columnsOf, type SavedField, type Sheet, valuesOf } from "./sheets.ts";
import { decodeObjects } from "./object_codec.ts";

/** How the columns of a saved field get into today's field, whose type may have changed since. */
export class Conversion {
  /** `renamed` gives today's name of a `oneOf` for a saved one. */
  constructor(
    readonly saved: SavedField,
    readonly field: Field,
    private readonly renamed: (name: string) => string,
  ) {}

  /** Whether the field is a `oneOf`, and the saved values are names or strings. */
  get goesByName(): boolean {
    const { kind } = this.saved;
    return this.field.kind === "oneOf" && (kind === "oneOf" || kind === "string");
  }

  /** Whether the field holds some of the values that the saved one could have. */
  get holdsSome(): boolean {
    return this.goesByName || isNumericType(this.field.kind) && isNumericType(this.saved.kind);
  }

  /** Whether it holds all of them. */
  get holdsAll(): boolean {
    const { saved, field: { kind, objectType } } = this;
    if (saved.names !== undefined) {
      return kind === "string" || this.goesByName && this.goneNames.length === 0;
    }
    if (kind === saved.kind) return objectType === undefined || objectType.codec !== undefined;
    if (!isNumericType(kind) || !isNumericType(saved.kind)) return false;
    const from = integerRange(saved.kind);
    const to = integerRange(kind);
    if (to === undefined) return widthOf(saved.kind) < widthOf(kind);
    return from !== undefined && from[0] >= to[0] && from[1] <= to[1];
  }

  /** The names of a saved `oneOf` that today's lacks, whether or not anything has them. */
  get goneNames(): string[] {
    if (!this.goesByName || this.saved.names === undefined) return [];
    return this.saved.names.filter((name) => this.#indexOf(name) < 0);
  }

  /** The saved names that the field lacks, or the first saved number that it cannot hold exactly. */
  misfitsIn(sheets: readonly Sheet[]): (number | string)[] {
    const gone = new Set<string>();
    for (const sheet of sheets) {
      const index = columnsOf(sheet).findIndex(({ field }) => field === this.saved);
      if (index < 0) continue;
      if (this.goesByName) {
        for (const name of this.#textsOf(sheet.columns[index])) {
          if (this.#indexOf(name) < 0) gone.add(name);
        }
        continue;
      }
      const number = this.#wrongNumberIn(sheet.columns[index]);
      if (number !== undefined) return [number];
    }
    return [...gone];
  }

  /** The values of a saved column, as the field stores them. A name that is gone becomes the default. */
  apply(column: Column): ArrayLike<unknown> {
    const { saved, field } = this;
    if (saved.kind === "object") return decodeObjects(field, column as Items);
    if (field.kind === "oneOf") return this.#indexesOf(column);
    if (saved.kind === "oneOf") return this.#textsOf(column).map(this.renamed);
    if (saved.kind === "string") return this.#textsOf(column);
    const numbers = valuesOf(column, saved.kind) as ArrayLike<number>;
    if (saved.kind === field.kind) return numbers;
    const retyped = new ARRAY_CLASSES[field.storage!](numbers.length);
    retyped.set(numbers);
    return retyped;
  }

  #wrongNumberIn(column: Column): number | undefined {
    const before = valuesOf(column, this.saved.kind) as ArrayLike<number>;
    const after = this.apply(column);
    for (let row = 0; row < before.length; row++) {
      // An integer's 0 is as good as -0, and a float's NaN as any other.
      if (after[row] !== before[row] && !Object.is(after[row], before[row])) return before[row];
    }
    return undefined;
  }

  #textsOf(column: Column): readonly string[] {
    const { kind, names } = this.saved;
    if (names === undefined) return valuesOf(column, kind) as readonly string[];
    return Array.from(column as Uint8Array, (index) => names[index] ?? names[0]);
  }

  #indexOf(name: string): number {
    return this.field.names!.indexOf(this.renamed(name));
  }

  #indexesOf(column: Column): Uint8Array {
    const { names } = this.saved;
    const stored = (name: string): number => {
      const index = this.#indexOf(name);
      return index >= 0 ? index : this.field.initial as number;
    };
    if (names === undefined) return Uint8Array.from(this.#textsOf(column), stored);
    const now = names.map(stored);
    const before = column as Uint8Array;
    const after = new Uint8Array(before.length);
    for (let row = 0; row < after.length; row++) after[row] = now[before[row]] ?? now[0];
    return after;
  }
}
