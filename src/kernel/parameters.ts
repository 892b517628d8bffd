import { wrongNumber, wrongType } from "../errors/refusal.ts";
import { isInstance } from "../memory/is_instance.ts";
import { ARRAY_CLASSES, type NumericArray } from "../memory/numeric_type.ts";
import type { ComponentField } from "../schema/component.ts";
import type { EntityRows, StoredTable } from "../storage/columns.ts";
import type { ItemType } from "./formula/formula.ts";

const SCALARS = ["f32", "i32", "bool"];
const ARRAYS = ["f32[]", "i32[]", "u32[]", "i16[]", "u16[]", "i8[]", "u8[]"];

/** One parameter of a kernel. */
export interface Parameter {
  readonly name: string;
  readonly type: string;
  /** The type of its items, if it is an array. */
  readonly items: ItemType | undefined;
  /** Its place among the arrays, or among the rest. */
  readonly index: number;
}

/** A kernel's parameters, and their checked values for the run that is under way. */
export class Parameters {
  readonly all: readonly Parameter[];
  /** The bits of each scalar. */
  readonly words: Int32Array;
  readonly arrays: (NumericArray | undefined)[] = [];
  readonly #floats: Float32Array;
  #wrong: Error | undefined;

  constructor(action: string, types: unknown) {
    if (typeof types !== "object" || types === null || Array.isArray(types)) {
      throw wrongType(action, 'parameters such as { dt: "f32" }, or {}', types);
    }
    let scalars = 0;
    this.all = Object.entries(types).map(([name, type]) => {
      if (SCALARS.includes(type)) return { name, type, items: undefined, index: scalars++ };
      if (!ARRAYS.includes(type)) {
        throw wrongType(action, `${[...SCALARS, ...ARRAYS].join(", ")} as type of ${name}`, type);
      }
      return { name, type, items: type.slice(0, -2), index: this.arrays.push(undefined) - 1 };
    });
    this.words = new Int32Array(scalars);
    this.#floats = new Float32Array(this.words.buffer);
  }

  /** Reads the values for a run. It may call the user's getters, and refuses nothing. */
  read(values: Readonly<Record<string, unknown>> | undefined): void {
    const { all, words } = this;
    this.#wrong = undefined;
    for (let i = 0; i < all.length; i++) {
      const { name, type, items, index } = all[i];
      const value = values?.[name];
      if (type === "f32" && typeof value === "number") this.#floats[index] = value;
      else if (type === "i32" && typeof value === "number" && value === (value | 0)) {
        words[index] = value;
      } else if (type === "bool" && typeof value === "boolean") words[index] = value ? -1 : 0;
      else if (items !== undefined && isInstance(value, ARRAY_CLASSES[items])) {
        this.arrays[index] = value;
      } else this.#wrong ??= refusal(all[i], value);
    }
  }

  /** Throws if a value that was read is missing or of the wrong type. */
  check(): void {
    if (this.#wrong !== undefined) throw this.#wrong;
  }

  /** Copies each array that is a column of a run's tables, so that every row sees it as it was. */
  copyAliases(
    tables: readonly StoredTable[],
    columns: readonly ComponentField[],
    entities: EntityRows,
  ): void {
    const { arrays } = this;
    for (let a = 0; a < arrays.length; a++) {
      const array = arrays[a]!;
      let aliased = false;
      for (let t = 0; t < tables.length; t++) aliased ||= liesIn(array, tables[t]);
      for (let c = 0; c < columns.length; c++) {
        const { component } = columns[c];
        aliased ||= component.sparse && liesIn(array, entities.setOf(component).table);
      }
      if (aliased) arrays[a] = array.slice();
    }
  }

  /** Lets go of the arrays, so that a kernel keeps nothing alive between runs. */
  release(): void {
    for (let i = 0; i < this.arrays.length; i++) this.arrays[i] = undefined;
  }
}

function liesIn(array: NumericArray, { region }: StoredTable): boolean {
  if (!region.seen || array.buffer !== region.buffer) return false;
  return array.byteOffset < region.start + region.bytes &&
    region.start < array.byteOffset + array.byteLength;
}

function refusal({ name, type, items }: Parameter, value: unknown): Error {
  const action = "run a kernel", role = `as the parameter ${name}`;
  if (type === "i32") return wrongNumber(action, `a 32-bit integer ${role}`, value);
  const expected = items !== undefined
    ? ARRAY_CLASSES[items].name
    : type === "f32"
    ? "number"
    : "boolean";
  return wrongType(action, `${expected[0] === "I" ? "an" : "a"} ${expected} ${role}`, value);
}
