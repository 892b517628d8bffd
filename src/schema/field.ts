import { checkFunction, wrongNumber, wrongType } from "../errors/refusal.ts";
import {
  ARRAY_CLASSES,
  integerRange,
  isNumericType,
  type NumericType,
} from "../memory/numeric_type.ts";
import type { FieldType, ObjectType } from "./schema.ts";

/** A field's type by name alone. */
export type FieldKind = NumericType | "bool" | "entity" | "string" | "object";

/** The typed array that stores a kind of field, or `undefined` if it takes a plain array. */
export function storageOf(kind: FieldKind): NumericType | undefined {
  if (kind === "string" || kind === "object") return undefined;
  return kind === "bool" ? "u8" : kind === "entity" ? "f64" : kind;
}

/** Bytes in each item of a kind's column, or 0 for a plain array. */
export function widthOf(kind: FieldKind): number {
  const storage = storageOf(kind);
  return storage === undefined ? 0 : ARRAY_CLASSES[storage].BYTES_PER_ELEMENT;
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
  /** The default, unless {@linkcode create} makes one for each entity. */
  declare readonly initial: unknown;
  readonly create: (() => unknown) | undefined;
  /** Whether it takes any number. */
  declare readonly isFloat: boolean;
  readonly #range: readonly [number, number] | undefined;

  constructor(owner: string, name: string, type: FieldType, initial: unknown) {
    this.name = name;
    this.path = `${owner}.${name}`;
    const kind = this.kind = kindOf(this.path, type);
    this.storage = storageOf(kind);
    this.width = widthOf(kind);
    this.isFloat = kind === "f32" || kind === "f64";
    this.#range = isNumericType(kind) ? integerRange(kind) : undefined;
    if (typeof type === "object") {
      if (initial !== undefined) checkFunction(`set the default of ${this.path}`, initial);
      this.objectType = type;
      this.create = initial as (() => unknown) | undefined;
    } else if (initial === undefined) {
      this.initial = kind === "string" ? "" : kind === "bool" ? false : 0;
    } else {
      this.check(initial);
      this.initial = initial;
    }
  }

  /** Throws unless the field can hold `value`. A float may round; nothing else changes. */
  check(value: unknown): void {
    if (!this.isFloat || typeof value !== "number") this.#checkFully(value);
  }

  #checkFully(value: unknown): void {
    const kind = this.kind;
    if (kind === "object") return;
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
  }

  #refuse(expected: string, value: unknown): never {
    throw wrongNumber(`set ${this.path}`, expected, value);
  }
}

function kindOf(path: string, type: FieldType): FieldKind {
  if (isNumericType(type) || type === "bool" || type === "entity" || type === "string") return type;
  if (type?.kind === "object") return "object";
  const types = `${Object.keys(ARRAY_CLASSES).join(", ")}, bool, entity, string or object()`;
  throw wrongType(`define ${path}`, types, type);
}
