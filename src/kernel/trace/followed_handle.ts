// What a kernel's function can do with a handle. Each starts from its slot, which is 0 if it is dead.

import { isPlainObject } from "../../errors/plain_object.ts";
import { show } from "../../errors/refusal.ts";
import { definitionOf } from "../../schema/component.ts";
import { termOf } from "../../schema/relation.ts";
import { apply, integer, Node, type Words } from "../formula/node.ts";
import type { Call } from "./call.ts";
import { type Owner, readOnly, standInComponent } from "./fields.ts";
import { currentScope, type KernelScope } from "./kernel_scope.ts";
import { operandsOf } from "./operand.ts";
import { Vector } from "./vector.ts";

/** A handle that is being followed. */
export class FollowedHandle {
  readonly scope: KernelScope;
  readonly #words: Words;
  readonly #slot: Node;

  constructor(private readonly call: Call, handle: unknown) {
    const [[operand], scope] = operandsOf(call, [handle]);
    this.scope = scope ?? currentScope(call);
    this.#words = operand.words("entity", call);
    this.#slot = new Node("locate", [apply("slot", ...this.#words), ...this.#words]);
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
    return standInComponent(call.checking(() => definitionOf(call.action, component)), {
      scope,
      wrap,
      read: (column) => scope.recorder.fetch(this.#slot, column),
      handle: () => this.#words,
      write: readOnly(
        "what get gives can only be read; change another entity's numbers with addTo",
      ),
    });
  }

  claim(given: unknown, name: unknown, priority: unknown): void {
    const { call, scope } = this;
    const { recorder } = scope;
    const component = call.checking(() => definitionOf(call.action, given));
    const field = call.checking(() => component.field(call.action, name as string));
    if (field.kind !== "entity") {
      throw call.refusal(
        `${field.path} cannot hold the claimant; its type is ${field.kind}, not entity`,
      );
    }
    const [[operand]] = operandsOf(call, [priority], scope);
    const rank = operand.as("f32", call);
    const counts = apply("and", recorder.has(this.#slot, component), apply("feq", rank, rank));
    const words = [apply("and", this.#slot, counts), rank, ...recorder.handle()];
    recorder.claim(call, { column: { component, field }, words });
  }

  addTo(given: unknown, values: unknown): void {
    const { call, scope } = this;
    const component = call.checking(() => definitionOf(call.action, given));
    const amounts = values instanceof Vector ? values.byAxis(component.schema) : values;
    if (!isPlainObject(amounts)) {
      throw call.refusal(`expected amounts by field, such as { hp: -1 }, got ${show(amounts)}`);
    }
    for (const [name, amount] of Object.entries(amounts)) {
      if (amount === undefined) continue;
      const field = call.checking(() => component.field(call.action, name));
      if (field.kind !== field.storage) {
        throw call.refusal(`${field.path} is no number; its type is ${field.kind}`);
      }
      const [[operand]] = operandsOf(call, [amount], scope);
      const node = operand.as(field.isFloat ? "f32" : "i32", call);
      scope.recorder.add(call, this.#slot, { component, field }, node);
    }
  }
}
