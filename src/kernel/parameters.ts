import { wrongNumber, wrongType } from "../errors/refusal.ts";
import { isInstance } from "../memory/is_instance.ts";
import { ARRAY_CLASSES, type NumericArray } from "../memory/numeric_type.ts";
import type { PackedColumns } from "../storage/packed_columns.ts";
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

  /** Takes the values for a run, or throws if one is missing or of the wrong type. */
  accept(values: Readonly<Record<string, unknown>> | undefined): void {
    const { all, words } = this;
    for (let i = 0; i < all.length; i++) {
      const { name, type, items, index } = all[i], value = values?.[name];
      if (type === "f32" && typeof value === "number") this.#floats[index] = value;
      else if (type === "i32" && typeof value === "number" && value === (value | 0)) {
        words[index] = value;
      } else if (type === "bool" && typeof value === "boolean") words[index] = value ? -1 : 0;
      else if (items !== undefined && isInstance(value, ARRAY_CLASSES[items])) {
        this.arrays[index] = value;
      } else throw refusal(all[i], value);
    }
  }

  /** Copies each array that may be a column of these tables, so that every row sees it as it was. */
  copyAliases(tables: readonly PackedColumns[]): void {
    const { arrays } = this;
    for (let a = 0; a < arrays.length; a++) {
      const { buffer } = arrays[a]!;
      let i = 0;
      while (i < tables.length && tables[i].region.buffer !== buffer) i++;
      if (i < tables.length) arrays[a] = arrays[a]!.slice();
    }
  }

  /** Lets go of the arrays, so that a kernel keeps nothing alive between runs. */
  release(): void {
    for (let i = 0; i < this.arrays.length; i++) this.arrays[i] = undefined;
  }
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
