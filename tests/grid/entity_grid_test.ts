import { assert, assertEquals, assertThrows } from "@std/assert";
import { seeded } from "../../bench/inputs/random.ts";
import {
  component,
  type Entity,
  EntityGrid,
  gridKernel,
  Registry,
  restore,
  snapshot,
  StaleEntityError,
} from "../../mod.ts";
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

Deno.test("delete() of a dead entity gives false, and its body goes all the same", () => {
  const world = new Registry();
  const grid = new EntityGrid(world, Position, { cellSize: 1 });
  const [deleted, left] = world.spawnMany(2, Position);
  const saved = snapshot(world);
  grid.update();
  world.clear();
  assertEquals([grid.has(deleted), grid.delete(deleted)], [false, false]);
  restore(world, saved, [Position]);
  assertEquals([grid.has(deleted), grid.has(left)], [false, true]);
});

Deno.test("every call agrees with has(), through deaths, deletions and rollbacks", () => {
  const random = seeded(4);
  const world = new Registry();
  const all = world.query(Position);
  const grid = new EntityGrid(world, Position, { cellSize: 4 });
  const place = () => Position.with({ x: 1 + random(), y: 1 + random() });
  const known = Array.from({ length: 12 }, () => world.spawn(place()));
  const saved = snapshot(world);
  const run = gridKernel({ p: Position }, {}, (_, __, near) => near.count().ge(0));
  const ones = () => known.map(() => 1);
  const changes: ((entity: Entity) => unknown)[] = [
    (entity) => world.despawn(entity),
    (entity) => world.despawn(entity),
    (entity) => assertEquals(grid.has(entity), grid.delete(entity)),
    (entity) => assertEquals(grid.has(entity), grid.delete(entity)),
    (entity) => world.isAlive(entity) && grid.set(entity),
    () => {
      const entity = world.spawn(place());
      if (!known.includes(entity)) known.push(entity);
    },
    () => grid.update(),
    () => grid.sortRows(),
    () => grid.rebuild({ ids: known, x: ones(), y: ones() }),
    () => restore(world, saved, [Position]),
  ];
  for (let step = 0; step < 400; step++) {
    const entity = known[Math.floor(random() * known.length)];
    changes[Math.floor(random() * changes.length)](entity);
    const held = sorted(known.filter(grid.has, grid));
    const pairs = held.length * (held.length - 1) / 2;
    let visits = 0;
    grid.forEachPair(9, () => visits++);
    grid.forEachPairBetween(all, all, 9, () => visits++);
    assertEquals([grid.size, grid.stats().size], [held.length, held.length]);
    assertEquals([grid.pairs(9).a.length, visits], [Math.abs(pairs), Math.abs(3 * pairs)]);
    const lists = [
      grid.inCell(ORIGIN),
      grid.inBox(ORIGIN, { x: 9, y: 9 }),
      grid.inRadius(ORIGIN, 9),
      grid.nearest(ORIGIN, Infinity),
      run.run(grid, 9),
    ];
    for (const list of lists) assertEquals(sorted(list), held);
    const options = { radius: 3, filter: new Set([entity]) };
    const hits = [
      grid.raycast({ x: -9, y: 0 }, { x: 1, y: 0 }, 20, options),
      grid.sweep({ x: -9, y: 0 }, { x: 20, y: 0 }, options),
    ];
    for (const hit of hits) assertEquals(hit !== undefined, grid.has(entity));
    if (grid.has(entity)) continue;
    for (const other of known) assertEquals(grid.contact(entity, other), undefined);
  }
});

Deno.test("delete() of an entity that is not there changes no order", () => {
  const everyone = gridKernel({ p: Position }, {}, (_, __, near) => near.count().ge(0));
  const [untouched, touched] = [false, true].map((deletes) => {
    const random = seeded(5);
    const world = new Registry();
    const grid = new EntityGrid(world, Position, { cellSize: 1 });
    for (let i = 0; i < 200; i++) world.spawn(Position.with({ x: 9 * random(), y: 9 * random() }));
    const absent = world.spawn(Health);
    grid.update();
    if (deletes) assertEquals(grid.delete(absent), false);
    return [...everyone.run(grid, 2)];
  });
  assertEquals(touched, untouched);
});
