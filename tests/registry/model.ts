import { assert, assertEquals } from "@std/assert";
import fc from "fast-check";
import {
  type Component,
  type Entity,
  prefab,
  type QueryTerms,
  Registry,
  type Term,
} from "../../mod.ts";
import {
  Bag,
  Burning,
  Everything,
  Frozen,
  Health,
  Label,
  Poison,
  Position,
  Pouch,
} from "../support/components.ts";
import { sorted } from "../support/property.ts";

type Values = Record<string, unknown>;

export const COMPONENTS: Component[] = [
  Position,
  Health,
  Frozen,
  Label,
  Everything,
  Bag,
  Burning,
  Poison,
  Pouch,
];
const RESOURCES: Component[] = [Health, Everything, Poison];
const VALUES: ((n: number) => Values)[] = [
  (n) => ({ x: n / 4, z: -n - 1 }),
  (n) => ({ hp: n }),
  () => ({}),
  (n) => ({ text: `t${n}` }),
  (n) => ({
    f64: n / 3,
    u8: n,
    i16: -n - 1,
    u32: 2 ** 32 - 1 - n,
    bool: n % 2 === 0,
    string: `${n}`,
  }),
  (n) => ({ items: [`i${n}`] }),
  () => ({}),
  (n) => n % 2 === 0 ? { dose: n / 8, kind: `k${n}` } : { turns: n },
  (n) => ({ items: [`p${n}`] }),
];
const DEFAULTS = new Map(COMPONENTS.map((C) => {
  const world = new Registry();
  return [C, world.get(world.spawn(C), C)];
}));
export const SHAPES: QueryTerms[] = [
  {},
  { all: [Position] },
  { all: [Health], none: [Frozen] },
  { any: [Label, Everything] },
  { all: [Frozen, Position], any: [Bag, Health], none: [Label] },
  { all: [Poison] },
  { any: [Pouch] },
  { none: [Burning] },
  { all: [Burning, Poison] },
  { any: [Burning, Pouch] },
  { all: [Health, Poison], none: [Frozen] },
  { all: [Position], any: [Label, Burning], none: [Pouch] },
];

/** A registry beside a naive copy of what it should hold. Each operation changes both. */
export class Model {
  world = new Registry();
  entities = new Map<Entity, Map<Component, Values>>();
  issued: Entity[] = [];
  resources = new Map<Component, Values>();
  /** Inside a pass: the entities that were alive when it began, and those promised since. */
  promised: Set<Entity> | undefined;
  readonly queries = SHAPES.map((terms) => this.world.query(terms));
  readonly accessors = {
    hp: this.world.field(Health, "hp"),
    turns: this.world.field(Poison, "turns"),
  };

  /** Any handle ever issued, but mostly a live one. */
  pick(n: number): Entity {
    const from = n % 5 === 0 || this.entities.size === 0 ? this.issued : [...this.entities.keys()];
    return from[n % from.length] ?? 0;
  }

  born(entity: Entity, given: Given[]): void {
    assertEquals(this.issued.includes(entity), false, "a handle came back");
    this.issued.push(entity);
    this.promised?.add(entity);
    this.entities.set(entity, new Map());
    this.give(entity, given);
  }

  give(entity: Entity, given: Given[]): void {
    const own = this.entities.get(entity);
    for (const [C, values] of given) own?.set(C, { ...own.get(C) ?? DEFAULTS.get(C), ...values });
  }

  cloned(original: Entity, copy: Entity): void {
    this.born(copy, [...this.entities.get(original)!]);
  }

  kill(entity: Entity): boolean {
    return this.entities.delete(entity);
  }

  has(entity: Entity, term: Term): boolean {
    return this.entities.get(entity)!.has(term as Component);
  }

  matching({ all = [], any = [], none = [] }: QueryTerms): Entity[] {
    return [...this.entities.keys()].filter((entity) => {
      const has = (term: Term) => this.has(entity, term);
      return all.every(has) && !none.some(has) && (any.length === 0 || any.some(has));
    });
  }

