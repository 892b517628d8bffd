// Random programs that use handles, searches, voxels, claims, births and branches. Each is written once,
// against `Machine`, and then both traced as a kernel and run on plain numbers, one entity at a time.
// deno-lint-ignore-file no-explicit-any
import * as denizen from "../../mod.ts";
import { component, type Entity, type Registry, type VoxelMap } from "../../mod.ts";
import { shortest } from "../support/wrapping.ts";
import type { Dice } from "./random_arithmetic.ts";

const { fround } = Math;

export const Place = component("Place", { x: "f32", y: "f32" });
// deno-fmt-ignore
export const Unit = component("Unit", {
  heat: "f32", hits: "i32", small: "i8", lit: "bool", foe: "entity",
});
export const Mark = component("Mark", { heat: "f32", hits: "u16", foe: "entity" }, {
  sparse: true,
});
export const Loot = component("Loot", { heat: "f32", hits: "u32", foe: "entity" });
const TARGETS = [Unit, Mark, Loot];
export const FOES = { p: Place, u: Unit };

type Value = any;
type Fields = Record<string, Record<string, Value>>;

/** What a program needs. Operations go by the names of a kernel's methods. */
interface Machine {
  own: Fields;
  inputs: Record<string, Value>;
  near: Value;
  op(type: Type, name: string, ...values: Value[]): Value;
  select(test: Value, yes: Value, no: Value): Value;
  when(test: Value, then: () => void, otherwise: () => void): void;
  random(call: number): Value;
  entityOf(fields: Value): Value;
  follow(handle: Value): Value;
  /** Gives the `Unit` of a newborn. */
  spawn(): Value;
}

type Type = "f32" | "int" | "bool" | "entity";
type Expression = (m: Machine, other?: Fields) => Value;
export type Program = (m: Machine) => Value;

/** The calls of `random` that a program may make. The last is one of `randomFor`. */
export const RANDOMS = 3;

