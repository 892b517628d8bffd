import { assert, assertEquals, assertThrows } from "@std/assert";
import { type Entity, NO_ENTITY, Registry, StaleEntityError } from "../../mod.ts";
import { Frozen, Health, Position } from "../support/components.ts";

function assertDead(world: Registry, dead: Entity): void {
  const hp = world.field(Health, "hp");
  assertEquals(
    [world.isAlive(dead), world.has(dead, Health), world.query().has(dead), world.despawn(dead)],
    [false, false, false, false],
  );
  assertEquals(world.tryGet(dead, Health), undefined);
  const calls = [
    () => world.add(dead, Frozen),
    () => world.remove(dead, Health),
    () => world.get(dead, Health),
    () => world.set(dead, Health, { hp: 1 }),
    () => world.clone(dead),
    () => world.inspect(dead),
    () => hp.get(dead),
    () => hp.set(dead, 1),
  ];
  for (const call of calls) assertThrows(call, StaleEntityError);
  world.commands.add(dead, Frozen);
  world.commands.remove(dead, Health);
  world.commands.despawn(dead);
}

Deno.test("a dead handle cannot reach the entity that took its slot", () => {
  const world = new Registry(), a = world.spawn(Health.with({ hp: 5 }));
  world.despawn(a);
  const b = world.spawn(Health);
  assertEquals(b, a + 2 ** 24);
  assertDead(world, a);
  assertEquals(world.inspect(b), { Health: { hp: 100 } });
  world.despawn(b);
  assertThrows(() => world.get(b, Health), StaleEntityError, "slot 1, generation 1");
});

Deno.test("anything that is not a live handle counts as dead", () => {
  const world = new Registry(), entity = world.spawn(Health);
  const values = [NO_ENTITY, NaN, 1.5, -1, undefined, null, "1", 1n, true, {}, Symbol(), Infinity];
  for (const value of [...values, entity + 2 ** 32, entity - 2 ** 24, 2 ** 24 - 1, 2]) {
    assertDead(world, value as Entity);
  }
  assertEquals(world.inspect(entity), { Health: { hp: 100 } });
});

Deno.test("a slot reused a million times repeats no handle", () => {
  const world = new Registry(), first = world.spawn(Position);
  let previous = first;
  for (let i = 0; i < 1_000_000; i++) {
    world.despawn(previous);
    const next = world.spawn(Position);
    assert(next > previous && !world.isAlive(first) && !world.isAlive(previous));
    previous = next;
  }
  assertEquals(world.stats().slots, 1);
  assert(world.isAlive(JSON.parse(JSON.stringify(previous))));
});

Deno.test("despawn() of the entity that moved leaves the newcomer alive", () => {
  const world = new Registry(), a = world.spawn(Health), b = world.spawn(Health);
  world.despawn(a);
  const c = world.spawn(Health.with({ hp: 3 }));
  world.despawn(b);
  assertEquals([[...world.query(Health)], world.get(c, Health)], [[c], { hp: 3 }]);
});

Deno.test("spawn() refuses entity 2^24, and works again when there is room", () => {
  const world = new Registry();
  assertThrows(() => world.spawnMany(2 ** 24), RangeError, "at most 16777215");
  const entities = world.spawnMany(2 ** 24 - 1);
  assertThrows(() => world.spawn(), RangeError, "at most 16777215");
  assertThrows(() => world.clone(entities[0]), RangeError);
  assertThrows(() => world.commands.spawn(), RangeError);
  assertEquals([world.size, world.query().size], [2 ** 24 - 1, 2 ** 24 - 1]);
  world.despawn(entities[5]);
  assert(world.isAlive(world.spawn()));
});

Deno.test("clear() and shrink() kill handles for good, and keep queries and accessors", () => {
  const world = new Registry(), query = world.query(Health), hp = world.field(Health, "hp");
  const old = world.spawnMany(5000, Health), before = world.stats().bytes;
  world.clear();
  world.shrink();
  assert(world.stats().bytes < before);
  const fresh = world.spawnMany(5001, Health.with({ hp: 2 }));
  assertEquals([...query], [...fresh]);
  assert(fresh.every((entity) => hp.get(entity as Entity) === 2));
  assert([...old].every((entity) => !world.isAlive(entity)));
});
