import { assert, assertEquals, assertStrictEquals, assertThrows } from "@std/assert";
import { component, NO_ENTITY, object, prefab, Registry } from "../../mod.ts";
import { Bag, Everything, Frozen, Health, Position, Velocity } from "../support/components.ts";

Deno.test("unset fields take their defaults, or zero", () => {
  const world = new Registry();
  assertEquals(world.get(world.spawn(Everything), Everything), {
    ...{ f32: 0, f64: 0.1, i8: -3, u8: 0, i16: 0, u16: 9, i32: 0, u32: 0 },
    ...{ bool: true, entity: NO_ENTITY, string: "none" },
  });
});

Deno.test("every field type keeps its extreme values through moves", () => {
  const world = new Registry(), other = world.spawn(Everything);
  const values = {
    ...{ f32: -Infinity, f64: Number.MIN_VALUE, i8: -128, u8: 255, i16: -32768, u16: 65535 },
    ...{ i32: -(2 ** 31), u32: 2 ** 32 - 1, bool: false, entity: other, string: "\ud800é" },
  };
  const entity = world.spawn(Everything.with(values));
  world.despawn(other);
  world.add(entity, Position);
  world.query(Position).addToAll(Frozen);
  assertEquals(world.get(entity, Everything), values);
});

Deno.test("with() names the component, field and value that it refuses", () => {
  const refusals: [object, ErrorConstructor, string][] = [
    [{ i32: 1.5 }, RangeError, "Cannot set Everything.i32: expected an integer, got 1.5"],
    [{ i32: NaN }, RangeError, "got NaN"],
    [{ u8: 256 }, RangeError, "Everything.u8: expected an integer from 0 to 255, got 256"],
    [{ i8: -129 }, RangeError, "from -128 to 127"],
    [{ u32: -1 }, RangeError, "Everything.u32"],
    [{ i16: 1n }, TypeError, "got 1n"],
    [{ f32: "1" }, TypeError, 'Everything.f32: expected a number, got "1"'],
    [{ f64: undefined }, TypeError, "got undefined"],
    [{ bool: 1 }, TypeError, "expected a boolean, got 1"],
    [{ string: null }, TypeError, "expected a string, got null"],
    [{ entity: -1 }, RangeError, "expected an entity, got -1"],
    [{ typo: 4 }, TypeError, "Everything.typo to 4: no such field"],
    [{ toString: 4 }, TypeError, "no such field"],
    [[1], TypeError, "expected an object, got an array"],
  ];
  for (const [values, type, text] of refusals) {
    assertThrows(() => Everything.with(values), type, text);
  }
});

Deno.test("component() refuses a bad name, type, default or option", () => {
  const define = component as (...args: unknown[]) => unknown;
  assertThrows(() => define({ x: "f32" }), TypeError, "expected a name");
  assertThrows(() => define("A", { x: "float" }), TypeError, "Cannot define A.x");
  assertThrows(() => define("A", { x: "u8" }, { defaults: { x: 300 } }), RangeError, "A.x");
  assertThrows(() => define("A", { x: "u8" }, { defaults: { y: 1 } }), TypeError, "A.y");
  assertThrows(() => define("A", { x: "u8" }, { x: 1 }), TypeError, "one of defaults");
  assertThrows(() => define("A", { o: object() }, { defaults: { o: [] } }), TypeError, "function");
});

Deno.test("any field name works", () => {
  const names = ["name", "id", "length", "with", "constructor", "__proto__", "0", ""];
  const Odd = component("Odd", Object.fromEntries(names.map((name) => [name, "i32" as const])));
  const values = Object.fromEntries(names.map((name, i) => [name, i + 1]));
  const world = new Registry(), entity = world.spawn(Odd.with(values));
  assertEquals(Object.entries(world.get(entity, Odd)), Object.entries(values));
  world.query(Odd).forEachTable((table) => {
    assertEquals(names.map((name) => table.get(Odd)[name][0]), names.map((_, i) => i + 1));
  });
});

Deno.test("two definitions with one name stay distinct", () => {
  const Twin = component("Health", { hp: "i32" });
  const world = new Registry(), entity = world.spawn(Health, Twin.with({ hp: 7 }));
  assertEquals(world.inspect(entity), { "Health": { hp: 100 }, "Health#2": { hp: 7 } });
  world.remove(entity, Twin);
  assertEquals([world.query(Health).size, world.query(Twin).size], [1, 0]);
});

Deno.test("one definition keeps separate data in 100 registries", () => {
  const worlds = Array.from({ length: 100 }, () => new Registry());
  const entities = worlds.map((world, hp) => world.spawn(Health.with({ hp })));
  worlds.forEach((world, hp) => assertEquals(world.get(entities[hp], Health), { hp }));
});

Deno.test("later parts win, field by field", () => {
  const world = new Registry(), Bullet = prefab(Position, Velocity.with({ x: 40, y: 1 }));
  const parts = [Bullet, Velocity.with({ y: 2 }), Velocity];
  for (const entity of [world.spawn(...parts), world.spawn(prefab(...parts))]) {
    assertEquals(world.get(entity, Velocity), { x: 40, y: 2, z: 0 });
  }
});

Deno.test("with() copies its values", () => {
  const values = { hp: 1 }, part = Health.with(values), world = new Registry();
  values.hp = 2;
  assertEquals(world.get(world.spawn(part), Health).hp, 1);
});

Deno.test("an object default is made for each entity, on every route", () => {
  const world = new Registry(), added = world.spawn();
  world.spawn(Bag);
  world.spawn(Bag, Position);
  world.spawnMany(2, prefab(Bag, Health));
  world.commands.spawn(Bag);
  world.add(added, Bag);
  world.spawnMany(2, Frozen);
  world.query().addToAll(Bag);
  const bags = [...world.query(Bag)].map((entity) => world.get(entity, Bag).items);
  assert(bags.every(Array.isArray));
  assertEquals(new Set(bags).size, 8);
  const items = ["given"];
  assertStrictEquals(world.get(world.spawn(Bag.with({ items })), Bag).items, items);
});

Deno.test("an object default that throws changes nothing", () => {
  const fail = () => {
    throw new Error("no texture");
  };
  const Broken = component("Broken", { o: object<never>() }, { defaults: { o: fail } });
  const world = new Registry(), entity = world.spawn(Health);
  assertThrows(() => world.spawn(Broken), Error, "no texture");
  assertThrows(() => world.spawnMany(3, Broken), Error, "no texture");
  assertThrows(() => world.commands.spawn(Broken), Error, "no texture");
  assertThrows(() => world.add(entity, Broken), Error, "no texture");
  assertThrows(() => world.query().addToAll(Broken), Error, "no texture");
  assertEquals([world.size, world.inspect(entity)], [1, { Health: { hp: 100 } }]);
});

Deno.test("set() takes values that an instance has behind getters", () => {
  const Point = component("Point", { x: "f32", y: "f32", toString: "u8" }), world = new Registry();
  const entity = world.spawn(Point);
  class Observable {
    _x = 3;
    y = 4;
    get x() {
      return this._x;
    }
  }
  world.set(entity, Point, new Observable() as never);
  assertEquals(Object.values(world.get(entity, Point)), [3, 4, 0]);
});