export function randomProgram(dice: Dice, own: string[], hasNear: boolean): Program {
  const pick = <T>(items: readonly T[]) => items[dice.below(items.length)];
  const FIELDS = { f32: ["heat"], int: ["hits"], bool: ["lit"], entity: ["foe"] };

  function near(depth: number): Expression {
    const mine = hasNear && dice.below(2) === 0,
      shift = dice.below(3),
      distance = pick([0, 1, 2.5, 9, Infinity, -1, NaN]);
    const scaled = dice.below(3) === 0,
      test = dice.below(2) === 0 ? value("bool", depth - 1, true) : undefined;
    const size = pick([undefined, undefined, { x: 6, y: 4.5 }, { x: 0, y: 3 }]),
      wrapsFirst = dice.below(2) === 0;
    return (m) => {
      const far = () =>
        scaled ? m.op("int", "toF32", m.op("int", "mod", m.own.u.hits, 5)) : distance;
      const all = mine
        ? m.near
        : m.inputs.foes.near({ x: m.op("f32", "add", m.own.p.x, shift), y: m.own.p.y }, far());
      const narrowed = (some: Value) => test ? some.where((other: Fields) => test(m, other)) : some;
      if (size === undefined) return narrowed(all);
      return wrapsFirst ? narrowed(all.wrapped(size)) : narrowed(all).wrapped(size);
    };
  }

  function value(type: Type, depth: number, inPair = false): Expression {
    const of = (type: Type) => value(type, depth - 1, inPair);
    const apply = (from: Type, name: string, ...parts: Expression[]): Expression => (m, other) =>
      m.op(from, name, ...parts.map((part) => part(m, other)));
    const name = pick(FIELDS[type]), holder = type === "bool" ? "u" : pick(own);
    const leaves: Expression[] = [(m) => m.own[holder][name]];
    if (inPair) leaves.push((_, other) => other!.u[name], (_, other) => other!.u[name]);
    if (type === "int") leaves.push((m) => m.own.u.small);
    if (type === "entity") {
      leaves.push((m) => m.inputs.boss, (m, other) => m.entityOf((other ?? m.own).p));
    }
    const call = dice.below(RANDOMS);
    if (type === "f32") leaves.push((m) => m.random(call));
    if (depth <= 0) return pick(leaves);
    const makers: (() => Expression)[] = [() => pick(leaves), () => {
      const [test, yes, no] = [of("bool"), of(type), of(type)];
      return (m, other) => m.select(test(m, other), yes(m, other), no(m, other));
    }, () => {
      // A u32 would change how an integer is compared, so Loot's is only added to.
      const handle = of("entity"),
        target = type === "bool" ? Unit : pick(type === "int" ? [Unit, Mark] : TARGETS);
      return (m, other) => m.follow(handle(m, other)).get(target)[name];
    }];
    const folding = (fold: (near: Value, m: Machine) => Value): Expression => {
      const those = near(depth);
      return (m) => fold(those(m), m);
    };
    if (type === "f32") {
      makers.push(() => apply("f32", pick(["add", "mul", "sub"]), of("f32"), of("f32")));
    }
    if (type === "f32") {
      makers.push(() => {
        const way = { x: pick([1, -1, 0.3]), y: pick([0, 1, -2]) };
        return (m, other) => m.inputs.land.raycast((other ?? m.own).p, way, 9);
      });
    }
    if (type === "f32" && !inPair) {
      makers.push(() => folding((near) => near.max((other: Fields) => near.offsetTo(other).x)));
      makers.push(() => folding((near) => near.count()), () => {
        // Small whole numbers, whose sum is the same in any order.
        const each = value("int", depth - 1, true), how = pick(["sum", "min", "max"]);
        return folding((near, m) =>
          near[how]((other: Fields) => m.op("int", "toF32", m.op("int", "mod", each(m, other), 9)))
        );
      });
    }
    if (type === "int") {
      makers.push(
        () => apply("int", pick(["add", "div", "mod"]), of("int"), of("int")),
        () => {
          const index = of("int");
          return (m, other) => m.inputs.table.at(m.op("int", "mod", index(m, other), 11));
        },
        () => (m, other) =>
          m.op(
            "int",
            "add",
            m.op("f32", "toI32", m.op("int", "toF32", m.inputs.land.at((other ?? m.own).p))),
            1,
          ),
      );
    }
    if (type === "bool") {
      makers.push(
        () => apply("f32", "lt", of("f32"), of("f32")),
        () => apply("entity", pick(["eq", "ne"]), of("entity"), of("entity")),
        () => {
          const handle = of("entity"), term = pick([undefined, ...TARGETS]);
          return (m, other) =>
            term ? m.follow(handle(m, other)).has(term) : m.follow(handle(m, other)).isAlive();
        },
      );
    }
    if (type === "entity" && !inPair) {
      makers.push(() => folding((near) => near.nearest()), () => {
        const key = value("f32", depth - 1, true);
        return folding((near, m) => near.minBy((other: Fields) => key(m, other)));
      });
    }
    return pick(makers)();
  }

  function block(depth: number): (m: Machine) => void {
    const statements = Array.from({ length: 1 + dice.below(3) }, (): (m: Machine) => void => {
      const kind = dice.below(depth > 0 ? 4 : 3), extra = kind === 2 ? dice.below(3) : 0;
      if (extra === 1) {
        const [handle, priority, target] = [value("entity", 2), value("f32", 1), pick(TARGETS)];
        return (m) => m.follow(handle(m)).claim(target, "foe", priority(m));
      }
      if (extra === 2) {
        const [heat, test, foe] = [value("f32", 1), value("bool", 1), value("entity", 1)];
        return (m) => {
          const born = m.spawn();
          born.heat = m.op("f32", "add", born.heat, heat(m));
          m.when(test(m), () => born.foe = foe(m), () => born.lit = test(m));
        };
      }
      if (kind === 3) {
        const [test, then, otherwise] = [value("bool", 2), block(depth - 1), block(depth - 1)];
        return (m) => m.when(test(m), () => then(m), () => otherwise(m));
      }
      if (kind === 2) {
        const [handle, heat, hits, target] = [
          value("entity", 2),
          value("f32", 1),
          value("int", 1),
          pick(TARGETS),
        ];
        return (m) => m.follow(handle(m)).addTo(target, { heat: heat(m), hits: hits(m) });
      }
      const type = pick(["f32", "int", "bool", "entity"] as const), made = value(type, 3);
      const holder = type === "bool" ? "u" : pick(own);
      const name = holder === "u" && type === "int" ? pick(["hits", "small"]) : FIELDS[type][0];
      return (m) => m.own[holder][name] = made(m);
    });
    return (m) => statements.forEach((statement) => statement(m));
  }

  const body = block(2), result = value("bool", 2);
  return (m) => (body(m), result(m));
}

