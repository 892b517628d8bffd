import { assert, assertEquals, assertThrows } from "@std/assert";
import { assertType, type IsExact } from "@std/testing/types";
import { ChildOf, component, type Entity, Registry, snapshot } from "../../../mod.ts";
import {
  Bag,
  Burning,
  Everything,
  Frozen,
  Health,
  Label,
  Poison,
  Position,
  Velocity,
} from "../../support/components.ts";

Deno.test("each() reads and writes every field type as a column would, sparse or not", () => {
  for (const sparse of [false, true]) {
    const All = component("All", { ...Everything.schema, ...Bag.schema }, { sparse });
    const world = new Registry(), entities = [...world.spawnMany(3, All), world.spawn(All, Health)];
    // deno-fmt-ignore
    const given = (n: number) => ({
      f32: 0.1, f64: n / 3, i8: 128 + n, u8: 256 + n, i16: -n, u16: -n, i32: n + 0.5, u32: -n,
      bool: n % 2 === 0, entity: 2 ** 40 + n as Entity, string: `s${n}`, items: [`i${n}`],
    });
    // deno-fmt-ignore
    const stored = (n: number) => ({
      ...given(n), f32: Math.fround(0.1), i8: n - 128, u8: n, u16: 65536 - n, i32: n, u32: 2 ** 32 - n,
    });
    world.query(All).each([All], (all, entity) => Object.assign(all, given(entity)));
    assertEquals(entities.map((entity) => world.get(entity, All)), entities.map(stored));
    const read: object[] = [];
    world.query({ all: [All], none: [Burning] }).each([All], (all, entity) => {
      const names = Object.keys(All.schema) as (keyof typeof all)[];
      read[entity - 1] = Object.fromEntries(names.map((name) => [name, all[name]]));
    });
    assertEquals(read, entities.map(stored));
  }
});

Deno.test("each() gives a view of each of 0 to 6 components in order, and then the entity", () => {
  for (const sparseAt of [-1, 0, 3]) {
    const all = Array.from(
      { length: 6 },
      (_, i) => component(`C${i}`, { n: "i32" }, { sparse: i === sparseAt }),
    );
    const world = new Registry();
    for (let e = 1; e <= 5; e++) {
      world.spawn(...all.map((C, i) => C.with({ n: 10 * e + i })), e % 2 ? Frozen : Health);
    }
    const query = world.query(...all);
    for (let count = 0; count <= 6; count++) {
      const chosen = all.slice(0, count).reverse(), rows: unknown[][] = [];
      query.each(chosen, (...row) => rows.push(row.map((v) => typeof v === "number" ? v : v.n)));
      assertEquals(rows, [...query].map((e) => [...chosen.map((C) => 10 * e + all.indexOf(C)), e]));
    }
  }
});

Deno.test("each() nests over one component, and each view keeps its own row", () => {
  for (const none of [[], [Burning]]) {
    const world = new Registry(),
      query = world.query({ all: [Health], none }),
      pairs: number[] = [];
    for (const hp of [1, 2, 3]) world.spawn(Health.with({ hp }), hp === 3 ? Position : Label);
    query.each([Health], (a) => {
      query.each([Health], (b) => pairs.push(10 * a.hp + b.hp));
      pairs.push(a.hp * query.size);
    });
    assertEquals(pairs, [11, 12, 13, 3, 21, 22, 23, 6, 31, 32, 33, 9]);
  }
});

Deno.test("each() infers the type of every view", () => {
  const world = new Registry(), hero = world.spawn(Position, Everything, Bag, Poison);
  world.query(Position, Everything, Bag, Poison).each(
    [Everything, Bag, Poison],
    (all, bag, poison, entity) => {
      assertType<
        IsExact<
          [typeof all.bool, typeof all.string, typeof bag.items, typeof poison.by, typeof entity],
          [boolean, string, string[], Entity, Entity]
        >
      >(true);
      // @ts-expect-error: there is no such field
      assertThrows(() => poison.doze = 1, TypeError, "doze");
      // @ts-expect-error: a string is no number
      poison.dose = "2";
    },
  );
  assertEquals(world.get(hero, Poison).dose, 2);
  // @ts-expect-error: after the views comes only the entity
  world.query(Position).each([Position], (_p, _entity: Entity, _more: number) => {});
});

