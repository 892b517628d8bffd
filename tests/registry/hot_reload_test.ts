import { assertEquals, assertThrows } from "@std/assert";
import { component, EntityGrid, kernel, Registry, relation, restore, snapshot } from "../../mod.ts";

const define = (sparse: boolean) => component("Spot", { x: "f32", y: "f32" }, { sparse });

Deno.test("every call that misses a component defined again says so, and what to do", () => {
  for (const sparse of [false, true]) {
    const Old = define(sparse), New = define(sparse), world = new Registry();
    const hero = world.spawn(Old), query = world.query(Old);
    const calls = [
      () => world.get(hero, New),
      () => world.set(hero, New, { x: 1 }),
      () => world.field(New, "x").get(hero),
      () => world.field(New, "x").set(hero, 1),
      () => query.each([New], () => {}),
      () => world.query({ any: [Old] }).each([New], () => {}),
      () => query.forEachTable((table) => table.get(New)),
      () => query.sortBy(New, "x"),
      () => kernel({ spot: New }, {}, ({ spot }) => spot.x.gt(0)).run(query),
      () => new EntityGrid(world, New, { cellSize: 1 }).set(hero),
    ];
    for (const call of calls) {
      assertThrows(
        call,
        Error,
        "another definition is named Spot too, as after a hot reload; define it once",
      );
    }
  }
});

Deno.test("so does setLink() with a relation defined again", () => {
  const [Old, New] = [0, 1].map(() => relation("Owes", { gold: "u8" }));
  const world = new Registry(), [a, b] = world.spawnMany(2);
  world.link(a, Old, b);
  assertThrows(
    () => world.setLink(a, New, b, { gold: 1 }),
    Error,
    "another definition is named Owes",
  );
});

Deno.test("snapshot and restore carry a world over to new definitions, as the message advises", () => {
  for (const sparse of [false, true]) {
    const Old = define(sparse), New = define(sparse), world = new Registry();
    const hero = world.spawn(Old.with({ x: 1 }));
    world.resource(Old).y = 2;
    const bytes = snapshot(world);
    restore(world, bytes, [New]);
    assertEquals([world.get(hero, New).x, world.resource(New).y, world.has(hero, Old)], [
      1,
      2,
      false,
    ]);
    assertEquals(snapshot(world), bytes);
  }
});

Deno.test("snapshot() of a world that holds both definitions names the hot reload", () => {
  const world = new Registry();
  world.spawn(define(false));
  world.spawn(define(false));
  assertThrows(() => snapshot(world), Error, "after a hot reload");
});
