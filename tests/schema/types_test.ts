import { assertEquals, assertThrows } from "@std/assert";
import { assertType, type IsExact } from "@std/testing/types";
import {
  type Component,
  component,
  type Entity,
  EntityGrid,
  object,
  Registry,
  type Schema,
  type Values,
} from "../../mod.ts";
import { Everything, Frozen, Health, Position } from "../support/components.ts";

Deno.test("values, columns and accessors take their types from the schema", () => {
  const View = component("View", { at: object<Date>() }, { defaults: { at: () => new Date(5) } });
  const world = new Registry(), entity = world.spawn(Everything, View);
  const { u8, bool, string, entity: other } = world.get(entity, Everything);
  assertType<IsExact<[typeof u8, typeof bool, typeof string], [number, boolean, string]>>(true);
  assertType<IsExact<typeof other, Entity>>(true);
  const at = world.field(View, "at").get(entity), hp = world.tryGet(entity, Health)?.hp;
  assertType<IsExact<[typeof at, typeof hp], [Date, number | undefined]>>(true);
  world.query(Everything).forEachTable((table) => {
    const { i16, bool, entity: [first] } = table.get(Everything), own = table.entities[0];
    assertType<IsExact<[typeof i16, typeof bool], [Int16Array, Uint8Array]>>(true);
    assertType<IsExact<[typeof first, typeof own], [Entity, Entity]>>(true);
    assertEquals(table.get(View).at[0].getTime(), 5);
  });
});

Deno.test("what does not compile is also refused when it runs", () => {
  const world = new Registry(), entity = world.spawn(Health, Position, Frozen);
  const mistakes = [
    // @ts-expect-error: no such field
    () => Health.with({ mp: 1 }),
    // @ts-expect-error: not a number
    () => world.set(entity, Health, { hp: "1" }),
    // @ts-expect-error: a tag has no fields
    () => Frozen.with({ x: 1 }),
    // @ts-expect-error: no such field
    () => world.field(Position, "w"),
    // @ts-expect-error: no such field
    () => world.query(Position).sortBy(Position, "w"),
    // @ts-expect-error: the copy is read-only
    () => world.get(entity, Health).hp = 0,
    // @ts-expect-error: values are not a part
    () => world.spawn({ hp: 1 }),
    // @ts-expect-error: a part is not a component
    () => world.remove(entity, Health.with({})),
    // @ts-expect-error: no such type
    () => component("Bad", { x: "f16" }),
    // @ts-expect-error: not a number
    () => component("Bad", { x: "f32" }, { defaults: { x: true } }),
    // @ts-expect-error: a position has x and y
    () => new EntityGrid(world, Health, { cellSize: 1 }),
  ];
  for (const mistake of mistakes) assertThrows(mistake, TypeError);
  // @ts-expect-error: a number is not a handle
  assertEquals(world.isAlive(999), false);
});

Deno.test("an array of handles keeps their type through its methods", () => {
  const world = new Registry(), entities = world.spawnMany(4);
  entities.subarray(1).slice(1).forEach((entity) => world.despawn(entity));
  assertEquals([world.isAlive(entities.at(-1)!), world.size], [false, 2]);
});

Deno.test("a helper can be generic over components", () => {
  const world = new Registry(), from = world.spawn(Health.with({ hp: 3 })), to = world.spawn();
  function copy<S extends Schema>(C: Component<S>, changes: Partial<Values<S>>) {
    world.add(to, C.with(world.get(from, C)));
    world.set(from, C, changes);
  }
  copy(Health, { hp: 4 });
  assertEquals([world.get(to, Health).hp, world.get(from, Health).hp], [3, 4]);
});

Deno.test("add() and remove() refuse a further argument in JavaScript too", () => {
  const world = new Registry(), entity = world.spawn(Frozen, Position), all = world.query();
  for (const changes of [world, world.commands]) {
    // @ts-expect-error: the values belong in Health.with
    assertThrows(() => changes.add(entity, Health, { hp: 5 }), TypeError, "Component.with");
    // @ts-expect-error: one at a time
    assertThrows(() => changes.remove(entity, Frozen, Position), TypeError, "once for each");
  }
  // @ts-expect-error: as above
  assertThrows(() => all.addToAll(Health, { hp: 5 }), TypeError, "Component.with");
  // @ts-expect-error: as above
  assertThrows(() => all.removeFromAll(Frozen, Position), TypeError, "once for each");
  assertEquals(Object.keys(world.inspect(entity)).sort(), ["Frozen", "Position"]);
});