/** The random numbers of a kernel. */
export function rolled({ step, boss }: Value): denizen.F32[] {
  return Array.from(
    { length: RANDOMS },
    (_, call) => call < RANDOMS - 1 ? denizen.random(step) : denizen.randomFor(boss, step),
  );
}

/** Traces a program. It is the function of a kernel. */
export function traced(program: Program, own: Value, inputs: Value, near?: Value): Value {
  const randoms = rolled(inputs);
  // Uses them all, so that none is warned of.
  for (const random of randoms) denizen.when(random.lt(0), () => {});
  return program({
    own,
    inputs,
    near,
    op: (_, name, first, ...rest) => first[name](...rest),
    select: (test, yes, no) => test.select(yes, no),
    when: denizen.when,
    random: (call) => randoms[call],
    entityOf: denizen.entityOf,
    follow: (handle) => handle,
    spawn: () => denizen.spawn({ u: Unit }, Place, Unit.with({ heat: 0.5 })).u,
  });
}

// deno-fmt-ignore
const OPERATIONS: Record<string, Record<string, (a: any, b: any) => unknown>> = {
  f32: {
    add: (a, b) => fround(a + b), sub: (a, b) => fround(a - b), mul: (a, b) => fround(a * b),
    lt: (a, b) => a < b, toI32: (a) => a | 0,
  },
  int: {
    add: (a, b) => a + b | 0, toF32: fround, div: (a, b) => b === 0 ? 0 : Math.floor(a / b) | 0,
    mod: (a, b) => b === 0 ? 0 : (a % b + b) % b | 0,
  },
  entity: { eq: (a, b) => a === b, ne: (a, b) => a !== b },
};

export interface Scene {
  readonly world: Registry;
  readonly inputs: { boss: Entity; table: Int32Array; land: VoxelMap };
  /** Where the grid knows each entity to be. */
  readonly centres: Map<Entity, { x: number; y: number }>;
  randomsOf(entity: Entity): number[];
}

