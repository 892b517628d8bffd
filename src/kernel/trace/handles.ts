// What a kernel's function can do with a handle. Each starts from its slot, which is 0 if it is dead.

import { isPlainObject } from "../../errors/plain_object.ts";
import { show } from "../../errors/refusal.ts";
import { definitionOf } from "../../schema/component.ts";
import { termOf } from "../../schema/relation.ts";
import { apply, integer, Node, type Words } from "../formula/node.ts";
import type { Call } from "./call.ts";
import { type Owner, viewOf } from "./fields.ts";
import { operandsOf } from "./operand.ts";
import { currentScope, type Scope } from "./scope.ts";

/** A handle that is being followed. */
export class Target {
  readonly scope: Scope;
  readonly #words: Words;
  readonly #slot: Node;

  constructor(private readonly call: Call, handle: unknown) {
    const [[operand], scope] = operandsOf(call, [handle]);
    this.scope = scope ?? currentScope(call);
    this.#words = operand.words("entity", call);
    this.#slot = slotOf(this.#words);
  }

  isAlive(): Node {
    return apply("not", apply("ieq", this.#slot, integer(0)));
  }

  has(term: unknown): Node {
    const { call } = this;
    return this.scope.recorder.has(this.#slot, call.checking(() => termOf(call.action, term)));
  }

  get(component: unknown, wrap: Owner["wrap"]): object {
    const { call, scope } = this;
    return viewOf(call.checking(() => definitionOf(call.action, component)), {
      scope,
      wrap,
      read: (column) => scope.recorder.fetch(this.#slot, column),
      handle: () => this.#words,
      readOnly: "what get gives can only be read; change another entity's numbers with addTo",
    });
  }

  addTo(given: unknown, amounts: unknown): void {
    const { call, scope } = this;
    const component = call.checking(() => definitionOf(call.action, given));
    if (!isPlainObject(amounts)) {
      throw call.refusal(`expected amounts by field, such as { hp: -1 }, got ${show(amounts)}`);
    }
    const { condition } = scope.branch;
    const alive = this.isAlive();
    for (const [name, amount] of Object.entries(amounts)) {
      if (amount === undefined) continue;
      const field = call.checking(() => component.field(call.action, name));
      if (field.kind !== field.storage) {
        throw call.refusal(`${field.path} is no number; its type is ${field.kind}`);
      }
      const [[operand]] = operandsOf(call, [amount], scope);
      scope.recorder.add(call, { component, field }, {
        condition: condition === undefined ? alive : apply("and", condition, alive),
        values: [this.#slot, operand.as(field.isFloat ? "f32" : "i32", call)],
      });
    }
  }
}

/** What a search has found is alive or `NO_ENTITY`, which spares it a look at the registry. */
function isFound({ op }: Node): boolean {
  return op === "handle" || op === "nearest";
}

function slotOf([low, high]: Words): Node {
  if (low.op === "handle") return low.operands[0];
  if (low.op === "select" && low.operands.some(isFound)) {
    const [yes, no] = [1, 2].map((side) => slotOf([low.operands[side], high.operands[side]]));
    return apply("select", low.operands[0], yes, no);
  }
  const named = apply("slot", low, high);
  return isFound(low) ? named : new Node("locate", [named, low, high]);
}
