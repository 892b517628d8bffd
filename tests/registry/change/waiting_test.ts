import { assertEquals, assertThrows } from "@std/assert";
import {
  ChildOf,
  component,
  type Entity,
  EntityGrid,
  prefab,
  Registry,
  relation,
  StaleEntityError,
} from "../../../mod.ts";

const Position = component("Position", { x: "f32", y: "f32" });
const Health = component("Health", { hp: "f32" });
const Burning = component("Burning", { hp: "f32" }, { sparse: true });
const Owes = relation("Owes", { gold: "u32" });

const waitsFor = (command: string) =>
  `it waits for its command, world.commands.${command}, which applies when the table pass or ` +
  "hook ends; use it after that, or give its values through world.commands";

Deno.test("each call that refuses an entity which commands.spawn has returned says that it waits", () => {
  const world = new Registry();
  const grid = new EntityGrid(world, Position, { cellSize: 1 });
  const origin = { x: 0, y: 0 };
  world.spawn(Position);
  // One newborn takes a slot that has been used, and one a fresh slot.
  world.despawn(world.spawn());
  const born: Entity[] = [];
  world.query(Position).each([], (old) => {
    born.push(world.commands.spawn(Health), world.commands.spawn(Health));
    for (const entity of born) {
      const calls = [
        () => world.set(entity, Health, { hp: 1 }),
        () => world.get(entity, Health),
        () => world.field(Health, "hp").get(entity),
        () => world.field(Health, "hp").set(entity, 1),
        () => world.field(Burning, "hp").set(entity, 1),
        () => world.inspect(entity),
        () => world.target(entity, ChildOf),
        () => world.targets(entity, ChildOf),
        () => world.sources(entity, ChildOf),
        () => world.hierarchy(ChildOf, entity),
        () => world.setLink(entity, Owes, old, { gold: 1 }),
        () => world.setLink(old, Owes, entity, { gold: 1 }),
        () => grid.set(entity, origin),
        () => grid.setBox(entity, origin, origin),
      ];
      for (const call of calls) {
        const error = assertThrows(call, StaleEntityError, `not alive yet; ${waitsFor("spawn")}`);
        assertEquals(error.entity, entity);
      }
      world.commands.add(entity, Health.with({ hp: 7 }));
    }
  });
  assertEquals(born.map((entity) => world.get(entity, Health).hp), [7, 7]);
});

Deno.test("a dead or made-up handle is not said to wait, even in the slot of one that does", () => {
  const world = new Registry();
  world.spawn(Position);
  const [vacant, dead] = [world.spawn(), world.spawn()];
  [vacant, dead].forEach(world.despawn, world);
  const get = (entity: number) => () => world.get(entity as Entity, Health);
  let born = 0;
  world.query(Position).each([], () => {
    born = world.commands.spawn(Health);
    assertEquals(born, dead + 2 ** 24);
    for (const entity of [vacant, dead, born + 2 ** 24, 9, 1e6]) {
      assertThrows(get(entity), StaleEntityError, "is not alive; check world.isAlive first");
    }
    assertThrows(get(vacant - 2 ** 24), StaleEntityError, "expected an entity");
    world.commands.despawn(born as Entity);
  });
  assertThrows(get(born), StaleEntityError, "is not alive; check world.isAlive first");
});

Deno.test("a component that a command will add is said to wait, and no other is", () => {
  for (const [Added, Other] of [[Health, Burning], [Burning, Health]]) {
    for (const part of [Added, Added.with({ hp: 1 }), prefab(Position, Added)]) {
      const world = new Registry();
      const bystander = world.spawn();
      const entity = world.spawn(Position);
      const hp = world.field(Added, "hp");
      world.query(Position).each([], () => {
        world.commands.add(entity, part);
        world.commands.remove(entity, Other);
        assertThrows(() => world.set(entity, Added, { hp: 2 }), Error, waitsFor("add"));
        assertThrows(() => world.get(entity, Added), Error, waitsFor("add"));
        assertThrows(() => hp.set(entity, 2), Error, waitsFor("add"));
        assertThrows(() => world.get(entity, Other), Error, "add it, or check world.has first");
        assertThrows(() => hp.get(bystander), Error, "add it, or check world.has first");
      });
      world.remove(entity, Added);
      assertThrows(() => hp.get(entity), Error, "add it, or check world.has first");
    }
  }
});

Deno.test("a link that a command will make is said to wait, and no other is", () => {
  const world = new Registry();
  const [lender, bystander] = world.spawnMany(2);
  const debtor = world.spawn(Position);
  const owe = (target: Entity) => () => world.setLink(debtor, Owes, target, { gold: 1 });
  world.query(Position).each([], () => {
    world.commands.link(debtor, Owes, lender, { gold: 5 });
    world.commands.link(debtor, ChildOf, bystander);
    assertThrows(owe(lender), Error, waitsFor("link"));
    assertThrows(owe(bystander), Error, "link them first");
  });
  assertEquals(world.getLink(debtor, Owes, lender), { gold: 5 });
});

Deno.test("a hook that a command fires is told of the commands that are behind it", () => {
  const world = new Registry();
  const entity = world.spawn(Position);
  let born = entity;
  let heard = 0;
  world.onAdd(Burning, () => {
    assertThrows(() => world.get(entity, Health), Error, waitsFor("add"));
    assertThrows(() => world.get(born, Health), StaleEntityError, waitsFor("spawn"));
    heard++;
  });
  world.query(Position).each([], () => {
    world.commands.add(entity, Burning);
    world.commands.add(entity, Health);
    born = world.commands.spawn(Health);
  });
  assertEquals(heard, 1);
});
