import { wrongNumber, wrongType } from "../errors/refusal.ts";
import { type IndexedEntities, insideOf } from "../grid/neighbours.ts";
import { isInstance } from "../memory/is_instance.ts";
import { ARRAY_CLASSES, type NumericArray } from "../memory/numeric_type.ts";
import type { ComponentField } from "../schema/component.ts";
import type { EntityRows, StoredTable } from "../storage/columns.ts";
import { accessByMap, type VoxelAccess } from "../voxel/voxel_access.ts";
import type { ItemType } from "./formula/recording.ts";
import type { GridType } from "./grid_parameter.ts";

// deno-fmt-ignore
const TYPES = [
  "f32", "i32", "bool", "f32[]", "i32[]", "u32[]", "i16[]", "u16[]", "i8[]", "u8[]",
];
const OTHER_TYPES = ["u32", "entity", "voxels"];

/** One parameter of a kernel. */
export interface Parameter {
  readonly name: string;
  /** As the user gave it, or `"grid"`. */
  readonly type: string;
  /** The type of its items, if it is an array. */
  readonly items: ItemType | undefined;
  readonly grid: GridType | undefined;
  /** Its first word, which for an array holds the length, and its place among its like if it is an object. */
  readonly word: number;
  readonly index: number;
}

/** A kernel's parameters, and their checked values for the run that is under way. */
export class Parameters {
  readonly all: readonly Parameter[];
  readonly words: Int32Array;
  /** Each index is that of an array, or else of a map. */
  readonly arrays: (NumericArray | undefined)[] = [];
  readonly maps: (VoxelAccess | undefined)[] = [];
  readonly grids: (IndexedEntities | undefined)[] = [];
  /** The same words. */
  readonly floats: Float32Array;
  readonly #handles: Float64Array;
  #wrong: Error | undefined;
  #isReading = false;
  /** A getter may run the same kernel. Each of these gives an outer run back what it had read by then. */
  readonly #interrupted: (() => void)[] = [];

