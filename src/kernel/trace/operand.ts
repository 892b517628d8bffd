import { show } from "../../errors/refusal.ts";
import type { Sign } from "../formula/comparisons.ts";
import type { StoredType } from "../formula/log.ts";
import {
  type Branch,
  chosen,
  float,
  integer,
  type Node,
  type Words,
  wordsOfHandle,
} from "../formula/node.ts";
import type { Call } from "./call.ts";
import { currentBranch, type KernelScope, type Provenance } from "./kernel_scope.ts";

/** How a value's bits are read. A `"number"` or a `"name"` is plain, and takes its type from where it is used. */
export type OperandType = StoredType | "number" | "name";

/** A plain number or name, or a choice between two such. */
export type Plain = number | string | {
  readonly condition: Node;
  readonly yes: Operand;
  readonly no: Operand;
};

/** How errors show a kernel's value that has reached any other call. */
export const OF_A_KERNEL =
  "a kernel's value, which stands for every entity at once (in a kernel, spawn makes an entity)";

/** A checked value in a kernel. The stand-ins that users see extend it. */
export class Operand {
  /** Which kind of integer it has to be. A plain number that fits both is of neither. */
  readonly integerSign: Sign | undefined;
  /** It can be used only while this is open. */
  readonly branch: Branch | undefined;
  origin: Provenance | undefined = undefined;
  readonly #content: Words | Plain;
  readonly #typed = new Map<OperandType, Words>();

  /** `scope` is absent from a value that is made of constants alone. */
  constructor(
    readonly type: OperandType,
    content: Words | Plain,
    readonly scope: KernelScope | undefined,
  ) {
    this.#content = content;
    this.branch = currentBranch();
    if (type === "number") this.integerSign = plainSign(content as Plain);
    else this.integerSign = type === "u32" ? "u32" : "i32";
  }

  get isInteger(): boolean {
    return this.type === "i32" || this.type === "u32";
  }

  /** Its type where nothing else gives it one. */
  get ownType(): StoredType {
    if (this.type !== "name") return this.type === "number" ? "f32" : this.type;
    const plain = this.#content as Exclude<Plain, number>;
    return typeof plain === "string" ? [plain] : [...plain.yes.ownType, ...plain.no.ownType];
  }

  /** Its node, for a use that needs a type. Any integer serves for either kind of integer. */
  as(type: OperandType, call: Call): Node {
    return this.words(type, call)[0];
  }

  /** The same for any type, that of handles too. */
  words(type: OperandType, call: Call): Words {
    const wantsInteger = type === "i32" || type === "u32";
    if (isSameType(this.type, type) || this.isInteger && wantsInteger) {
      return this.#content as Words;
    }
    const adapts = isName(type) ? this.type === "name" : this.type === "number" && type !== "bool";
    if (!adapts) throw call.refusal(mismatch(type, this.type, this.#content));
    const plain = this.#content as Plain;
    if (typeof plain === "object") {
      if (!this.#typed.has(type)) {
        const { condition, yes, no } = plain;
        this.#typed.set(type, chosen(condition, yes.words(type, call), no.words(type, call)));
      }
      return this.#typed.get(type)!;
    }
    if (typeof plain === "string") {
      const index = type.indexOf(plain);
      if (index >= 0) return [integer(index)];
      throw call.refusal(`expected ${describe(type)}, got ${show(plain)}`);
    }
    if (type === "entity") {
      if (Number.isSafeInteger(plain) && plain >= 0) return wordsOfHandle(plain + 0).map(integer);
      throw call.refusal(`expected a handle or NO_ENTITY, got ${plain}`);
    }
    if (!wantsInteger) return [float(plain)];
    if (plain === (plain | 0) || plain === plain >>> 0) return [integer(plain)];
    throw call.refusal(
      `expected a 32-bit integer, got ${plain}; to mix with fractions, call toF32() first`,
    );
  }
}

/** Checks some arguments, notes that they are used, and finds the scope that they belong to. */
export function operandsOf(
  call: Call,
  values: readonly unknown[],
  scope?: KernelScope,
): [Operand[], KernelScope | undefined] {
  const operands = values.map((value) => {
    if (typeof value === "number") return new Operand("number", value, undefined);
    if (typeof value === "string") return new Operand("name", value, undefined);
    if (typeof value === "boolean") return new Operand("bool", [integer(-value)], undefined);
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
    if (operand.branch?.open === false) {
      throw call.refusal(
        "a value that was made inside when is used outside it; assign it to a field there, " +
          "or make it before the when and choose with select",
      );
    }
    if (operand.origin !== undefined) scope?.unused.delete(operand.origin);
  }
  return [operands, scope];
}

export function plainSign(plain: Plain): Sign | undefined {
  if (typeof plain === "number") return plain < 0 ? "i32" : plain > 0x7fffffff ? "u32" : undefined;
  if (typeof plain === "string") return undefined;
  const { yes, no } = plain;
  return yes.integerSign === "u32" ? "u32" : no.integerSign ?? yes.integerSign;
}

/** Whether it is the type of a `oneOf` or of a plain name. */
export function isName(type: OperandType): boolean {
  return type === "name" || typeof type !== "string";
}

function isSameType(a: OperandType, b: OperandType): boolean {
  if (typeof a === "string" || typeof b === "string") return a === b;
  return a.length === b.length && a.every((name, index) => name === b[index]);
}

export function describe(type: OperandType): string {
  if (typeof type !== "string") return `one of ${type.map(show).join(", ")}`;
  if (type === "name") return "a name";
  if (type === "entity") return "a handle";
  return type === "bool" ? "a condition" : "a number";
}

function mismatch(wanted: OperandType, got: OperandType, content: Words | Plain): string {
  if (typeof content === "string") {
    return `expected a number or a value of the kernel, got ${show(content)}`;
  }
  const plainly = `expected ${describe(wanted)}, got ${describe(got)}`;
  if (isName(got) && isName(wanted)) return `${plainly}; two lists of names do not mix`;
  if (isName(got)) return `${plainly}; compare it by eq or ne, and choose with select`;
  if (isName(wanted) || wanted === "entity") return plainly;
  if (got === "entity") {
    return wanted === "bool"
      ? "expected a condition, got a handle; use handle.isAlive()"
      : "expected a number, got a handle; read its numbers with handle.get(Component)";
  }
  if (wanted === "bool") return "expected a condition, got a number; compare it, as in x.ne(0)";
  if (got === "bool") return "expected a number, got a condition; use condition.select(1, 0)";
  return wanted === "f32"
    ? "expected an f32, got an integer; convert it with toF32()"
    : "expected an integer, got an f32; convert it with toI32()";
}
