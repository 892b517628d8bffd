import { checkOptions, show, wrongType } from "../errors/refusal.ts";
import { Field } from "./field.ts";
import type { Defaults, Schema, SomeValues } from "./schema.ts";

/** What `spawn` and `add` take: a component, `Component.with(values)` or a prefab. */
export interface Part {
  /** The components that it gives an entity. */
  readonly components: readonly Component[];
}

/** A kind of data that an entity can have. One definition serves any number of registries. */
export interface Component<S extends Schema = Schema> extends Part {
  /** The name in errors, `inspect` and snapshots. */
  readonly name: string;
  /** The fields and their types. */
  readonly schema: S;
  /** This component with values for some fields. They are checked and copied at once. */
  with(values: SomeValues<S>): Part;
}

// Marks that tell this library's objects from any other. `instanceof` walks the prototype chain on
// each call, whereas V8 folds a constant getter into the map check that it makes anyway.
const PART = /* @__PURE__ */ Symbol("part");
const DEFINITION = /* @__PURE__ */ Symbol("definition");

let nextId = 0;
const setIds = /* @__PURE__ */ new Map<string, number>();

/** The one representation of every {@linkcode Part}: components, and checked values for fields. */
export class CheckedPart implements Part {
  /** Stands for the set of components. That of a single component is its own id. */
  declare readonly id: number;
  declare readonly components: readonly Definition[];
  declare readonly given: readonly Field[];
  declare readonly values: readonly unknown[];

  constructor(id: number, components: readonly Definition[], given: Field[], values: unknown[]) {
    this.id = id;
    this.components = components;
    this.given = given;
    this.values = values;
  }

  get partMark(): symbol | undefined {
    return PART;
  }
}

/** The part that gives nothing. */
export const NO_PART: CheckedPart = /* @__PURE__ */ new CheckedPart(
  /* @__PURE__ */ idOfSet([]),
  [],
  [],
  [],
);

/** The inside of a {@linkcode Component}. As a part, it is a part of itself with no values. */
export class Definition extends CheckedPart implements Component {
  declare readonly name: string;
  declare readonly schema: Schema;
  declare readonly fields: readonly Field[];
  readonly #fieldsByName: ReadonlyMap<string, Field>;
  readonly #blank: Record<string, unknown>;

  constructor(name: string, schema: Schema, defaults: object) {
    const self: Definition[] = [];
    super(nextId++, self, [], []);
    self.push(this);
    if (typeof name !== "string" || name === "") throw wrongType("define", "a name", name);
    checkRecord(`define ${name}`, schema);
    checkRecord(`set the defaults of ${name}`, defaults);
    const initial = new Map(Object.entries(defaults));
    this.name = name;
    this.schema = Object.freeze({ ...schema });
    this.fields = Object.keys(schema).map((key) =>
      new Field(name, key, schema[key], initial.get(key))
    );
    this.#fieldsByName = new Map(this.fields.map((field) => [field.name, field]));
    this.#blank = Object.fromEntries(this.fields.map((field) => [field.name, undefined]));
    for (const key of initial.keys()) this.field("set the default of", key);
  }

  get definitionMark(): symbol | undefined {
    return DEFINITION;
  }

  with(values: object): CheckedPart {
    if (!isRecord(values)) throw wrongType(`set ${this.name}`, "an object", values);
    const given: Field[] = [], checked: unknown[] = [];
    for (const key of values.constructor === Object ? Object.keys(values) : this.#keysIn(values)) {
      const value = values[key];
      const field = this.#fieldsByName.get(key) ?? this.#refuse("set", key, ` to ${show(value)}`);
      field.check(value);
      given.push(field);
      checked.push(value);
    }
    return new CheckedPart(this.id, this.components, given, checked);
  }

  /** The field with a name, or an error that lists the fields. */
  field(action: string, name: string): Field {
    return this.#fieldsByName.get(name) ?? this.#refuse(action, name, "");
  }

  /** A new object that owns a key for each field, so that even `__proto__` can be assigned. */
  record(): Record<string, unknown> {
    return { ...this.#blank };
  }

  /** The keys of an instance, such as a `DOMPoint`, which may have its values behind getters. */
  #keysIn(values: object): Set<string> {
    const inherited = this.fields.map(({ name }) => name)
      .filter((name) => name in values && !(name in Object.prototype));
    // An underscore marks what is behind a getter, as in Pixi's `ObservablePoint`.
    const own = Object.keys(values).filter((key) => !inherited.includes(key.replace(/^_/, "")));
    return new Set([...own, ...inherited]);
  }

  #refuse(action: string, name: string, detail: string): never {
    const known = this.fields.map((field) => field.name).join(", ") || "none";
    throw new TypeError(
      `Cannot ${action} ${this.name}.${String(name)}${detail}: no such field (it has ${known})`,
    );
  }
}

/**
 * Defines a component. Without a schema it is a tag. Two definitions stay distinct even if they
 * share a name.
 *
 * @example
 * ```ts
 * import { component } from "@denizen/denizen";
 *
 * const Health = component("Health", { hp: "i32" }, { defaults: { hp: 100 } });
 * const Frozen = component("Frozen");
 * ```
 */
export function component<const S extends Schema = Record<never, never>>(
  name: string,
  schema: S = {} as S,
  options: { readonly defaults?: NoInfer<Defaults<S>> } = {},
): Component<S> {
  checkOptions("define a component", options, ["defaults"]);
  return new Definition(name, schema, options.defaults ?? {}) as Component as Component<S>;
}

/** Components without repeats, in order of id. */
export function normalize(components: Iterable<Definition>): Definition[] {
  return [...new Set(components)].sort((a, b) => a.id - b.id);
}

/** Orders definitions by name, which unlike their ids is the same in every program. */
export function compareNames(a: Definition, b: Definition): number {
  return +(a.name > b.name) - +(a.name < b.name);
}

/** The id of a normalized set of components. */
export function idOfSet(components: readonly Definition[]): number {
  if (components.length === 1) return components[0].id;
  const key = components.map(({ id }) => id).join();
  if (!setIds.has(key)) setIds.set(key, nextId++);
  return setIds.get(key)!;
}

/** The inside of a part, or an error if `part` is none. */
export function partOf(action: string, part: unknown): CheckedPart {
  return (part as CheckedPart | undefined)?.partMark === PART
    ? part as CheckedPart
    : notAPart(action, part);
}

/** The inside of a component, or an error if `component` is none. */
export function definitionOf(action: string, component: unknown): Definition {
  const definition = component as Definition | undefined;
  if (definition?.definitionMark === DEFINITION) return definition;
  throw wrongKind(action, "a component", component);
}

/** Refuses a further argument, which in JavaScript would be lost without a word. */
export function refuseExtra(call: string): never {
  const advice = call.startsWith("add")
    ? "one part; give values by Component.with(values), and join parts by prefab"
    : "one component; call it once for each";
  throw new TypeError(`Cannot ${call}: it takes ${advice}`);
}

function notAPart(action: string, value: unknown): never {
  throw wrongKind(action, "a component, Component.with(values) or a prefab", value);
}

function wrongKind(action: string, expected: string, value: unknown): TypeError {
  // The only definitions that are refused are relations.
  if (!(value instanceof Definition)) return wrongType(action, expected, value);
  return new TypeError(
    `Cannot ${action} the relation ${value.name}: use link, unlink, getLink or setLink`,
  );
}

function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

function checkRecord(action: string, value: unknown): void {
  if (!isRecord(value)) throw wrongType(action, "an object", value);
}
