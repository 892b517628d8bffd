import { assert, assertEquals, assertThrows } from "@std/assert";
import { type Entity, NO_ENTITY, Registry } from "../../../mod.ts";
import { Frozen, Health, Position } from "../../support/components.ts";

Deno.test("every structural call inside a table pass points to world.commands", () => {
  const world = new Registry(), entity = world.spawn(Health), query = world.query(Health);
  const calls = [
    () => world.spawn(Health),
    () => world.spawnMany(1, Health),
    () => world.clone(entity),
    () => world.despawn(entity),
    () => world.add(entity, Frozen),
    () => world.remove(entity, Health),
    () => world.clear(),
    () => world.shrink(),
    () => query.addToAll(Frozen),
    () => query.removeFromAll(Health),
    () => query.despawnAll(),
    () => query.sort((a, b) => a - b),
    () => query.sortBy(Health, "hp"),
    () => query.partition(() => true),
  ];
  query.forEachTable(() => {
    for (const call of calls) assertThrows(call, Error, "world.commands");
    world.set(entity, Health, { hp: 1 });
  });
  assertEquals([world.size, world.inspect(entity)], [1, { Health: { hp: 1 } }]);
});

Deno.test("commands apply in order when the outermost pass ends", () => {
  const world = new Registry(), old = world.spawn(Health), query = world.query(Health);
  let born: Entity = NO_ENTITY;
  query.forEachTable(() => {
    query.forEachTable(() => {
      born = world.commands.spawn(Position.with({ x: 1 }), Frozen);
      world.commands.add(born, Health.with({ hp: 2 }));
      world.commands.remove(born, Frozen);
      world.commands.despawn(old);
      world.commands.add(old, Frozen);
    });
    assertEquals([world.isAlive(born), world.isAlive(old), world.size], [false, true, 1]);
  });
  assertEquals([...world.query()], [born]);
  assertEquals(world.inspect(born), { Position: { x: 1, y: 0, z: 0 }, Health: { hp: 2 } });
});

Deno.test("commands apply at once outside a pass", () => {
  const world = new Registry(), entity = world.commands.spawn(Health);
  world.commands.add(entity, Frozen);
  assert(world.has(entity, Frozen));
});

Deno.test("a pass that throws applies its commands and unlocks", () => {
  const world = new Registry(), entity = world.spawn(Health);
  const pass = () =>
    world.query(Health).forEachTable(() => {
      world.commands.add(entity, Frozen);
      world.commands.add(entity, "Position" as never);
    });
  assertThrows(pass, TypeError, 'got "Position"');
  assert(world.remove(entity, Frozen));
});
