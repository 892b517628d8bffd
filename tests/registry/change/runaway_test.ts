import { assert, assertEquals, assertThrows } from "@std/assert";
import { ChildOf, type Entity, Registry, relation } from "../../../mod.ts";
import { Burning, Frozen, Health, Poison } from "../../support/components.ts";

const Likes = relation("Likes", { n: "i32" });

/** Each subscribes hooks that set each other off, and returns the call that starts them. */
const LOOPS: Record<string, (world: Registry, a: Entity, b: Entity) => () => void> = {
  "add a value again"(world, a) {
    const again = Health.with({ hp: 1 });
    world.onSet(Health, (entity) => world.commands.add(entity, again));
    return () => world.set(a, Health, { hp: 2 });
  },
  "toggle a sparse tag as it enters and leaves"(world, a) {
    world.query(Burning).onEnter((entity) => world.commands.remove(entity, Burning));
    world.query(Burning).onExit((entity) => world.commands.add(entity, Burning));
    return () => world.add(a, Burning);
  },
  "spawn two for each that they despawn"(world) {
    world.onAdd(Frozen, (entity) => {
      world.commands.despawn(entity);
      for (let i = 0; i < 2; i++) world.commands.spawn(Frozen);
    });
    return () => world.spawn(Frozen);
  },
  "link and unlink"(world, a, b) {
    world.onLink(Likes, (source, target) => world.commands.unlink(source, Likes, target));
    world.onUnlink(Likes, (source, target) => world.commands.link(source, Likes, target));
    return () => world.link(a, Likes, b);
  },
};

for (const [name, prepare] of Object.entries(LOOPS)) {
  Deno.test(`hooks that ${name} end in a RangeError and a usable world`, () => {
    const world = new Registry(), start = prepare(world, world.spawn(Health), world.spawn());
    assertThrows(start, RangeError, "look for a hook whose command sets it off again");
    const size = world.query().size;
    assert(world.isAlive(world.commands.spawn(Poison)));
    assertEquals([world.size, world.query().size], [size + 1, size + 1]);
  });
}

Deno.test("onSet hooks that each write twice more end in a RangeError", () => {
  const world = new Registry(), a = world.spawn(Poison), b = world.spawn();
  world.link(a, Likes, b);
  const writes = [
    () => world.set(a, Poison, { dose: 1 }),
    () => world.setLink(a, Likes, b, { n: 1 }),
  ];
  for (const [i, term] of [Poison, Likes].entries()) {
    world.onSet(term, () => {
      try {
        writes[i]();
      } finally {
        writes[i]();
      }
    });
    assertThrows(writes[i], RangeError, `Cannot run onSet(${term.name})`);
  }
  assert(world.despawn(a));
});

Deno.test("a long chain of commands that ends is applied whole", () => {
  const world = new Registry(), hero = world.spawn(Health), hp = world.field(Health, "hp");
  world.onSet(Health, (entity) => {
    if (hp.get(entity) < 200_000) {
      world.commands.add(entity, Health.with({ hp: hp.get(entity) + 1 }));
    }
  });
  world.set(hero, Health, { hp: 0 });
  assertEquals(hp.get(hero), 200_000);
});

Deno.test("a child whose link waits behind its parent's despawn dies too, as in the other order", () => {
  for (const despawnFirst of [true, false]) {
    const world = new Registry(), ship = world.spawn(Health), { commands } = world;
    let fan = ship;
    world.query(Health).each([], () => {
      if (despawnFirst) commands.despawn(ship);
      commands.link(commands.spawn(), ChildOf, ship);
      commands.link(fan = commands.spawn(), Likes, ship);
      if (!despawnFirst) commands.despawn(ship);
    });
    commands.link(fan, ChildOf, ship);
    assertEquals([...world.query()], [fan]);
  }
});
