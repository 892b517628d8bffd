import { isPlainObject } from "../errors/plain_object.ts";
import { checkOptions, show, wrongType } from "../errors/refusal.ts";
import { type Banks, Cursor } from "./cursor.ts";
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
const TERM = /* @__PURE__ */ Symbol("term");
const DEFINITION = /* @__PURE__ */ Symbol("definition");

const NONE: readonly never[] = [];
/** Programs that make prefabs without end must not fill this. A set that is forgotten gets a new id. */
const MAX_SETS = 4096;

let nextId = 0;
let nextSetId = -1;
const setIds = /* @__PURE__ */ new Map<string, number>();

/** Checked values for some fields, as they are stored. */
export interface Given {
  readonly given: readonly Field[];
  readonly values: readonly unknown[];
}

/** What a part has of one sparse component. */
export interface SparsePart extends Given {
  readonly component: Definition;
}

/** The one representation of every {@linkcode Part}: components, and checked values for fields. */
export class CheckedPart implements Part, Given {
  /** Stands for the set of components. That of a single component is its own id. */
  declare readonly id: number;
  declare readonly components: readonly Definition[];
  /** The values for a table. Those of sparse components are apart. */
  declare readonly given: readonly Field[];
  declare readonly values: readonly unknown[];
  declare readonly sparseParts: readonly SparsePart[];
  /** The lengths of `given` and of `sparseParts`, which the hot paths read in one step. */
  declare readonly valueCount: number;
  declare readonly sparseCount: number;

  constructor(
    id: number,
    components: readonly Definition[],
    given: readonly Field[],
    values: readonly unknown[],
    sparseParts: readonly SparsePart[],
  ) {
    this.id = id;
    this.components = components;
    this.given = given;
    this.values = values;
    this.sparseParts = sparseParts;
    this.valueCount = given.length;
    this.sparseCount = sparseParts.length;
  }

  get partMark(): symbol | undefined {
    return PART;
  }
}

/** The part that gives nothing. */
export const NO_PART: CheckedPart = /* @__PURE__ */ new CheckedPart(
  /* @__PURE__ */ idOfSet([]),
  NONE,
  NONE,
  NONE,
  NONE,
);

/** The inside of a {@linkcode Component}. As a part, it is a part of itself with no values. */
export class Definition extends CheckedPart implements Component {
  declare readonly name: string;
  declare readonly schema: Schema;
  declare readonly fields: readonly Field[];
  /** Whether it is kept outside the tables. */
  declare readonly sparse: boolean;
  /** Whether the default of any field is made by a function. */
  declare readonly creates: boolean;
  /** The fields that `with` was last given, which its next part will most likely share. */
  #lastGiven: readonly Field[] = NONE;
  readonly #idleCursors: Cursor[] = [];

  constructor(name: string, schema: Schema, defaults: object, sparse = false) {
    const self: Definition[] = [];
    const apart = { component: undefined! as Definition, given: NONE, values: NONE };
    super(nextId++, self, NONE, NONE, sparse ? [apart] : NONE);
    self.push(this);
    apart.component = this;
    if (typeof name !== "string" || name === "") throw wrongType("define", "a name", name);
    checkRecord(`define ${name}`, schema);
    checkRecord(`set the defaults of ${name}`, defaults);
    const initial = new Map(
      Object.entries(plainOf(`set the defaults of ${name}`, defaults, Object.keys(schema))),
    );
    this.name = name;
    this.schema = Object.freeze({ ...schema });
    this.fields = Object.keys(schema).map((key) =>
      new Field(name, key, schema[key], initial.get(key))
    );
    this.sparse = sparse;
    this.creates = this.fields.some(({ create }) => create !== undefined);
    for (const key of initial.keys()) this.field("set the default of", key);
  }

  get isRelation(): boolean {
    return false;
  }

  get termMark(): symbol {
    return TERM;
  }

  get definitionMark(): symbol | undefined {
    return DEFINITION;
  }

  with(values: object): CheckedPart {
    const checked: unknown[] = [];
    const given = this.check(values, checked);
    return this.sparse
      ? new CheckedPart(this.id, this.components, NONE, NONE, [{
        component: this,
        given,
        values: checked,
      }])
      : new CheckedPart(this.id, this.components, given, checked, NONE);
  }

