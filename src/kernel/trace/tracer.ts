import { show } from "../../errors/refusal.ts";
import { isInstance } from "../../memory/is_instance.ts";
import type { Definition } from "../../schema/component.ts";
import type { Field } from "../../schema/field.ts";
import type { Recording } from "../formula/formula.ts";
import { apply, integer, Node, type Reduction } from "../formula/node.ts";
import type { Parameter } from "../parameters.ts";
import { Call } from "./call.ts";
import { Operand, operandsOf, Scope, type ValueType } from "./operand.ts";
import { type StandIn, standIn } from "./stand_in.ts";

/** Hands a kernel's function its stand-ins, and keeps what it assigns. */
export class Tracer {
  readonly scope: Scope = new Scope();
  readonly #columns: Field[] = [];
  readonly #stores = new Map<Field, Node>();
  /** Whether the function of a reduction is running. */
  #reducing = false;

  constructor(
    private readonly components: ReadonlyMap<string, Definition>,
    private readonly parameters: readonly Parameter[],
  ) {}

  /** Calls the function once. `call` is the one that makes the kernel. */
  trace(call: Call, body: (fields: object, parameters: object) => unknown): Recording {
    try {
      const fields = this.#fields((field) => this.#current(field), true);
      const result = this.#resultOf(call, body(fields, this.#parameters()));
      for (const error of this.scope.unused.values()) throw error;
      return ({
        columns: this.#columns.map((field) => ({ component: this.#ownerOf(field), field })),
        arrays: this.parameters.flatMap(({ items }) => items ?? []),
        scalars: this.parameters.filter(({ items }) => items === undefined).length,
        stores: this.#columns.map((field) => this.#stores.get(field)),
        result,
      });
    } finally {
      this.scope.finished = true;
    }
  }

  /** Folds what `each` makes of a neighbour's fields over all the neighbours. */
  reduce(call: Call, op: Reduction, each: unknown): StandIn {
    if (typeof each !== "function") {
      throw call.refusal(`expected a function of the other entity, got ${show(each)}`);
    }
    if (this.#reducing) {
      throw call.refusal("it cannot be inside another; keep its result in a variable first");
    }
    this.#reducing = true;
    try {
      return this.fold(call, op, each(this.#fields((field) => this.#load("other", field), false)));
    } finally {
      this.#reducing = false;
    }
  }

  /** Folds a value over all the neighbours. */
  fold(call: Call, op: Reduction, value: unknown): StandIn {
    const [[operand]] = operandsOf(call, [value], this.scope);
    return standIn(call, "f32", new Node(op, [operand.as("f32", call)]), this.scope);
  }

  /** An object for each component, whose fields are read by `read`. */
  #fields(read: (field: Field) => Node, own: boolean): object {
    const entries = [...this.components].map(([key, c]) => [key, this.#view(c, read, own)]);
    return Object.freeze(Object.fromEntries(entries));
  }

  /** The node that reads a field as it is stored. */
  #load(op: "column" | "other", field: Field): Node {
    const stored = new Node(op, [], this.#columnOf(field));
    return field.kind === "bool" ? apply("not", apply("ieq", stored, integer(0))) : stored;
  }

  #ownerOf(field: Field): Definition {
    return [...this.components.values()].find(({ fields }) => fields.includes(field))!;
  }

  #columnOf(field: Field): number {
    if (!this.#columns.includes(field)) this.#columns.push(field);
    return this.#columns.indexOf(field);
  }

  #current(field: Field): Node {
    const stored = this.#stores.get(field);
    if (stored === undefined) return this.#load("column", field);
    if (field.kind === "bool") return apply("isub", integer(0), stored);
    if (field.width === 4) return stored;
    const spare = integer(32 - 8 * field.width);
    return apply(field.kind[0] === "u" ? "ushr" : "shr", apply("shl", stored, spare), spare);
  }

  #view(component: Definition, read: (field: Field) => Node, own: boolean): object {
    const view = Object.create(null);
    for (const field of component.fields) {
      const get = (): StandIn => {
        const call = new Call(`use ${field.path} in a kernel`, get);
        operandsOf(call, [new Operand("number", 0, this.scope)]);
        return standIn(call, typeOfField(call, field), read(field), this.scope);
      };
      Object.defineProperty(view, field.name, { get, enumerable: true, configurable: true });
    }
    const set = (_: object, name: string | symbol, value: unknown): true => {
      const call = new Call(`assign to ${component.name}.${String(name)}`, set);
      const field = component.fields.find((field) => field.name === name);
      if (field === undefined) throw call.refusal("no such field");
      if (!own) throw call.refusal("a kernel can change only its own entity");
      if (this.#reducing) throw call.refusal("a function given to near can only read");
      const [[operand]] = operandsOf(call, [value], this.scope);
      const node = ofEntity(call, operand.as(typeOfField(call, field), call));
      this.#columnOf(field);
      this.#stores.set(field, field.kind === "bool" ? apply("and", node, integer(1)) : node);
      return true;
    };
    return new Proxy(view, { set });
  }

  #parameters(): object {
    const all = Object.create(null), { scope } = this;
    for (const { name, type, items, index } of this.parameters) {
      const at = (position: unknown): StandIn => {
        const call = new Call(`read an item of ${name}`, at);
        const [[operand]] = operandsOf(call, [position], scope);
        const type = items === "f32" || items === "u32" ? items : "i32";
        return standIn(call, type, new Node("item", [operand.as("i32", call)], index), scope);
      };
      const get = (): object =>
        items !== undefined ? Object.freeze({ at }) : standIn(
          new Call(`use ${name} in a kernel`, get),
          type as ValueType,
          new Node("parameter", [], index),
          scope,
        );
      Object.defineProperty(all, name, { get, enumerable: true });
    }
    return Object.freeze(all);
  }

  #resultOf(call: Call, result: unknown): Node | undefined {
    if (result === undefined) return undefined;
    if (isInstance(result, Promise)) {
      // What it does after its first await is refused too, but nobody is left to hear of it.
      result.catch(() => {});
      throw call.refusal("its function must not be async");
    }
    if (result instanceof Operand && result.type === "bool") {
      return ofEntity(call, operandsOf(call, [result], this.scope)[0][0].as("bool", call));
    }
    const got = result instanceof Operand ? "a number" : show(result);
    throw call.refusal(
      `expected its function to return a condition, such as a.lt(b), or nothing, got ${got}`,
    );
  }
}

function ofEntity(call: Call, node: Node): Node {
  if (!node.perOther) return node;
  throw call.refusal("a value of the other entity is used outside near.sum, min or max");
}

function typeOfField(call: Call, { kind, width }: Field): ValueType {
  if (kind === "f32" || kind === "u32" || kind === "bool") return kind;
  if (width > 0 && width <= 4) return "i32";
  throw call.refusal(
    `its type is ${kind}, and kernels have only f32, integers and bool; use forEachTable for it`,
  );
}
