import { assert, assertEquals, assertStrictEquals, assertThrows } from "@std/assert";
import { ChildOf, component, load, object, Registry, restore, snapshot } from "../../mod.ts";
import { Bag, Health } from "../support/components.ts";

Deno.test("a resource is in no query, fires no hook, and refuses an unknown field", () => {
  const world = new Registry(), health = world.resource(Health), heard: number[] = [];
  for (const kind of ["onAdd", "onSet"] as const) world[kind](Health, (e) => heard.push(e));
  health.hp -= 1;
  assertStrictEquals(world.resource(Health), health);
  assertEquals([health.hp, world.size, world.query(Health).size, heard], [99, 0, 0, []]);
  // @ts-expect-error: there is no such field
  assertThrows(() => health.hq = 1, TypeError, "hq");
  assertThrows(() => world.resource(ChildOf as never), TypeError, "the relation ChildOf");
});

Deno.test("a resource's object is saved, left alone by load(), and made anew after clear()", () => {
  const world = new Registry(), empty = snapshot(world), bag = world.resource(Bag);
  assertEquals([world.resource(Health).hp, snapshot(world)], [100, empty]);
  bag.items.push("rope");
  const bytes = snapshot(world);
  world.clear();
  load(world, bytes, [Bag]);
  assertEquals(bag.items, []);
  restore(world, bytes, [Bag]);
  assertEquals(bag.items, ["rope"]);
  restore(world, empty, []);
  assertEquals([snapshot(world), bag.items], [empty, []]);
});

Deno.test("a resource keeps a transient field through restore(), but not through clear()", () => {
  const Screen = component("Screen", { zoom: "f32", canvas: object<object>({ transient: true }) }, {
    defaults: { canvas: () => ({}) },
  });
  const world = new Registry(), screen = world.resource(Screen), { canvas } = screen;
  screen.zoom = 2;
  const bytes = snapshot(world);
  screen.zoom = 3;
  restore(world, bytes, [Screen]);
  assertEquals([screen.zoom, screen.canvas === canvas], [2, true]);
  world.clear();
  assert(screen.canvas !== canvas && screen.canvas !== undefined);
});