  verify(): void {
    const { world, entities } = this;
    assertEquals(world.size, entities.size);
    assertEquals(sorted(this.issued.filter((e) => world.isAlive(e))), sorted(entities.keys()));
    for (const [entity, own] of entities) {
      for (const C of COMPONENTS) assertEquals(world.tryGet(entity, C), own.get(C) as never);
      if (own.has(Health)) assertEquals(this.accessors.hp.get(entity), own.get(Health)!.hp);
      if (own.has(Poison)) assertEquals(this.accessors.turns.get(entity), own.get(Poison)!.turns);
    }
    SHAPES.forEach((terms, i) => {
      const query = this.queries[i], order = [...query], visited: Entity[] = [];
      assertEquals(sorted(order), sorted(this.matching(terms)));
      query.each([], (entity) => visited.push(entity));
      assertEquals([visited, query.size, query.first()], [order, order.length, order[0]]);
      assert(this.issued.every((entity) => query.has(entity) === order.includes(entity)));
    });
    for (const C of RESOURCES) {
      assertEquals(
        { ...world.resource(C) },
        { ...DEFAULTS.get(C), ...this.resources.get(C) } as never,
      );
    }
    const hp = world.field(Health, "hp");
    world.query(Health).forEachTable((table) => {
      const expected = [...table.entities].map((entity) => entities.get(entity)!.get(Health)!.hp);
      assertEquals([...table.get(Health).hp], expected);
      assertEquals([...table.entities].map((entity) => hp.get(entity)), expected);
    });
  }
}

type Given = [Component, Values];
/** A step, which prints as its name and arguments when a property fails. */
export type Operation = { name: string; args: unknown[]; apply(model: Model): void };

export function operation<A extends unknown[]>(
  name: string,
  args: { [K in keyof A]: fc.Arbitrary<A[K]> },
  apply: (model: Model, ...args: A) => void,
): fc.Arbitrary<Operation> {
  return fc.tuple<A>(...args).map((args) => ({
    name,
    args,
    apply: (model) => apply(model, ...args),
    toString: () => `${name}${JSON.stringify(args, (_, v) => v?.schema ? v.name : v)}`,
  }));
}

export const index = fc.nat(999);
const anyComponent = fc.constantFrom(...COMPONENTS), terms = fc.constantFrom(...SHAPES);
const given = fc.tuple(fc.nat(COMPONENTS.length - 1), fc.option(fc.nat(255), { freq: 3 }))
  .map(([i, n]): Given => [COMPONENTS[i], n === null ? {} : VALUES[i](n)]);
const parts = fc.array(given, { maxLength: 4 });
const toParts = (given: Given[]) => given.map(([C, values]) => C.with(values));

/** Operations that go through `world.commands`, and so are allowed anywhere. */
export const COMMANDS: fc.Arbitrary<Operation>[] = [
  operation("commands.spawn", [parts], (model, given) => {
    model.born(model.world.commands.spawn(...toParts(given)), given);
  }),
  operation("commands.despawn", [index], (model, n) => {
    model.world.commands.despawn(model.pick(n));
    model.kill(model.pick(n));
  }),
  operation("commands.add", [index, parts], (model, n, given) => {
    model.world.commands.add(model.pick(n), prefab(...toParts(given)));
    model.give(model.pick(n), given);
  }),
  operation("commands.remove", [index, anyComponent], (model, n, C) => {
    model.world.commands.remove(model.pick(n), C);
    model.entities.get(model.pick(n))?.delete(C);
  }),
];

export function inPass(commands: fc.Arbitrary<Operation>[]): fc.Arbitrary<Operation> {
  return operation(
    "in a pass",
    [fc.array(fc.oneof(...commands)), fc.boolean()],
    (model, queued, byRow) => {
      const waiting = [...queued];
      const visit = () => {
        if (waiting.length === 0) return;
        model.promised = new Set(model.entities.keys());
        for (const command of waiting.splice(0)) command.apply(model);
        model.promised = undefined;
      };
      if (byRow) model.world.query({ none: [Burning] }).each([], visit);
      else model.world.query().forEachTable(visit);
    },
  );
}

