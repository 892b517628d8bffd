import { checkFunction, show, wrongNumber, wrongType } from "../errors/refusal.ts";
import {
  ARRAY_CLASSES,
  integerRange,
  isNumericType,
  type NumericType,
} from "../memory/numeric_type.ts";
import type { FieldType, ObjectType, OneOfType } from "./schema.ts";

/** A field's type by name alone. */
export type FieldKind = NumericType | "bool" | "entity" | "string" | "object" | "oneOf";

/** The typed array that stores a kind of field, or `undefined` if it takes a plain array. */
export function storageOf(kind: FieldKind): NumericType | undefined {
  if (kind === "string" || kind === "object") return undefined;
  if (kind === "bool" || kind === "oneOf") return "u8";
  return kind === "entity" ? "f64" : kind;
}

/** Bytes in each item of a kind's column, or 0 for a plain array. */
export function widthOf(kind: FieldKind): number {
  const storage = storageOf(kind);
  return storage === undefined ? 0 : ARRAY_CLASSES[storage].BYTES_PER_ELEMENT;
}

/** A `oneOf` column, or else a copy in which each index past the names is that of the first. */
export function withinNames(column: Uint8Array, { length }: readonly string[]): Uint8Array {
  for (let row = 0; row < column.length; row++) {
    if (column[row] >= length) return column.map((index) => index < length ? index : 0);
  }
  return column;
}

let nextId = 0;

/** One field of one component: how it is stored, what it accepts and what it starts as. */
export class Field {
  readonly id: number = nextId++;
  declare readonly name: string;
  /** As errors name it: `Health.hp`. */
  declare readonly path: string;
  declare readonly kind: FieldKind;
  declare readonly storage: NumericType | undefined;
  declare readonly width: number;
  declare readonly objectType: ObjectType<unknown> | undefined;
  /** Those of a `oneOf`. */
  readonly names: readonly string[] | undefined;
  /** The default as it is stored, unless {@linkcode create} makes one for each entity. */
  declare readonly initial: unknown;
  readonly create: (() => unknown) | undefined;
  /** Whether it takes any number. */
  declare readonly isFloat: boolean;
  readonly #range: readonly [number, number] | undefined;

  constructor(owner: string, name: string, type: FieldType, initial: unknown) {
    this.name = name;
    this.path = `${owner}.${name}`;
    const kind = kindOf(this.path, type);
    this.kind = kind;
    this.storage = storageOf(kind);
    this.width = widthOf(kind);
    this.isFloat = kind === "f32" || kind === "f64";
    this.#range = isNumericType(kind) ? integerRange(kind) : undefined;
    // V8 reads a frozen array more slowly than this copy.
    if (kind === "oneOf") this.names = [...(type as OneOfType).names];
    if (kind === "object") {
      if (initial !== undefined) checkFunction(`set the default of ${this.path}`, initial);
      this.objectType = type as ObjectType<unknown>;
      this.create = initial as (() => unknown) | undefined;
    } else if (initial === undefined) {
      this.initial = kind === "string" ? "" : kind === "bool" ? false : 0;
    } else {
      this.initial = this.checked(initial);
    }
  }

  /** What to store for a value: the value, or a name's index. It throws unless the field can hold it. */
  checked(value: unknown): unknown {
    return this.isFloat && typeof value === "number" ? value : this.#checkedFully(value);
  }

  /** The same for the writes that leave a number to its column, as those of a view do. */
  unchecked(value: unknown): unknown {
    if (this.kind === "oneOf") return this.indexOf(value);
    return this.kind === "string" ? String(value) : value;
  }

  /** What the field gives back once `stored` is written to it. */
  readBack(stored: unknown): unknown {
    if (this.kind === "oneOf") return this.nameAt(stored as number);
    if (this.kind === "bool") return Boolean(stored);
    return this.kind === "f32" ? Math.fround(stored as number) : stored;
  }

  /** The index of a name of a `oneOf`, or an error that lists its names. */
  indexOf(name: unknown): number {
    const index = this.names!.indexOf(name as string);
    return index >= 0 ? index : this.#refuseName(name);
  }

  /** The name that an item of a `oneOf` column stands for. An index past the names is the first. */
  nameAt(index: number): string {
    const names = this.names!;
    return names[index < names.length ? index : 0];
  }

  #checkedFully(value: unknown): unknown {
    const kind = this.kind;
    if (kind === "object") return value;
    if (kind === "oneOf") return this.indexOf(value);
    if (kind === "string" || kind === "bool") {
      const type = kind === "bool" ? "boolean" : kind;
      const actual = typeof value;
      if (actual !== type) throw wrongType(`set ${this.path}`, `a ${type}`, value);
    } else if (kind === "entity") {
      if (!Number.isSafeInteger(value) || (value as number) < 0) this.#refuse("an entity", value);
    } else if (this.#range === undefined) {
      this.#refuse("a number", value);
    } else if (!Number.isInteger(value)) {
      this.#refuse("an integer", value);
    } else if ((value as number) < this.#range[0] || (value as number) > this.#range[1]) {
      this.#refuse(`an integer from ${this.#range[0]} to ${this.#range[1]}`, value);
    }
    return value;
  }

  #refuseName(name: unknown): never {
    throw wrongType(`set ${this.path}`, `one of ${this.names!.map(show).join(", ")}`, name);
  }

  #refuse(expected: string, value: unknown): never {
    throw wrongNumber(`set ${this.path}`, expected, value);
  }
}

function kindOf(path: string, type: FieldType): FieldKind {
  if (isNumericType(type) || type === "bool" || type === "entity" || type === "string") return type;
  if (type?.kind === "object") return "names" in type ? "oneOf" : "object";
  const types = `${
    Object.keys(ARRAY_CLASSES).join(", ")
  }, bool, entity, string or object(), or oneOf()`;
  throw wrongType(`define ${path}`, types, type);
}