  constructor(action: string, types: unknown) {
    if (typeof types !== "object" || types === null || Array.isArray(types)) {
      throw wrongType(action, 'parameters such as { dt: "f32" }, or {}', types);
    }
    let words = 0;
    this.all = Object.entries(types).map(([name, given]) => {
      const type = typeOf(action, name, given);
      const grid: GridType | undefined = type === "grid" ? given : undefined;
      const items = type.endsWith("[]") ? type.slice(0, -2) as ItemType : undefined;
      // A handle's two words are one float64, which starts at an even one.
      const word = type === "entity" ? words + words % 2 : words;
      words = word + (type === "entity" ? 2 : 1);
      let index = -1;
      if (grid !== undefined) {
        index = this.grids.length;
        this.grids.push(undefined);
      } else if (items !== undefined || type === "voxels") {
        index = this.arrays.length;
        this.arrays.push(undefined);
        this.maps.push(undefined);
      }
      return { name, type, items, grid, word, index };
    });
    this.#handles = new Float64Array(Math.ceil(words / 2));
    this.words = new Int32Array(this.#handles.buffer, 0, words);
    this.floats = new Float32Array(this.#handles.buffer);
  }

  /** Reads the values for a run, until {@linkcode release}. It may call the user's getters, and refuses nothing. */
  read(values: Readonly<Record<string, unknown>> | undefined): void {
    const { all } = this;
    if (this.#isReading) this.#interrupt();
    this.#isReading = true;
    this.#wrong = undefined;
    try {
      for (let i = 0; i < all.length; i++) {
        const value = values?.[all[i].name];
        if (!this.#take(all[i], value)) this.#wrong ??= refusal(all[i], value);
      }
    } catch (error) {
      this.release();
      throw error;
    }
  }

  /** Throws if a value that was read is missing, of the wrong type, or of another registry. */
  check(entities: EntityRows): void {
    if (this.#wrong !== undefined) throw this.#wrong;
    for (let i = 0; i < this.grids.length; i++) {
      if (this.grids[i]!.internals.rows !== entities) throw this.#foreign(i);
    }
  }

  /** Copies each array that is a column of a run's tables, so that every row sees it as it was. */
  copyAliases(
    tables: readonly StoredTable[],
    columns: readonly ComponentField[],
    entities: EntityRows,
  ): void {
    const { arrays } = this;
    for (let a = 0; a < arrays.length; a++) {
      const array = arrays[a];
      if (array === undefined) continue;
      let aliased = false;
      for (let t = 0; t < tables.length; t++) aliased ||= liesIn(array, tables[t]);
      for (let c = 0; c < columns.length; c++) {
        const { component } = columns[c];
        aliased ||= component.sparse && liesIn(array, entities.setOf(component).table);
      }
      if (aliased) arrays[a] = array.slice();
    }
  }

  /** Lets go of the objects, so that a kernel keeps nothing alive between runs. */
  release(): void {
    for (let i = 0; i < this.arrays.length; i++) this.arrays[i] = undefined;
    for (let i = 0; i < this.maps.length; i++) this.maps[i] = undefined;
    for (let i = 0; i < this.grids.length; i++) this.grids[i] = undefined;
    this.#isReading = false;
    if (this.#interrupted.length > 0) this.#interrupted.pop()!();
  }

  #interrupt(): void {
    const lists = [this.words, this.arrays, this.maps, this.grids];
    const copies = lists.map((list) => list.slice());
    const wrong = this.#wrong;
    this.#interrupted.push(() => {
      lists.forEach((list, i) => Object.assign(list, copies[i]));
      this.#wrong = wrong;
      this.#isReading = true;
    });
  }

  /** Keeps a value, and returns whether it is of the parameter's type. */
  #take(parameter: Parameter, value: unknown): boolean {
    if (typeof value !== "number") return this.#takeOther(parameter, value);
    const { type, word } = parameter;
    if (type === "f32") this.floats[word] = value;
    else if (type === "entity") this.#handles[word >> 1] = value + 0;
    else if (type === "i32" && value === (value | 0)) this.words[word] = value;
    else if (type === "u32" && value === value >>> 0) this.words[word] = value;
    else return false;
    return true;
  }

  #takeOther({ type, items, word, index }: Parameter, value: unknown): boolean {
    if (type === "bool") {
      if (typeof value !== "boolean") return false;
      this.words[word] = value ? -1 : 0;
      return true;
    }
    if (type === "voxels") {
      this.maps[index] = accessByMap.get(value as object);
      return this.maps[index] !== undefined;
    }
    if (type === "grid") {
      this.grids[index] = insideOf(value);
      return this.grids[index] !== undefined;
    }
    if (items === undefined || !isInstance(value, ARRAY_CLASSES[items])) return false;
    this.arrays[index] = value;
    this.words[word] = value.length;
    return true;
  }

  #foreign(number: number): Error {
    const { name } = this.all.find(({ grid, index }) => grid && index === number)!;
    return new TypeError(
      `Cannot run a kernel: the parameter ${name} is a grid of another registry`,
    );
  }
}

/** The type of a parameter as the user gave it, or `"grid"`. */
function typeOf(action: string, name: string, given: unknown): string {
  if (typeof (given as GridType | undefined)?.makeSearch === "function") return "grid";
  if ([...TYPES, ...OTHER_TYPES].includes(given as string)) return given as string;
  const { message } = wrongType(action, `${TYPES.join(", ")} as type of ${name}`, given);
  throw new TypeError(
    `${message}; the other types are ${OTHER_TYPES.join(", ")} and gridOf(components)`,
  );
}

function liesIn(array: NumericArray, { region }: StoredTable): boolean {
  if (!region.seen || array.buffer !== region.buffer) return false;
  return array.byteOffset < region.start + region.bytes &&
    region.start < array.byteOffset + array.byteLength;
}

// deno-fmt-ignore
const EXPECTED: Record<string, string> = {
  f32: "a number", bool: "a boolean", entity: "an entity", voxels: "a VoxelMap", grid: "an EntityGrid",
  i32: "a 32-bit integer", u32: "an unsigned 32-bit integer",
};

function describeArray(items: ItemType): string {
  const { name } = ARRAY_CLASSES[items];
  return name.startsWith("I") ? `an ${name}` : `a ${name}`;
}

function refusal({ name, type, items }: Parameter, value: unknown): Error {
  const kind = items === undefined ? EXPECTED[type] : describeArray(items);
  const expected = `${kind} as the parameter ${name}`;
  if (type !== "i32" && type !== "u32") return wrongType("run a kernel", expected, value);
  const error = wrongNumber("run a kernel", expected, value);
  const other = type === "i32" ? "u32" : "i32";
  const fits = typeof value === "number" && (value === (value | 0) || value === value >>> 0);
  return fits
    ? new RangeError(`${error.message}; that fits the type "${other}", so declare it so`)
    : error;
}
