import { assertEquals } from "@std/assert";
import {
  ChildOf,
  component,
  type Entity,
  load,
  Registry,
  relation,
  snapshot,
} from "../../../mod.ts";

const A = component("A"), Likes = relation("Likes"), Skip = component("Skip", {}, { sparse: true });

Deno.test("the hooks of a bulk call see the same, whichever path it takes", () => {
  for (const sparse of [false, true]) {
    for (const idle of [false, true]) {
      for (const none of [[], [Skip]]) {
        const B = component("B", {}, { sparse }), world = new Registry(), log: string[] = [];
        const [a, b] = world.spawnMany(2, A), all = world.query({ all: [A], none });
        if (idle) world.query(B).onEnter(() => {});
        const note = (kind: string) => (entity: Entity) =>
          log.push(`${kind} ${entity} ${world.query(B).size}`);
        world.onAdd(B, note("add"));
        world.onRemove(B, note("remove"));
        world.query({ none: [B] }).onExit(note("exit"));
        world.query({ none: [B] }).onEnter(note("enter"));
        all.addToAll(B);
        assertEquals(all.removeFromAll(B), 2);
        const each = (kind: string, size: number) => [a, b].map((e) => `${kind} ${e} ${size}`);
        assertEquals(log, [
          ...each("exit", 0),
          ...each("add", 2),
          ...each("remove", 2),
          ...each("enter", 0),
        ]);
      }
    }
  }
});

Deno.test("the hooks of queries fire in the order of their subscription, whatever came and went", () => {
  const B = component("B"), world = new Registry(), log: string[] = [];
  const stop = world.query(B).onExit(() => {});
  world.query(B).onEnter(() => {});
  world.query(A).onEnter(() => log.push("first A"));
  world.query(B).onEnter(() => log.push("B"));
  world.query(A).onEnter(() => log.push("second A"));
  stop();
  world.spawn(A, B);
  load(world, snapshot(world), [A, B]);
  assertEquals(log, ["first A", "B", "second A", "first A", "B", "second A"]);
});

Deno.test("despawnAll() with links keeps the released order of hooks and of freed handles", () => {
  for (const idle of [false, true]) {
    const world = new Registry(), [a, b, c, d, e] = world.spawnMany(5, A), log: Entity[] = [];
    const fan = world.spawn(), child = world.spawn(Skip);
    world.link(fan, Likes, b);
    world.link(child, ChildOf, d);
    if (idle) world.query().onExit(() => {});
    for (const term of [A, Skip]) world.onRemove(term, (entity) => log.push(entity));
    assertEquals([world.query(A).despawnAll(), log], [5, [e, child, d, c, b, a]]);
    assertEquals(
      [...world.spawnMany(6)],
      log.toReversed().map((entity) => entity + 2 ** 24 as Entity),
    );
    assertEquals(world.inspect(fan), {});
  }
});

Deno.test("tables of namesakes keep their order, however many passes have met them empty", () => {
  const [First, Second] = [component("Same"), component("Same")];
  const orders = [0, 5000].map((passes) => {
    const world = new Registry(), query = world.query(A);
    world.despawn(world.spawn(A, First));
    world.spawn(A, Second);
    for (let i = 0; i < passes; i++) query.forEachTable(() => {});
    world.spawn(A, First);
    return [...query].map((entity) => world.has(entity, First));
  });
  assertEquals(orders, [[true, false], [true, false]]);
});