/** Runs a program on each entity in turn, by the registry's plain calls, and returns its results. */
export function interpret(
  program: Program,
  components: Record<string, denizen.Component>,
  order: readonly Entity[],
  { world, inputs, centres, randomsOf }: Scene,
  distance: number,
): Entity[] {
  const owners = new WeakMap<object, Entity>(), additions: (() => void)[] = [];
  const fieldsOf = (entity: Entity, components: Record<string, denizen.Component>): Fields =>
    Object.fromEntries(
      Object.entries(components).map(([name, c]) => {
        const values = { ...world.get(entity, c) };
        owners.set(values, entity);
        return [name, values];
      }),
    );
  const offsets = new WeakMap<object, { x: number; y: number }>();
  /** `find` lists the neighbours in a world of a size. */
  const nearOf = (find: (size: Value) => Value[], size = { x: 0, y: 0 }): Value => {
    const leastBy = (key: (other: Value) => number) =>
      find(size).map((other) => [key(other), other.entity]).filter(([key]) => !Number.isNaN(key))
        .sort((a, b) => a[0] - b[0] || a[1] - b[1])[0]?.[1] ?? 0;
    const values = (each: Value) => find(size).map(({ fields }) => each(fields));
    return {
      count: () => find(size).length,
      sum: (each: Value) => values(each).reduce((sum, value) => sum + value, 0),
      min: (each: Value) => Math.min(...values(each)),
      max: (each: Value) => Math.max(...values(each)),
      where: (test: Value) =>
        nearOf((size) => find(size).filter(({ fields }) => test(fields)), size),
      wrapped: (size: Value) => nearOf(find, size),
      offsetTo: (other: object) => offsets.get(other),
      nearest: () => leastBy(({ square }) => square),
      minBy: (key: Value) => leastBy(({ fields }) => key(fields)),
    };
  };
  const search = (
    self: Entity,
    from: Value,
    far: number,
    those: Record<string, denizen.Component>,
  ) =>
    nearOf((size) =>
      [...centres].flatMap(([entity, to]) => {
        const x = shortest(fround(to.x - from.x), size.x),
          y = shortest(fround(to.y - from.y), size.y);
        const square = fround(fround(x * x) + fround(y * y));
        const found = entity !== self && far >= 0 && square <= fround(far * far) &&
          Object.values(those).every((c) => world.has(entity, c));
        if (!found) return [];
        const fields = fieldsOf(entity, those);
        offsets.set(fields, { x, y });
        return [{ entity, square, fields }];
      })
    );
  const claims: { handle: Entity; c: Value; priority: number; self: Entity }[] = [];
  const births: Value[] = [];
  const follow = (self: Entity, handle: Entity) => ({
    claim: (c: Value, _: string, priority: number) => claims.push({ handle, c, priority, self }),
    isAlive: () => world.isAlive(handle),
    has: (c: denizen.Component) => world.has(handle, c),
    get: (c: denizen.Component) =>
      world.tryGet(handle, c) ?? { heat: 0, hits: 0, lit: false, foe: 0 },
    addTo: (c: Value, amounts: Record<string, number>) =>
      additions.push(() => {
        for (const [name, amount] of world.has(handle, c) ? Object.entries(amounts) : []) {
          const field: Value = world.field(c, name);
          field.set(handle, field.get(handle) + amount);
        }
      }),
  });
  const rows = order.map((entity) => {
    const own = fieldsOf(entity, components);
    // A narrow field keeps only its low bits, also when it is read again.
    for (
      const [holder, name, narrow] of [["u", "small", (n: number) => n << 24 >> 24], [
        "m",
        "hits",
        (n: number) => n & 0xffff,
      ]] as const
    ) {
      let held = own[holder]?.[name];
      if (held !== undefined) {
        Object.defineProperty(own[holder], name, {
          get: () => held,
          set: (n) => held = narrow(n),
        });
      }
    }
    const result = program({
      own,
      get near() {
        return search(entity, centres.get(entity), distance, components);
      },
      inputs: {
        boss: inputs.boss,
        table: { at: (i: number) => inputs.table[i] ?? 0 },
        land: {
          at: ({ x, y }: Value) => inputs.land.get(x, y, 0),
          raycast: (from: Value, { x, y }: Value, far: number) =>
            fround(inputs.land.raycast(from, { x: fround(x), y }, far)?.distance ?? Infinity),
        },
        foes: { near: (from: Value, far: number) => search(entity, from, far, FOES) },
      },
      op: (type, name, a, b) => OPERATIONS[type][name](a, b),
      select: (test, yes, no) => test ? yes : no,
      when: (test, then, otherwise) => test ? then() : otherwise(),
      random: (call) => randomsOf(entity)[call],
      entityOf: (fields) => owners.get(fields),
      follow: (handle) => follow(entity, handle),
      spawn: () => births[births.push({ heat: 0.5 }) - 1],
    });
    return { entity, own, result };
  });
  for (const { entity, own } of rows) {
    for (const [name, c] of Object.entries(components)) world.set(entity, c, { ...own[name] });
  }
  for (const add of additions) add();
  const valid = claims.filter(({ handle, c, priority }) =>
    world.has(handle, c) && !Number.isNaN(priority)
  );
  for (
    const { handle, c, self } of valid.sort((a, b) => b.priority - a.priority || b.self - a.self)
  ) {
    world.set(handle, c, { foe: self });
  }
  for (const values of births) world.spawn(Place, Unit.with(values));
  return rows.filter(({ result }) => result).map(({ entity }) => entity);
}