/** Writes that fire no hook, and so are not for a model whose mirrors hold values. */
export const SILENT_WRITES: fc.Arbitrary<Operation>[] = [
  operation("each", [terms, given], (model, terms, [C, values]) => {
    const narrowed = { ...terms, all: [...terms.all ?? [], C] };
    model.world.query(narrowed).each([C], (view, entity) => {
      for (const [name, value] of Object.entries(model.entities.get(entity)!.get(C)!)) {
        assertEquals(view[name], value as never);
      }
      Object.assign(view, values);
    });
    for (const entity of model.matching(narrowed)) model.give(entity, [[C, values]]);
  }),
  operation("accessor", [index, given], (model, n, [C, values]) => {
    const entity = model.pick(n);
    if (!model.entities.get(entity)?.has(C)) return;
    for (const name in values) model.world.field(C, name).set(entity, values[name] as never);
    model.give(entity, [[C, values]]);
  }),
];

export const OPERATIONS: fc.Arbitrary<Operation>[] = [
  ...COMMANDS,
  operation("spawn", [parts], (model, given) => {
    model.born(model.world.spawn(...toParts(given)), given);
  }),
  operation("spawnMany", [fc.nat(12), parts], (model, count, given) => {
    for (const entity of model.world.spawnMany(count, ...toParts(given))) model.born(entity, given);
  }),
  operation("despawn", [index], (model, n) => {
    assertEquals(model.world.despawn(model.pick(n)), model.kill(model.pick(n)));
  }),
  operation("add", [index, given], (model, n, [C, values]) => {
    if (!model.entities.has(model.pick(n))) return;
    model.world.add(model.pick(n), C.with(values));
    model.give(model.pick(n), [[C, values]]);
  }),
  operation("point at", [index, index], (model, a, b) => {
    const given: Given = a % 2 === 0
      ? [Poison, { by: model.pick(b) }]
      : [Everything, { entity: model.pick(b) }];
    model.world.commands.add(model.pick(a), toParts([given])[0]);
    model.give(model.pick(a), [given]);
  }),
  operation("write a resource", [fc.constantFrom(...RESOURCES), fc.nat(255)], (model, C, n) => {
    const values = VALUES[COMPONENTS.indexOf(C)](n);
    Object.assign(model.world.resource(C), values);
    model.resources.set(C, { ...model.resources.get(C), ...values });
  }),
  // The longest is enough for a small table to fall asleep and be dropped.
  operation("idle", [fc.constantFrom(8, 150, 510, 1700)], (model, passes) => {
    for (let i = 0; i < passes; i++) model.queries[0].forEachTable(() => {});
  }),
  operation("remove", [index, anyComponent], (model, n, C) => {
    const entity = model.pick(n), own = model.entities.get(entity);
    if (own) assertEquals(model.world.remove(entity, C), own.delete(C));
  }),
  operation("set", [index, given], (model, n, [C, values]) => {
    if (!model.entities.get(model.pick(n))?.has(C)) return;
    model.world.set(model.pick(n), C, values);
    model.give(model.pick(n), [[C, values]]);
  }),
  operation("clone", [index], (model, n) => {
    const entity = model.pick(n);
    if (model.entities.has(entity)) model.cloned(entity, model.world.clone(entity));
  }),
  operation("addToAll", [terms, parts], (model, terms, given) => {
    model.world.query(terms).addToAll(prefab(...toParts(given)));
    for (const entity of model.matching(terms)) model.give(entity, given);
  }),
  operation("removeFromAll", [terms, anyComponent], (model, terms, C) => {
    const removed = model.matching(terms).filter((entity) => model.entities.get(entity)!.delete(C));
    assertEquals(model.world.query(terms).removeFromAll(C), removed.length);
  }),
  operation("despawnAll", [fc.constantFrom(...SHAPES.slice(2))], (model, terms) => {
    const doomed = model.matching(terms);
    assertEquals(model.world.query(terms).despawnAll(), doomed.length);
    for (const entity of doomed) model.kill(entity);
  }),
  operation(
    "rearrange",
    [fc.constantFrom(...SHAPES.slice(0, 7)), fc.nat(9)],
    (model, terms, how) => {
      const { world } = model;
      if (how < 3) world.query(terms).sort((a, b) => b % 7 - a % 7);
      else if (how < 5) world.query(terms).partition((entity) => entity % 2 === 0);
      else if (how < 7) world.query(Health).sortBy(Health, "hp");
      else if (how < 9) world.shrink();
      else {
        world.clear();
        model.resources.clear();
        for (const entity of [...model.entities.keys()]) model.kill(entity);
      }
    },
  ),
];