  /** Checks some values and writes them to the start of `checked`. It returns the field of each. */
  check(values: object, checked: unknown[]): readonly Field[] {
    const plain = values?.constructor === Object
      ? values as Record<string, unknown>
      : this.#plainOf(values);
    let given = this.#lastGiven;
    let count = 0;
    // `for...in` with this very test is the one form in which V8 reads keys without a look-up.
    for (const key in plain) {
      if (!Object.prototype.hasOwnProperty.call(plain, key)) {
        // A class whose prototype is an object literal has `Object` as its constructor. Its members
        // are enumerable, so it is found out here or by an unknown key, at no cost to plain values.
        if (isPlainObject(plain)) continue;
        return this.check(this.#plainOf(plain), checked);
      }
      const value = plain[key];
      if (count === given.length || given[count].name !== key) {
        const field = this.#find(key);
        if (field === undefined && !isPlainObject(plain)) {
          return this.check(this.#plainOf(plain), checked);
        }
        given = [...given.slice(0, count), field ?? this.#refuse("set", key, ` to ${show(value)}`)];
      }
      checked[count] = given[count].checked(value);
      count++;
    }
    this.#lastGiven = count === given.length ? given : given.slice(0, count);
    return this.#lastGiven;
  }

  /** A cursor over its view, for one pass. `noTable` is an empty table. */
  openCursor(noTable: Banks): Cursor {
    const idle = this.#idleCursors;
    return (idle.pop() ?? new Cursor(this.fields, idle, noTable)).open();
  }

  /** The field with a name, or an error that lists the fields. */
  field(action: string, name: string): Field {
    return this.#find(name) ?? this.#refuse(action, name, "");
  }

  #find(name: string): Field | undefined {
    return this.fields.find((field) => field.name === name);
  }

  #plainOf(values: unknown): Record<string, unknown> {
    checkRecord(`set ${this.name}`, values);
    return plainOf(`set ${this.name}`, values as object, Object.keys(this.schema));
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
 * share a name. A `sparse` one is kept outside the tables, so that it is cheap to add and remove.
 *
 * @example
 * ```ts
 * import { component } from "@denizen/denizen";
 *
 * const Health = component("Health", { hp: "f32" }, { defaults: { hp: 100 } });
 * const Frozen = component("Frozen");
 * ```
 */
export function component<const S extends Schema = Record<never, never>>(
  name: string,
  schema: S = {} as S,
  options: { readonly defaults?: NoInfer<Defaults<S>>; readonly sparse?: boolean } = {},
): Component<S> {
  checkOptions("define a component", options, ["defaults", "sparse"]);
  const { sparse = false } = options;
  if (typeof sparse !== "boolean") throw wrongType(`define ${name}`, "a boolean option", sparse);
  return new Definition(name, schema, options.defaults ?? {}, sparse) as Component as Component<S>;
}

/** Components without repeats, in order of id. */
export function normalize(components: Iterable<Definition>): Definition[] {
  return [...new Set(components)].sort((a, b) => a.id - b.id);
}

/** Orders definitions by name, which unlike their ids is the same in every program, and namesakes by id. */
export function compareNames(a: Definition, b: Definition): number {
  return +(a.name > b.name) - +(a.name < b.name) || a.id - b.id;
}

/** The id of a normalized set of components. */
export function idOfSet(components: readonly Definition[]): number {
  if (components.length === 1) return components[0].id;
  const key = components.map(({ id }) => id).join();
  if (setIds.size === MAX_SETS) setIds.clear();
  if (!setIds.has(key)) setIds.set(key, nextSetId--);
  return setIds.get(key)!;
}

/** The inside of a part, or an error if `part` is none. */
export function partOf(action: string, part: unknown): CheckedPart {
  return (part as CheckedPart | undefined)?.partMark === PART
    ? part as CheckedPart
    : notAPart(action, part);
}

/** A field, with the component that has it. */
export interface ComponentField {
  readonly component: Definition;
  readonly field: Field;
}

/** The inside of a component, or an error if `component` is none. */
export function definitionOf(action: string, component: unknown): Definition {
  const definition = component as Definition | undefined;
  if (definition?.definitionMark === DEFINITION) return definition;
  throw wrongKind(action, "a component", component);
}

/** Whether a value is a component or a relation. */
export function isTerm(value: unknown): value is Definition {
  return (value as Definition | undefined)?.termMark === TERM;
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
  if (!isTerm(value)) return wrongType(action, expected, value);
  return new TypeError(
    `Cannot ${action} the relation ${value.name}: use link, unlink, getLink or setLink`,
  );
}

/**
 * The values in an object. One of a class, such as another library's vector, may have them behind
 * getters and much else besides, so only those with the names of fields are taken from it.
 */
function plainOf(
  action: string,
  values: object,
  names: readonly string[],
): Record<string, unknown> {
  if (isPlainObject(values)) return values;
  const present = names.filter((name) =>
    Object.hasOwn(values, name) || name in values && !(name in Object.prototype)
  );
  if (present.length === 0 && Object.keys(values).length > 0) {
    throw wrongType(action, `an object with some of ${names.join(", ") || "no field"}`, values);
  }
  return Object.fromEntries(present.map((name) => [name, Reflect.get(values, name)]));
}

/** Sets a value in a record of fields. A plain assignment to `__proto__` would be lost. */
export function assign(record: Record<string, unknown>, name: string, value: unknown): void {
  if (name !== "__proto__") record[name] = value;
  else Object.defineProperty(record, name, { value, enumerable: true, configurable: true });
}

/** What to do about a component that is missing among some, of which one may be its namesake. */
export function adviceFor(
  missing: Definition,
  present: readonly Definition[],
  usual: string,
): string {
  return present.some((other) => other !== missing && other.name === missing.name)
    ? `another definition is named ${missing.name} too, as after a hot reload; define it once, ` +
      "in a module that is not reloaded, or carry the world over by snapshot and restore"
    : usual;
}

function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

function checkRecord(action: string, value: unknown): void {
  if (!isRecord(value)) throw wrongType(action, "an object", value);
}
