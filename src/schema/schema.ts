import { checkFunction, checkOptions, show, wrongType } from "../errors/refusal.ts";
import type { NumericArrays, NumericType } from "../memory/numeric_type.ts";
import type { Entity, EntityArray } from "./entity.ts";

/** Turns the value of an object field into text or bytes for a snapshot, and back. */
export type Codec<T> =
  & (
    | { encode(value: T): string; decode(saved: string): T }
    | { encode(value: T): Uint8Array; decode(saved: Uint8Array): T }
  )
  & {
    /**
     * For `load` and `Replica`: gives a decoded value with `follow` applied to each handle in it.
     * It may instead change the value and return nothing.
     */
    remap?(value: T, follow: (saved: Entity) => Entity): T | void;
  };

/** The type of a field that holds any JavaScript value. Made by {@linkcode object}. */
export interface ObjectType<T> {
  /** Tells it from the types that are named by a string. */
  readonly kind: "object";
  /** How snapshots save the field. */
  readonly codec: Codec<T> | undefined;
  /** Whether snapshots leave the field out. */
  readonly transient: boolean;
}

// It is an `ObjectType` to the compiler, so that a program's `switch` over `FieldType` stays complete.
/** The type of a field that holds one of some names. Made by {@linkcode oneOf}. */
export interface OneOfType<N extends string = string> extends ObjectType<N> {
  /** The names, in the order of the indexes that its column holds. */
  readonly names: readonly N[];
}

/** The type of one field. */
export type FieldType = NumericType | "bool" | "entity" | "string" | ObjectType<unknown>;

/** Field names and their types. */
export type Schema = { readonly [field: string]: FieldType };

/** The value that a field of type `F` holds. */
export type FieldValue<F> = F extends NumericType ? number
  : F extends "bool" ? boolean
  : F extends "entity" ? Entity
  : F extends "string" ? string
  : F extends OneOfType<infer N> ? N
  : F extends ObjectType<infer T> ? T
  : never;

/** One value for each field of a schema. */
export type Values<S extends Schema> = { readonly [K in keyof S]: FieldValue<S[K]> };

/** The live values of a component. Writes fire no hook, and numbers are stored unchecked, as in a column. */
export type View<S extends Schema> = { -readonly [K in keyof S]: FieldValue<S[K]> };

/** Values for some fields of a schema. The second part makes a tag, which has none, refuse any. */
export type SomeValues<S extends Schema> = Partial<Values<S>> & {
  readonly [Symbol.species]?: never;
};

/** Defaults for some fields. That of an object field is a function, called for each entity. */
export type Defaults<S extends Schema> = {
  readonly [K in keyof S]?: S[K] extends OneOfType<infer N> ? N
    : S[K] extends ObjectType<infer T> ? () => T
    : FieldValue<S[K]>;
};

/** The column of a string or object field: its items can be replaced, but not its length. */
export interface ValueArray<T> extends ReadonlyArray<T> {
  /** The value in a row. */
  [row: number]: T;
}

/** One packed array for each field of a schema. A `bool` column holds 0 and 1, and a `oneOf` column indexes into its `names`. */
export type Columns<S extends Schema> = {
  readonly [K in keyof S]: S[K] extends NumericType ? NumericArrays[S[K]]
    : S[K] extends "bool" | { readonly names: unknown } ? Uint8Array
    : S[K] extends "entity" ? EntityArray
    : ValueArray<FieldValue<S[K]>>;
};

/**
 * The type of a field that holds any value, such as a sprite. Without a default the field is
 * `undefined` until it is given a value. To be in a snapshot's registry, it needs either a `codec`
 * or `transient: true`, which leaves it out.
 *
 * @example
 * ```ts
 * import { component, object } from "@denizen/denizen";
 *
 * const items = object<string[]>({ codec: { encode: JSON.stringify, decode: JSON.parse } });
 * const Bag = component("Bag", { items }, { defaults: { items: () => [] } });
 * ```
 */
export function object<T>(
  options: { readonly codec?: Codec<T>; readonly transient?: boolean } = {},
): ObjectType<T> {
  const action = "define an object field";
  checkOptions(action, options, ["codec", "transient"]);
  const { codec, transient = false } = options;
  if (codec !== undefined) {
    checkFunction(`${action} without codec.encode`, codec?.encode);
    checkFunction(`${action} without codec.decode`, codec.decode);
    if (codec.remap !== undefined) checkFunction(`${action} with codec.remap`, codec.remap);
    if (transient) throw new TypeError(`Cannot ${action}: give a codec or transient, not both`);
  }
  return Object.freeze({ kind: "object", codec, transient });
}

/** An index has to fit in a byte. */
export const MOST_NAMES = 256;

/**
 * The type of a field that holds one of up to 256 names, such as an enemy's state. Its default is
 * the first. It takes a byte, and saves go by name, so the list can grow and its later names be reordered.
 *
 * @example
 * ```ts
 * import { component, oneOf, Registry } from "@denizen/denizen";
 *
 * const Brain = component("Brain", { state: oneOf("idle", "chase") });
 * const world = new Registry();
 * const guard = world.spawn(Brain);
 * world.get(guard, Brain).state; // "idle"
 * world.set(guard, Brain, { state: "chase" });
 * ```
 */
export function oneOf<const N extends string>(...names: readonly N[]): OneOfType<N> {
  const action = "define a oneOf field";
  if (names.length === 0 || names.length > MOST_NAMES) {
    throw new RangeError(
      `Cannot ${action}: expected 1 to ${MOST_NAMES} names, got ${names.length}`,
    );
  }
  names.forEach((name, index) => {
    if (typeof name !== "string") throw wrongType(action, "a string as each name", name);
    if (names.indexOf(name) < index) {
      throw new TypeError(`Cannot ${action}: the name ${show(name)} is given twice`);
    }
  });
  Object.freeze(names);
  return Object.freeze({ kind: "object", codec: undefined, transient: false, names });
}
