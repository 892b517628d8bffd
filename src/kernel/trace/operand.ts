import { show } from "../../errors/refusal.ts";
import type { Sign } from "../formula/comparisons.ts";
import { apply, float, integer, type Node } from "../formula/node.ts";
import type { Call } from "./call.ts";

/** How a value's bits are read. A `"number"` is plain, and takes its type from where it is used. */
export type ValueType = "f32" | "i32" | "u32" | "bool" | "number";

/** One call of a kernel's function. Values from two of them cannot be mixed. */
export class Scope {
  finished = false;
  /** The conditions that nothing has used yet, each with the error that points at its making. */
  readonly unused: Map<Operand, Error> = new Map();
}

/** A plain number, or a choice between two such. */
export type Plain = number | readonly [condition: Node, ifTrue: Operand, ifFalse: Operand];

/** A checked value in a kernel. The stand-ins that users see extend it. */
export class Operand {
  /** Which kind of integer it has to be. A plain number that fits both is of neither. */
  readonly sign: Sign | undefined;
  readonly #content: Node | Plain;
  readonly #typed: Partial<Record<ValueType, Node>> = {};

  /** `scope` is absent from a value that is made of constants alone. */
  constructor(
    readonly type: ValueType,
    content: Node | Plain,
    readonly scope: Scope | undefined,
  ) {
    this.#content = content;
    this.sign = type === "number" ? plainSign(content as Plain) : type === "u32" ? type : "i32";
  }

  get isInteger(): boolean {
    return this.type === "i32" || this.type === "u32";
  }

  /** Its node, for a use that needs a type. Any integer serves for either kind of integer. */
  as(type: ValueType, call: Call): Node {
    const content = this.#content as Plain, wantsInteger = type === "i32" || type === "u32";
    if (this.type === type || this.isInteger && wantsInteger) return this.#content as Node;
    if (this.type !== "number" || type === "bool") throw call.refusal(mismatch(type, this.type));
    if (typeof content !== "number") {
      const [condition, a, b] = content;
      return this.#typed[type] ??= apply("select", condition, a.as(type, call), b.as(type, call));
    }
    if (!wantsInteger) return float(content);
    if (content === (content | 0) || content === content >>> 0) return integer(content);
    throw call.refusal(
      `expected a 32-bit integer, got ${content}; to mix with fractions, call toF32() first`,
    );
  }
}

/** Checks some arguments, notes that they are used, and finds the scope that they belong to. */
export function operandsOf(
  call: Call,
  values: readonly unknown[],
  scope?: Scope,
): [Operand[], Scope | undefined] {
  const operands = values.map((value) => {
    if (typeof value === "number") return new Operand("number", value, undefined);
    if (typeof value === "boolean") return new Operand("bool", integer(-value), undefined);
    if (value instanceof Operand) return value;
    throw call.refusal(`expected a number or a value of the kernel, got ${show(value)}`);
  });
  for (const operand of operands) {
    scope ??= operand.scope;
    if (scope?.finished || (operand.scope ?? scope) !== scope) {
      throw call.refusal(
        "a value belongs to another kernel, or its kernel's function has returned; " +
          "pass data between kernels through fields or parameters",
      );
    }
    scope?.unused.delete(operand);
  }
  return [operands, scope];
}

export function plainSign(plain: Plain): Sign | undefined {
  if (typeof plain === "number") return plain < 0 ? "i32" : plain > 0x7fffffff ? "u32" : undefined;
  const [, { sign: a }, { sign: b }] = plain;
  return a === "u32" ? a : b ?? a;
}

function mismatch(wanted: ValueType, got: ValueType): string {
  if (wanted === "bool") return "expected a condition, got a number; compare it, as in x.ne(0)";
  if (got === "bool") return "expected a number, got a condition; use condition.select(1, 0)";
  return wanted === "f32"
    ? "expected an f32, got an integer; convert it with toF32()"
    : "expected an integer, got an f32; convert it with toI32()";
}
