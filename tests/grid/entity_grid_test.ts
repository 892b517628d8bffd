import { assert, assertEquals, assertThrows } from "@std/assert";
import { component, EntityGrid, Registry, restore, snapshot, StaleEntityError } from "../../mod.ts";
import { Frozen, Health, Position } from "../support/components.ts";
import { sorted } from "../support/property.ts";

const ORIGIN = { x: 0, y: 0 };
const Size = component("Size", { radius: "u8" });

Deno.test("update() reads every table, in 3D and from integer fields in 2D", () => {
  const Tile = component("Tile", { y: "i16", x: "i32" }), world = new Registry();
  const a = world.spawn(Position.with({ z: 3 }), Tile.with({ x: -5, y: 2 }));
  const b = world.spawn(Position.with({ x: 1 }), Frozen);
  const solid = new EntityGrid(world, Position, { cellSize: 2 });
  const flat = new EntityGrid(world, Tile, { cellSize: 1 });
  assertEquals(solid.size, 0);
  for (const grid of [solid, flat]) grid.update();
  assertEquals([solid.inRadius(ORIGIN, 2), solid.nearest(ORIGIN, 5)], [[b], [b, a]]);
  assertEquals(flat.inCell({ x: -4.5, y: 2.5 }), [a]);
});

Deno.test("the query and radius options choose and size the bodies", () => {
  const world = new Registry(), query = world.query({ none: [Frozen] });
  const grid = new EntityGrid(world, Position, {
    cellSize: 1,
    query,
    radius: world.field(Size, "radius"),
  });
  const big = world.spawn(Position.with({ x: 100 }), Size.with({ radius: 99 }));
  const point = world.spawn(Position);
  world.spawn(Position, Frozen);
  world.spawn(Health);
  grid.update();
  assertEquals([grid.size, sorted(grid.inRadius(ORIGIN, 1))], [2, [big, point]]);
});

Deno.test("no read yields a dead entity, even after its slot is reused", () => {
  const world = new Registry(), grid = new EntityGrid(world, Position, { cellSize: 4 });
  const [dead, live] = [1, 2].map((x) => world.spawn(Position.with({ x })));
  grid.update();
  world.despawn(dead);
  world.spawn(Position);
  const box = grid.inBox(ORIGIN, { x: 9, y: 9 }), near = grid.nearest(ORIGIN, 1);
  for (const found of [grid.inCell(ORIGIN), box, grid.inRadius(ORIGIN, 9), near]) {
    assertEquals(found, [live]);
  }
  assertEquals(grid.raycast(ORIGIN, { x: 1, y: 0 }, 9), { id: live, distance: 2 });
  assertEquals([grid.size, grid.has(dead), grid.has(live)], [1, false, true]);
});

Deno.test("forEachPair() skips entities that its callback has despawned", () => {
  const world = new Registry(), grid = new EntityGrid(world, Position, { cellSize: 1 });
  world.spawnMany(101, Position);
  grid.update();
  grid.forEachPair(1, (a, b) => {
    assertEquals(grid.inCell(ORIGIN).length, world.size);
    assert(world.despawn(a) && world.despawn(b));
  });
  assertEquals(world.size, 1);
});

Deno.test("set() and delete() change one entity between updates", () => {
  const world = new Registry(), radius = world.field(Size, "radius");
  const grid = new EntityGrid(world, Position, { cellSize: 1, radius });
  const [a, b] = world.spawnMany(2, Position, Size.with({ radius: 2 }));
  grid.update();
  world.set(a, Position, { x: 10 });
  grid.set(a);
  assertEquals(grid.inRadius({ x: 8, y: 0 }, 0), [a]);
  grid.set(a, { x: 0, y: 20 }, 0);
  assert(grid.delete(b));
  assertEquals([grid.size, grid.inCell({ x: 0, y: 20 })], [1, [a]]);
  world.despawn(a);
  assertThrows(() => grid.set(a, ORIGIN), StaleEntityError);
});

Deno.test("a position that is not finite names its entity and changes nothing", () => {
  const world = new Registry(), grid = new EntityGrid(world, Position, { cellSize: 1 });
  const entity = world.spawn(Position);
  grid.update();
  world.set(entity, Position, { y: NaN });
  assertThrows(() => grid.update(), RangeError, `with id ${entity}`);
  assertEquals(grid.inCell(ORIGIN), [entity]);
});

Deno.test("EntityGrid refuses options that it cannot use", () => {
  const world = new Registry();
  const create = (options: object) => () =>
    new EntityGrid(world, Position, { cellSize: 1, ...options });
  assertThrows(create({ query: new Registry().query() }), TypeError, "the same registry");
  assertThrows(create({ radius: 2 }), TypeError, "world.field");
  assertThrows(create({ size: 2 }), TypeError, "one of cellSize, query, radius");
});

Deno.test("a grid yields no entity that has died since update(), by any route", () => {
  const world = new Registry(), empty = snapshot(world);
  const grid = new EntityGrid(world, Position, { cellSize: 1 }), all = world.query(Position);
  const routes = [
    () => world.despawn(all.first()!),
    () => all.despawnAll(),
    () => world.clear(),
    () => restore(world, empty, []),
  ];
  for (const kill of routes) {
    const entity = world.spawn(Position);
    grid.update();
    assertEquals(grid.inRadius(ORIGIN, 1), [entity]);
    kill();
    assertEquals(grid.inRadius(ORIGIN, 1), []);
    grid.update();
    grid.rebuild({ ids: [entity], x: [0], y: [0] });
    assertEquals(grid.inRadius(ORIGIN, 1), []);
  }
});
