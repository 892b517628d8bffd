// The objects through which a kernel's function reads and assigns fields.

import type { ComponentField, Definition } from "../../schema/component.ts";
import type { Field } from "../../schema/field.ts";
import type { Node, Words } from "../formula/node.ts";
import { Call } from "./call.ts";
import type { KernelScope } from "./kernel_scope.ts";
import { Operand, operandsOf, type OperandType } from "./operand.ts";

/** The entity whose fields an object has. */
export interface Owner {
  readonly scope: KernelScope;
  read(column: ComponentField): Words;
  handle(call: Call): Words;
  /** Makes the stand-in for a value. */
  wrap(call: Call, type: OperandType, words: Words): Operand;
  /** Assigns to a field, or refuses to. */
  write(call: Call, column: ComponentField, value: () => Words): void;
  /** If it is a neighbour: the node that stands for it, and whether its world wraps. */
  readonly neighbour?: { readonly node: Node; readonly wraps: boolean };
}

/** Each object's owner, and a value that can be used exactly as long as the object can. */
const owners = /* @__PURE__ */ new WeakMap<object, readonly [Owner, Operand]>();

/** The handle of the entity whose fields an object has, if it is such an object. */
export function handleBehind(call: Call, fields: unknown): Operand | undefined {
  const [owner, token] = owners.get(fields as object) ?? [];
  if (owner === undefined) return undefined;
  operandsOf(call, [token]);
  return owner.wrap(call, "entity", owner.handle(call));
}

/** The neighbour whose fields an object has, if it is such an object. */
export function neighbourBehind(fields: unknown): Owner["neighbour"] {
  return owners.get(fields as object)?.[0].neighbour;
}

/** The `write` of an owner whose fields can only be read. */
export function readOnly(why: string): Owner["write"] {
  return (call) => {
    throw call.refusal(why);
  };
}

/** An object with the fields of each of some components, under its name. */
export function standInFields(components: ReadonlyMap<string, Definition>, owner: Owner): object {
  const entries = Array.from(
    components,
    ([name, component]) => [name, standInComponent(component, owner)],
  );
  const all = Object.freeze(Object.fromEntries(entries));
  owners.set(all, [owner, new Operand("number", 0, owner.scope)]);
  return all;
}

/** An object with the fields of one component. */
export function standInComponent(component: Definition, owner: Owner): object {
  const { scope } = owner;
  const token = new Operand("number", 0, scope);
  const fields = Object.create(null);
  for (const field of component.fields) {
    const get = (): Operand => {
      const call = new Call(`use ${field.path} in a kernel`, get);
      operandsOf(call, [token]);
      return owner.wrap(call, typeOfField(call, field), owner.read({ component, field }));
    };
    Object.defineProperty(fields, field.name, { get, enumerable: true, configurable: true });
  }
  const set = (_: object, name: string | symbol, value: unknown): true => {
    const call = new Call(`assign to ${component.name}.${String(name)}`, set);
    const field = component.fields.find((field) => field.name === name);
    if (field === undefined) throw call.refusal("no such field");
    owner.write(call, { component, field }, () => {
      const [[, operand]] = operandsOf(call, [token, value], scope);
      return operand.words(typeOfField(call, field), call);
    });
    return true;
  };
  const view = new Proxy(fields, { set });
  owners.set(view, [owner, token]);
  return view;
}

function typeOfField(call: Call, { kind, width, names }: Field): OperandType {
  if (names !== undefined) return names;
  if (kind === "f32" || kind === "u32" || kind === "bool" || kind === "entity") return kind;
  if (width > 0 && width <= 4) return "i32";
  throw call.refusal(
    `its type is ${kind}, and kernels have only f32, integers and bool, and handles and oneOf; use forEachTable for it`,
  );
}
