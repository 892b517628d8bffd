import { assert, assertEquals, assertThrows } from "@std/assert";
import { assertSpyCalls, spy } from "@std/testing/mock";
import { ChildOf, type Entity, load, Registry, restore, snapshot } from "../../../mod.ts";
import { Frozen, Health, Position } from "../../support/components.ts";

Deno.test("hooks fire once on every route, with the values readable", () => {
  const world = new Registry(), log: string[] = [], all = world.query();
  for (const kind of ["onAdd", "onSet", "onRemove"] as const) {
    world[kind](Health, (entity) => log.push(`${kind} ${world.get(entity, Health).hp}`));
  }
  const fires = (call: () => unknown, ...expected: string[]) => {
    call();
    assertEquals(log.splice(0), expected, `${call}`);
  };
  const hp = (hp: number) => Health.with({ hp }), entity = world.spawn(Position);
  fires(() => world.add(entity, hp(1)), "onAdd 1");
  fires(() => world.add(entity, Health));
  fires(() => world.add(entity, Frozen));
  fires(() => world.add(entity, hp(2)), "onSet 2");
  fires(() => world.set(entity, Health, { hp: 3 }), "onSet 3");
  fires(() => world.field(Health, "hp").set(entity, 4));
  const saved = snapshot(world);
  fires(() => restore(world, saved, [Health, Frozen, Position]));
  fires(() => world.despawn(world.clone(entity)), "onAdd 4", "onRemove 4");
  fires(() => world.remove(world.spawn(hp(9), Frozen, hp(5)), Health), "onAdd 5", "onRemove 5");
  fires(() => all.addToAll(hp(6)), "onAdd 6", "onSet 6");
  fires(() => restore(world, saved, [Health, Frozen, Position]), "onRemove 6", "onSet 4");
  fires(() => load(world, saved, [Health, Frozen, Position]), "onAdd 4");
  fires(() => all.removeFromAll(Health), "onRemove 4", "onRemove 4");
  fires(() => world.link(world.commands.spawn(hp(7)), ChildOf, entity), "onAdd 7");
  fires(() => world.despawn(entity), "onRemove 7");
  fires(() => world.spawnMany(2, hp(8)), "onAdd 8", "onAdd 8");
  fires(() => world.clear(), "onRemove 8", "onRemove 8");
  fires(() => restore(world, saved, [Health, Frozen, Position]), "onAdd 4");
});

Deno.test("an onRemove hook that queues another removal fires once, and both go", () => {
  const world = new Registry(), entity = world.spawn(Health, Frozen);
  const hook = spy((entity: Entity) => {
    assertThrows(() => world.remove(entity, Frozen), Error, "world.commands.remove");
    world.commands.remove(entity, Frozen);
    return world.get(entity, Health).hp;
  });
  world.onRemove(Health, hook);
  world.remove(entity, Health);
  assertSpyCalls(hook, 1);
  assertEquals([hook.calls[0].returned, world.inspect(entity)], [100, {}]);
});

Deno.test("a hook that throws lets the operation, other hooks and commands finish", () => {
  const world = new Registry(), later = spy();
  for (const kind of ["onAdd", "onSet", "onRemove"] as const) {
    world[kind](Health, () => {
      world.commands.spawn(Frozen);
      throw new Error(kind);
    });
    world[kind](Health, later);
  }
  assertThrows(() => world.spawnMany(3, Health), Error, "onAdd");
  world.query(Health).forEachTable((table) => {
    assertThrows(() => world.set(table.entities[0], Health, { hp: 1 }), Error, "onSet");
  });
  assertThrows(() => world.despawn(world.query(Health).first()!), Error, "onRemove");
  assertThrows(() => world.query(Health).despawnAll(), Error, "onRemove");
  assertSpyCalls(later, 7);
  assertEquals([world.size, world.query(Frozen).despawnAll()], [7, 7]);
});

Deno.test("unsubscribing takes effect at once, even inside a hook, and twice does no harm", () => {
  const world = new Registry(), [dropped, kept] = [spy(), spy()];
  world.onAdd(Health, () => stop());
  const stop = world.onAdd(Health, dropped);
  world.onAdd(Health, kept);
  for (let i = 0; i < 4; i++) world.spawn(Health);
  assertEquals([dropped.calls.length, kept.calls.length], [0, 4]);
});

Deno.test("a chain of 100,000 commands from hooks needs no stack", () => {
  const world = new Registry();
  world.onAdd(Health, () => world.size < 100_000 && world.commands.spawn(Health));
  world.spawn(Health);
  assertEquals(world.size, 100_000);
});

Deno.test("an entity that a hook spawns during restore() takes no restored handle", () => {
  const world = new Registry(), [a, b] = world.spawnMany(2, Position), saved = snapshot(world);
  world.despawn(a);
  world.spawn(Health);
  world.despawn(b);
  world.onRemove(Health, () => {
    assertEquals(world.size, 1);
    world.commands.spawn(Frozen);
  });
  restore(world, saved, [Position]);
  assert(world.has(a, Position) && world.has(b, Position));
  assertEquals([world.size, world.query(Frozen).size], [3, 1]);
});

Deno.test("hooks that set each other off without end get an error, and the registry goes on", () => {
  const world = new Registry(), entity = world.spawn(Health);
  const stops = [1, 2].map((hp) => world.onSet(Health, () => world.set(entity, Health, { hp })));
  assertThrows(() => world.set(entity, Health, { hp: 9 }), RangeError, "onSet(Health)");
  for (const stop of stops) stop();
  const removed: number[] = [];
  world.onRemove(Health, (entity) => removed.push(entity));
  world.despawn(entity);
  assertEquals(removed, [entity]);
});
