// A random system in two forms: a kernel's function, and plain arithmetic on one row.
import { component, constant, vec } from "../../mod.ts";

// deno-fmt-ignore
export const Row = component("Row", {
  x: "f32", y: "f32", z: "f32", i8: "i8", u8: "u8", i16: "i16", u16: "u16", i32: "i32", u32: "u32",
  on: "bool", off: "bool",
});
// deno-fmt-ignore
export const PARAMETERS = {
  f: "f32", n: "i32", flag: "bool", f32s: "f32[]", i32s: "i32[]", u32s: "u32[]", i16s: "i16[]",
  u16s: "u16[]", i8s: "i8[]", u8s: "u8[]",
} as const;

// deno-fmt-ignore
const FLOATS = [
  0, -0, NaN, Infinity, -Infinity, 1e-45, -1e-45, 1e-39, 1.17549435e-38, 3.4028235e38, -3.4028235e38,
  1, -1, 0.1, -0.5, 2 ** 31, -(2 ** 31), 2 ** 32, 16777217,
];
// deno-fmt-ignore
const INTEGERS = [
  0, 1, -1, 2, 31, 32, 127, 128, -128, 255, 32767, 32768, 65535, 2 ** 31 - 1, 2 ** 31, -(2 ** 31),
  2 ** 32 - 1,
];
// deno-fmt-ignore
const ARRAYS = {
  f32: Float32Array, i32: Int32Array, u32: Uint32Array, i16: Int16Array, u16: Uint16Array,
  i8: Int8Array, u8: Uint8Array,
};

type Type = "f32" | "i32" | "u32" | "bool";
// Operations are looked up by name, which no type can follow.
// deno-lint-ignore no-explicit-any
type Any = any;

/** What a step can read. `values` has the outcome of each step before it. */
interface Scope {
  row: Any;
  parameters: Any;
  values: Any[];
}
interface Expression {
  /** Absent from a plain integer, which takes the type of what it meets. */
  type?: Type;
  literal?: number;
  traced(scope: Scope): Any;
  plain(scope: Scope): Any;
}

export class Dice {
  constructor(private state: number) {}

  below(count: number): number {
    this.state = (Math.imul(this.state, 1664525) + 1013904223) >>> 0;
    return Math.floor(this.state / 2 ** 32 * count);
  }

  pick<T>(items: readonly T[]): T {
    return items[this.below(items.length)];
  }

  float(): number {
    return this.below(3) === 0 ? this.pick(FLOATS) : (this.below(2e6) - 1e6) / 997;
  }

  integer(): number {
    return this.pick([this.pick(INTEGERS), this.below(12) - 2, this.below(2 ** 32) | 0]);
  }

  /** A value that a field of some type can hold. */
  value(kind: string): Any {
    if (kind === "bool") return this.below(2) === 1;
    return narrow(kind, kind === "f32" ? this.float() : this.integer());
  }

  row(): Any {
    return Object.fromEntries(Object.entries(Row.schema).map(([k, kind]) => [k, this.value(kind)]));
  }

  parameters(): Any {
    return Object.fromEntries(
      Object.entries(PARAMETERS).map(([name, type]) => {
        if (!type.endsWith("[]")) return [name, this.value(type)];
        const items = type.slice(0, -2) as "i32", length = this.below(10);
        return [name, ARRAYS[items].from({ length }, () => this.value(items))];
      }),
    );
  }
}

const cells = new Map(Object.entries(ARRAYS).map(([kind, Array]) => [kind, new Array(1)]));

function narrow(kind: string, value: Any): Any {
  if (kind === "bool") return value;
  const cell = cells.get(kind)!;
  cell[0] = value;
  return cell[0];
}

const f = Math.fround,
  dot = (a: number[], b: number[]) => a.map((x, i) => f(x * b[i])).reduce((sum, x) => f(sum + x));
const lerp = (a: number, b: number, t: number) => f(a + f(f(b - a) * t));
const lengthOf = (a: number[]) => f(Math.sqrt(dot(a, a)));

