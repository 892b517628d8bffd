import { assert, assertEquals, assertThrows } from "@std/assert";
import { component, object, prefab, Registry } from "../../mod.ts";
import { Everything, Frozen, Health, Label, Position } from "../support/components.ts";
import { collectGarbage } from "../support/process.ts";

Deno.test("add() of a component that is present sets only the values given", () => {
  const world = new Registry(), entity = world.spawn(Position.with({ x: 1, y: 2 }));
  world.add(entity, Position);
  world.add(entity, prefab(Position.with({ y: 5 }), Health));
  assertEquals(world.inspect(entity), { Position: { x: 1, y: 5, z: 0 }, Health: { hp: 100 } });
});

Deno.test("a component removed and added again matches once, with the new value", () => {
  const world = new Registry(), entity = world.spawn(Position.with({ x: 1, y: 2 }), Health);
  assertEquals([world.remove(entity, Position), world.remove(entity, Position)], [true, false]);
  world.add(entity, Position.with({ x: 9 }));
  assertEquals([...world.query(Position)], [entity]);
  assertEquals(world.get(entity, Position), { x: 9, y: 0, z: 0 });
});

Deno.test("get(), set() and accessors say which component is missing", () => {
  const world = new Registry(), entity = world.spawn(Position), hp = world.field(Health, "hp");
  assertThrows(() => world.get(entity, Health), Error, "has no Health");
  assertThrows(() => world.set(entity, Health, { hp: 1 }), Error, "has no Health");
  assertThrows(() => hp.get(entity), Error, "has no Health");
  assertThrows(() => hp.set(entity, 1), Error, "has no Health");
  assertEquals(world.tryGet(entity, Health), undefined);
});

Deno.test("a refused call changes nothing", () => {
  const world = new Registry(), entity = world.spawn(Everything), before = world.inspect(entity);
  assertThrows(() => world.set(entity, Everything, { f32: 1, u8: -1 }), RangeError);
  assertThrows(() => world.spawn(Health, undefined!), TypeError, "expected a component");
  for (const count of [-1, 1.5, NaN]) {
    assertThrows(() => world.spawnMany(count, Health), RangeError, "a count of 0 or more");
  }
  assertEquals([world.size, world.inspect(entity)], [1, before]);
  assertEquals(world.spawn(), entity + 1);
});

Deno.test("an accessor follows its entity, and stores as a typed array does", () => {
  const world = new Registry(), u8 = world.field(Everything, "u8");
  const flag = world.field(Everything, "bool"), text = world.field(Everything, "string");
  const entity = world.spawn(Everything);
  u8.set(entity, 257.9);
  flag.set(entity, false);
  text.set(entity, "moved");
  world.spawnMany(10_000, Everything);
  world.add(entity, Frozen);
  assertEquals([u8.get(entity), flag.get(entity), text.get(entity)], [1, false, "moved"]);
});

Deno.test("clone() gives a new identity with the same values", () => {
  const world = new Registry();
  const entity = world.spawn(Everything.with({ u8: 4 }), Label.with({ text: "a" }), Frozen);
  const copy = world.clone(entity);
  assertEquals(world.inspect(copy), world.inspect(entity));
  world.set(copy, Label, { text: "b" });
  assertEquals(world.get(entity, Label).text, "a");
});

Deno.test("spawnMany() returns handles that later changes leave alone", () => {
  const world = new Registry(), entities = world.spawnMany(3, Health), copy = [...entities];
  world.despawn(entities[0]);
  assertEquals([[...entities], world.spawnMany(0, Position).length], [copy, 0]);
  assertEquals([world.size, world.stats().entities, world.stats().tables], [2, 2, 1]);
});

Deno.test("an object field lets go of its object when the entity or component goes", async () => {
  const View = component("View", { sprite: object<object>() });
  const world = new Registry(), refs: WeakRef<object>[] = [];
  const spawn = (...parts: Parameters<Registry["spawn"]>) => {
    const sprite = {};
    refs.push(new WeakRef(sprite));
    return world.spawn(View.with({ sprite }), ...parts);
  };
  const [first, moved, kept, last] = [spawn(), spawn(), spawn(), spawn(), spawn(Frozen)];
  world.query(View).forEachTable((table) => table.get(View));
  world.despawn(last);
  world.despawn(first);
  world.remove(moved, View);
  world.query(Frozen).despawnAll();
  await collectGarbage();
  assertEquals(refs.map((ref) => ref.deref() !== undefined), [false, false, true, false, false]);
  assert(world.isAlive(kept));
});

Deno.test("set() takes values whose getters set something too", () => {
  const world = new Registry(), [a, b] = world.spawnMany(2, Position);
  world.set(a, Position, { z: 9 });
  world.set(a, Position, {
    x: 1,
    get y() {
      world.set(b, Position, { z: 7, y: 8 });
      return 2;
    },
  });
  assertEquals([world.get(a, Position), world.get(b, Position)], [{ x: 1, y: 2, z: 9 }, {
    x: 0,
    y: 8,
    z: 7,
  }]);
});
