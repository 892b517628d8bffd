import { assert, assertEquals, assertThrows } from "@std/assert";
import { ChildOf, component, object, prefab, Registry, snapshot } from "../../../mod.ts";
import { Bag, Burning, Frozen, Health, Pouch } from "../../support/components.ts";

const broken = (sparse: boolean) =>
  component("Broken", { part: object<object>({ transient: true }) }, {
    sparse,
    defaults: {
      part: () => {
        throw new RangeError("no parts left");
      },
    },
  });

Deno.test("a sparse component's object default is made for each entity, by every route", () => {
  const world = new Registry(), both = prefab(Pouch, Bag);
  world.spawn(Pouch);
  world.spawn(Health, Pouch);
  world.spawnMany(2, both);
  world.commands.spawn(both);
  world.add(world.spawn(), Pouch);
  world.add(world.spawn(), both);
  world.spawnMany(2, Frozen);
  world.query(Frozen).addToAll(both);
  const all = [...world.query()].map((entity) => world.get(entity, Pouch).items);
  assertEquals([all, new Set(all).size], [Array(9).fill(["lint"]), 9]);
});

Deno.test("an object default that throws changes nothing, sparse or not", () => {
  for (const sparse of [false, true]) {
    const world = new Registry(), hero = world.spawn(Health), before = snapshot(world);
    const part = prefab(Burning, Frozen, broken(sparse));
    const calls = [
      () => world.spawn(part),
      () => world.spawnMany(2, part),
      () => world.add(hero, part),
      () => world.query().addToAll(part),
    ];
    for (const call of calls) assertThrows(call, RangeError, "no parts left");
    assertEquals(snapshot(world), before);
  }
});

Deno.test("a later link to an entity whose queued spawn failed is skipped, like any to the dead", () => {
  const world = new Registry(), hero = world.spawn();
  let never = hero;
  const spawn = () => never = world.commands.spawn(broken(false));
  assertThrows(() => world.query().each([], spawn), RangeError, "no parts left");
  world.commands.link(hero, ChildOf, never);
  assert(world.isAlive(hero) && !world.isAlive(never));
});