type Table = Record<string, (...operands: Any[]) => Any>;
// deno-fmt-ignore
const ON_FLOATS: Table = {
  add: (a, b) => a + b, sub: (a, b) => a - b, mul: (a, b) => a * b, div: (a, b) => a / b,
  min: Math.min, max: Math.max, clamp: (a, low, high) => Math.min(Math.max(a, low), high), lerp,
  abs: Math.abs, neg: (a) => -a, sqrt: Math.sqrt, floor: Math.floor, ceil: Math.ceil,
};
// deno-fmt-ignore
const ON_INTEGERS: Table = {
  add: (a, b) => a + b, sub: (a, b) => a - b, mul: Math.imul, abs: Math.abs, neg: (a) => -a,
  and: (a, b) => a & b, or: (a, b) => a | b, xor: (a, b) => a ^ b,
};
// deno-fmt-ignore
const COMPARISONS: Table = {
  lt: (a, b) => a < b, le: (a, b) => a <= b, gt: (a, b) => a > b, ge: (a, b) => a >= b,
  eq: (a, b) => a === b, ne: (a, b) => a !== b,
};
const ON_CONDITIONS: Table = { and: (a, b) => a && b, or: (a, b) => a || b, not: (a) => !a };
/** Each takes two vectors and a number. */
const ON_VECTORS: [traced: Table[string], plain: (a: number[], b: number[], t: number) => Any][] = [
  [(a, b) => a.add(b), (a, b) => a.map((x, i) => x + b[i])],
  [(a, b) => a.sub(b), (a, b) => a.map((x, i) => x - b[i])],
  [(a, _, t) => a.scale(t), (a, _, t) => a.map((x) => x * t)],
  [(a, b, t) => a.lerp(b, t), (a, b, t) => a.map((x, i) => lerp(x, b[i], t))],
  [(a, b) => vec(a.dot(b), a.length()), (a, b) => [dot(a, b), lengthOf(a), 0]],
  [(a) => a.normalize(), (a) => a.map((x) => lengthOf(a) === 0 ? x : x / lengthOf(a))],
  [(a, _, t) => a.limit(t), (a, _, t) => {
    const share = f(Math.max(t, 0) / lengthOf(a));
    return a.map((x) => share < 1 ? x * share : x);
  }],
];

export class RandomFormula {
  readonly #steps: Expression[] = [];
  readonly #result: Expression | undefined;

  constructor(private readonly dice: Dice, length: number) {
    while (this.#steps.length < length) {
      const step = this.#operation();
      this.#steps.push(step);
      if (dice.below(2) === 0) this.#store(step.type!);
    }
    this.#result = dice.below(4) === 0 ? undefined : this.#value("bool");
  }

  /** The kernel's function. */
  readonly traced = ({ row }: Any, parameters: Any): Any => {
    const scope = this.#run("traced", row, parameters);
    // A kernel refuses a condition that is never used, and chance may leave one so.
    this.#steps.forEach(({ type }, i) => type === "bool" && scope.values[i].select(1, 0));
    return this.#result?.traced(scope);
  };

  /** Changes a row, and returns whether it is among the results. */
  plain(row: object, parameters: object): boolean {
    const scope = this.#run("plain", row, parameters);
    return this.#result?.plain(scope) ?? false;
  }

  #run(form: "traced" | "plain", row: object, parameters: object): Scope {
    const scope: Scope = { row, parameters, values: [] };
    for (const step of this.#steps) scope.values.push(step[form](scope));
    return scope;
  }