Deno.test("each() refuses bad arguments before it visits", () => {
  const world = new Registry(), query = world.query({ all: [Position], any: [Health, Poison] });
  world.spawn(Position, Velocity, Health, Poison);
  let visits = 0;
  const visit = () => void visits++;
  for (const C of [Velocity, Health, Poison]) {
    assertThrows(
      () => query.each([Position, C], visit),
      TypeError,
      `does not require ${C.name}; add it to the query`,
    );
  }
  assertThrows(() => query.each(Position as never, visit), TypeError, "an array of components");
  assertThrows(() => query.each([ChildOf as never], visit), TypeError, "the relation ChildOf");
  assertThrows(() => query.each([Position], undefined as never), TypeError, "a function");
  const later = async () => await visit();
  const lazy = function* () {
    yield visit();
  };
  for (const visitor of [later, later.bind(null), lazy]) {
    assertThrows(() => query.each([Position], visitor), TypeError, "must not be async");
  }
  assertEquals([visits, world.despawn(query.first()!)], [0, true]);
});

Deno.test("a structural call inside each() names world.commands, and changes nothing", () => {
  const world = new Registry(),
    a = world.spawn(Health, Poison),
    b = world.spawn(),
    before = snapshot(world);
  const calls = [
    () => world.spawn(Health),
    () => world.spawn(Health, Burning),
    () => world.spawnMany(2),
    () => world.despawn(a),
    () => world.add(a, Burning),
    () => world.remove(a, Poison),
    () => world.link(a, ChildOf, b),
    () => world.unlink(a, ChildOf, b),
    () => world.clone(a, { deep: true }),
    () => world.query(Poison).addToAll(Burning),
    () => world.query(Poison).removeFromAll(Poison),
    () => world.query(Poison).despawnAll(),
    () => world.query(Poison).sortBy(Poison, "dose"),
    () => world.shrink(),
    () => world.clear(),
  ];
  for (const query of [world.query(Health), world.query(Poison), world.query(Health, Poison)]) {
    for (const call of calls) assertThrows(() => query.each([], call), Error, "world.commands");
  }
  assertEquals(snapshot(world), before);
});

Deno.test("a view kept past its pass throws, also inside a later pass", () => {
  const world = new Registry(), hero = world.spawn(Everything), query = world.query(Everything);
  const before = world.get(hero, Everything);
  let kept: Record<string, unknown> = {};
  assertThrows(
    () =>
      query.each([Everything], (all) => {
        kept = all;
        world.commands.add(hero, Frozen);
        throw new RangeError("cut short");
      }),
    RangeError,
    "cut short",
  );
  const use = () => {
    for (const name in Everything.schema) {
      const text = `Cannot use Everything.${name}: its view is from a pass that has ended`;
      assertThrows(() => kept[name], TypeError, text);
      assertThrows(() => kept[name] = 1, TypeError, text);
    }
  };
  use();
  query.each([Everything], use);
  assertEquals(world.get(hero, Everything), before);
  assert(world.has(hero, Frozen));
});

Deno.test("a view serves as the values of set() and with()", () => {
  const world = new Registry(), hero = world.spawn(Position, Velocity.with({ x: 1, y: 2, z: 3 }));
  world.query(Velocity).each([Velocity], (v, entity) => world.set(entity, Position, v));
  assertEquals(world.get(hero, Position), { x: 1, y: 2, z: 3 });
});

Deno.test("calls that need whole columns refuse a sparse term beside another, and name each", () => {
  const world = new Registry();
  world.spawn(Health, Poison);
  for (
    const terms of [{ all: [Health, Poison] }, { all: [Health], none: [Burning] }, {
      any: [Poison, Burning],
    }]
  ) {
    const query = world.query(terms);
    assertThrows(() => query.forEachTable(() => {}), TypeError, "use query.each");
    assertThrows(() => query.sort(() => 0), TypeError, "use query.each");
    assertThrows(() => query.sortBy(Health, "hp"), TypeError, "use query.each");
    assertThrows(() => query.partition(() => true), TypeError, "use query.each");
  }
  for (const [C, other] of [[Health, Poison], [Poison, Health]]) {
    assertThrows(
      () => world.query(C).forEachTable((table) => table.get(other as never)),
      Error,
      "use query.each",
    );
    assertThrows(
      () => world.query(C).forEachTable((table) => table.has(other)),
      Error,
      "use query.each",
    );
  }
});

Deno.test("a view can be spread, listed and written as JSON, in every pass", () => {
  const world = new Registry(),
    query = world.query(Position),
    Copy = component("Copy", Position.schema);
  world.spawn(Position.with({ x: 1, y: 2, z: 3 }));
  for (let pass = 0; pass < 1100; pass++) {
    query.each([Position], (p) => {
      assertEquals([Object.keys(p), JSON.stringify(p)], [["x", "y", "z"], '{"x":1,"y":2,"z":3}']);
      world.commands.spawn(Copy.with({ ...p, y: 5 }));
    });
  }
  for (const copy of world.query(Copy)) assertEquals(world.get(copy, Copy), { x: 1, y: 5, z: 3 });
  assertEquals(world.size, 1101);
});