  /** Assigns the last step to a field. */
  #store(type: Type): void {
    const [name, kind] = this.#field(type), last = this.#steps.length - 1;
    this.#steps.push({
      traced: ({ row, values }) => row[name] = values[last],
      plain: ({ row, values }) => row[name] = narrow(kind, values[last]),
    });
  }

  #field(type: Type): [string, string] {
    return this.dice.pick(Object.entries(Row.schema).filter(([, kind]) => mix(kind, type)));
  }

  /** A field as it is by now, a parameter, or an earlier step, which is thereby shared. */
  #value(type: Type): Expression {
    const { dice } = this,
      reading = (kind: string, read: Expression["plain"]) => (
        { type: typeOf(kind), traced: read, plain: read }
      );
    const earlier = this.#steps.flatMap((step, i) => step.type && mix(step.type, type) ? i : []);
    if (earlier.length > 0 && dice.below(2) === 0) {
      const i = dice.pick(earlier.slice(-4));
      return reading(this.#steps[i].type!, ({ values }) => values[i]);
    }
    if (dice.below(6) === 0) {
      const name = type === "f32" ? "f" : type === "bool" ? "flag" : "n";
      return reading(PARAMETERS[name], ({ parameters }) => parameters[name]);
    }
    const [name, kind] = this.#field(type);
    return reading(kind, ({ row }) => row[name]);
  }

  #literal(type: Type): Expression {
    const { dice } = this;
    if (mix(type, "i32")) {
      const literal = dice.integer();
      return { literal, traced: () => literal, plain: () => literal };
    }
    const value = type === "f32" ? dice.float() : dice.value("bool");
    return { traced: () => value, plain: () => narrow(type, value) };
  }

  #operand(type: Type): Expression {
    return this.dice.below(3) === 0 ? this.#literal(type) : this.#value(type);
  }

  #operation(): Expression {
    const { dice } = this, type = dice.pick(["f32", "f32", "i32", "i32", "bool"] as const);
    const number = dice.pick(["f32", "i32"] as const), a = this.#value(type);
    const from = (table: Table, of: Type, result?: Type): Expression => {
      const [name, plain] = dice.pick(Object.entries(table));
      const operands = [this.#value(of)];
      while (operands.length < plain.length) operands.push(this.#operand(of));
      if (operands.length === 2 && dice.below(6) === 0) {
        const literal = this.#literal(of);
        operands.splice(1, 1);
        operands.unshift({ ...literal, traced: (scope) => constant(literal.traced(scope)) });
      }
      return method(name, result ?? joined(of, operands), plain, operands);
    };
    const arithmetic = () =>
      from({ f32: ON_FLOATS, i32: ON_INTEGERS, bool: ON_CONDITIONS }[type], type);
    const select = () => {
      const b = dice.below(4) === 0 && type !== "bool"
        ? method("neg", a.type!, (x) => -x, [a])
        : this.#operand(type);
      const sides = dice.below(2) === 0 ? [a, b] : [b, a];
      const test = type !== "bool" && b.type !== undefined && dice.below(2) === 0
        ? method("lt", "bool", COMPARISONS.lt, [a, b])
        : this.#value("bool");
      return method("select", joined(type, sides), (t, x, y) => t ? x : y, [test, ...sides]);
    };
    const own = {
      f32: [
        () => method("toF32", "f32", (x) => x, [this.#value("i32")]),
        () => this.#vector(),
        () => this.#item("f32"),
      ],
      i32: [
        () => method("toI32", "i32", saturated, [this.#value("f32")]),
        () => method("shl", a.type!, (x, by) => x << by, [a, this.#operand("i32")]),
        () => {
          const plain = (x: number, by: number) => a.type === "u32" ? x >>> by : x >> by;
          return method("shr", a.type!, plain, [a, this.#operand("i32")]);
        },
        () => {
          const b = this.#operand("i32"), name = dice.pick(["min", "max"] as const);
          // The result is unsigned if an operand is, unless it could then be wrong.
          const signed = (x: Expression) => x.type === "i32" || x.literal! < 0;
          const unsigned = (x: Expression) => x.type === "u32" || x.literal! >= 2 ** 31;
          const is = [a, b].some(unsigned) && (name === "max" || ![a, b].some(signed));
          return method(name, is ? "u32" : "i32", Math[name], [a, b]);
        },
        () => this.#item(dice.pick(["i32", "u32", "i16", "u16", "i8", "u8"])),
      ],
      bool: [0, 1, 2].map(() => () => from(COMPARISONS, number, "bool")),
    }[type];
    return dice.pick([arithmetic, arithmetic, arithmetic, select, ...own])();
  }

  #item(kind: string): Expression {
    const index = this.#operand("i32"), name = `${kind}s`;
    return {
      type: typeOf(kind),
      traced: (scope) => scope.parameters[name].at(index.traced(scope)),
      plain: (scope) => scope.parameters[name][index.plain(scope) + 0] ?? 0,
    };
  }

  /** One axis of an operation on vectors. */
  #vector(): Expression {
    const { dice } = this, [traced, plain] = dice.pick(ON_VECTORS), size = 2 + dice.below(2);
    const [a, b] = [0, 1].map(() => Array.from({ length: size }, () => this.#operand("f32")));
    const t = this.#operand("f32"), axis = dice.below(size);
    return {
      type: "f32",
      traced: (scope) => {
        const [u, v] = [a, b].map((axes) => (vec as Any)(...axes.map((x) => x.traced(scope))));
        return traced(u, v, t.traced(scope))["xyz"[axis]];
      },
      plain: (scope) => {
        const [u, v] = [a, b].map((axes) => axes.map((x) => x.plain(scope)));
        return f(plain(u, v, t.plain(scope))[axis]);
      },
    };
  }
}

function method(name: string, type: Type, plain: Table[string], all: Expression[]): Expression {
  return {
    type,
    traced: (scope) => {
      const [first, ...rest] = all.map((operand) => operand.traced(scope));
      return first[name](...rest);
    },
    plain: (scope) => narrow(type, plain(...all.map((operand) => operand.plain(scope)))),
  };
}

function saturated(x: number): number {
  return Math.min(Math.max(Math.trunc(x), -(2 ** 31)), 2 ** 31 - 1);
}

function typeOf(kind: string): Type {
  return kind === "f32" || kind === "u32" || kind === "bool" ? kind : "i32";
}

function mix(a: string, b: string): boolean {
  return a === b || /^[iu]/.test(a) && /^[iu]/.test(b);
}

function joined(type: Type, operands: readonly Expression[]): Type {
  return operands.some((operand) => operand.type === "u32") ? "u32" : type;
}
