import { assert, assertEquals, assertThrows } from "@std/assert";
import { seeded } from "../../bench/inputs/random.ts";
import { component, type Entity, EntityGrid, Registry, StaleEntityError } from "../../mod.ts";
import { isWithin, onBothPaths, range, type Shape, sphere, vector } from "../spatial/scene.ts";
import { Frozen, Position } from "../support/components.ts";
import { assertSame } from "../support/paths.ts";
import { inNewProcess } from "../support/process.ts";
import { sorted } from "../support/property.ts";

const ORIGIN = { x: 0, y: 0 };
const Round = component("Round", { radius: "f32" });
const Solid = component("Solid", { x: "f32", y: "f64", z: "u8" });
const Bullet = component("Bullet"), Enemy = component("Enemy");

/** Points, spheres, boxes and rounded boxes in many tables. Some are both bullet and enemy. */
function battle(deep = false) {
  const world = new Registry(), random = seeded(3), below = (n: number) => Math.floor(random() * n);
  const [halfX, halfY, halfZ] = (["x", "y", "z"] as const).map((axis) => world.field(Solid, axis));
  const options = { cellSize: 2, radius: world.field(Round, "radius"), halfX, halfY, halfZ };
  const place = () => ({ x: below(320) / 4, y: below(160) / 4, z: deep ? below(20) / 4 : 0 });
  const entities = range(500).map((i) =>
    world.spawn(
      Position.with(place()),
      ...below(2) ? [Round.with({ radius: [0.25, 0.5, 0.5, 5][below(4)] })] : [],
      ...below(3) ? [] : [Solid.with({ x: below(3) / 4, y: below(9) / 4, z: +deep * below(2) })],
      ...i % 9 === 0 ? [Bullet] : [],
      ...i % 2 === 0 ? [Enemy] : [],
    )
  );
  const shapeOf = (entity: Entity): Shape => {
    const at = world.get(entity, Position);
    const half = world.has(entity, Solid) ? world.get(entity, Solid) : { x: 0, y: 0, z: 0 };
    const [min, max] = [-1, 1].map((side) => vector((axis) => at[axis] + side * half[axis]));
    return { min, max, radius: world.has(entity, Round) ? world.get(entity, Round).radius : 0 };
  };
  const grid = new EntityGrid(world, Position, options);
  const [bullets, enemies] = [world.query(Bullet), world.query(Enemy)];
  grid.update();
  return { world, grid, options, entities, bullets, enemies, place, shapeOf };
}

Deno.test("forEachPairBetween() and pairs() agree with brute force, in one order on both paths", () => {
  for (const deep of [false, true]) {
    onBothPaths(() => {
      const { world, grid, entities, bullets, enemies, place, shapeOf } = battle(deep);
      const log: number[] = [],
        all = world.query(Position),
        key = (a: number, b: number) => a * 1e3 + b;
      const changes = [
        () => {},
        (entity: Entity) => world.despawn(entity),
        (entity: Entity) => world.add(entity, Frozen),
        (entity: Entity) => (world.set(entity, Position, place()), grid.set(entity)),
      ];
      changes.forEach((change, n) => {
        entities.filter((_, i) => i % 11 === n).forEach(change);
        const distance = [0, 1.25, 9, 0][n], shapes = new Map([...all].map((e) => [e, shapeOf(e)]));
        const between = (firsts: Entity[], seconds: Entity[]) =>
          firsts.flatMap((a) =>
            seconds.filter((b) => a !== b && isWithin(shapes.get(a)!, shapes.get(b)!, distance))
              .map((b) => key(a, b))
          );
        for (
          const [first, second] of [[bullets, enemies], [enemies, bullets], [bullets, bullets]]
        ) {
          const found: number[] = [];
          grid.forEachPairBetween(first, second, distance, (a, b) => found.push(key(a, b)));
          assertSame(sorted(found), sorted(between([...first], [...second])));
          log.push(...found);
        }
        const { a, b } = grid.pairs(distance);
        const both = Array.from(a, (a, i) => [key(a, b[i]), key(b[i], a)]).flat();
        assertSame(sorted(both), sorted(between([...all], [...all])));
        for (const pair of both) log.push(pair);
      });
      return log;
    });
  }
});

Deno.test("forEachPairBetween() skips a pair of which either has left its query or the grid", () => {
  type Battle = ReturnType<typeof battle>;
  const removals = [
    ({ world }: Battle, entity: Entity) => world.despawn(entity),
    ({ world, grid }: Battle, entity: Entity) => (world.despawn(entity), grid.update()),
    ({ grid }: Battle, entity: Entity) => (grid.delete(entity), grid.inRadius(ORIGIN, 50)),
    ({ world }: Battle, entity: Entity) => [Bullet, Enemy].map((tag) => world.remove(entity, tag)),
  ];
  for (const remove of removals) {
    const scene = battle(), { grid, bullets, enemies } = scene, gone = new Set<Entity>();
    const expected: Entity[] = [], visited: Entity[] = [];
    grid.forEachPairBetween(enemies, bullets, 3, (a, b) => {
      if (!gone.has(a) && !gone.has(b)) gone.add(a).add(b), expected.push(a, b);
    });
    grid.forEachPairBetween(enemies, bullets, 3, (a, b) => {
      for (const entity of [a, b]) visited.push(entity), remove(scene, entity);
    });
    assert(expected.length > 40);
    assertSame(visited, expected);
  }
});

Deno.test("a query is a filter for every search", () => {
  const { world, grid, enemies: filter, shapeOf } = battle(), at = { x: 40, y: 20 };
  for (const entity of grid.nearest(at, 3, { filter })) world.despawn(entity);
  const expected = [...filter].filter((entity) => isWithin(shapeOf(entity), sphere(at), 9));
  assertEquals(sorted(grid.inRadius(at, 9, { filter })), sorted(expected));
  assertEquals(sorted(grid.nearest(at, 999, { filter, maxDistance: 9 })), sorted(expected));
  const matches = (found: Entity[]) => found.filter((entity) => filter.has(entity));
  assertEquals(grid.inBox(ORIGIN, at, { filter }), matches(grid.inBox(ORIGIN, at)));
  const shooter = expected[0], from = world.get(shooter, Position);
  assert(grid.inCell(from, { filter }).includes(shooter));
  world.remove(shooter, Enemy);
  assert(!grid.inCell(from, { filter }).includes(shooter));
  assert(filter.has(grid.raycast(from, { x: 1, y: 0 }, 99, { filter, radius: 1 })!.id));
});

Deno.test("neither a filter nor contact() hears of a dead entity", () => {
  const world = new Registry(), grid = new EntityGrid(world, Position, { cellSize: 1 });
  const [dead, live] = world.spawnMany(2, Position), asked = new Set<Entity>();
  grid.update();
  assertEquals(grid.contact(dead, live)?.depth, 0);
  world.despawn(dead);
  const filter = (entity: Entity) => asked.add(entity).has(entity);
  grid.inRadius(ORIGIN, 1, { filter });
  grid.nearest(ORIGIN, 2, { filter });
  grid.raycast(ORIGIN, { x: 1, y: 0 }, 1, { filter });
  assertEquals([[...asked], grid.contact(dead, live)], [[live], undefined]);
});

Deno.test("no search yields an entity that its filter has despawned before its turn", () => {
  for (const search of ["inRadius", "nearest"] as const) {
    const world = new Registry(), grid = new EntityGrid(world, Position, { cellSize: 1 });
    const all = world.spawnMany(5, Position);
    grid.update();
    const filter = (kept: Entity) => {
      for (const entity of all) if (entity !== kept) world.despawn(entity);
      grid.update();
      return true;
    };
    assertEquals(grid[search](ORIGIN, 5, { filter }), [...world.query(Position)]);
    assertEquals(world.size, 1);
  }
});

Deno.test("the order after update() does not depend on the grid's past", () => {
  onBothPaths(() => {
    const { world, grid, options, entities, bullets, enemies, place } = battle();
    for (const entity of entities) grid.set(entity, { x: 1e4 * place().x, y: 0, z: 5 }, 70);
    for (let i = 0; i < 50; i++) grid.nearest({ x: -1e7, y: 1e7 }, 1);
    grid.pairs(900);
    for (const entity of entities.slice(300)) world.despawn(entity);
    const [used, fresh] = [grid, new EntityGrid(world, Position, options)].map((grid) => {
      grid.update();
      for (const entity of entities.slice(0, 30)) grid.set(entity, { x: entity, y: 3 });
      const log: number[] = grid.inRadius({ x: 40, y: 20 }, 30);
      grid.forEachPairBetween(bullets, enemies, 2, (a, b) => log.push(a, b));
      grid.forEachPair(5, (a, b) => log.push(a, b));
      return log;
    });
    assertSame(used, fresh);
    return used;
  });
});

Deno.test("an entity outside the grid's query is found after no set(), setBox() or rebuild()", () => {
  const world = new Registry(), query = world.query({ all: [Position], none: [Frozen] });
  const grid = new EntityGrid(world, Position, { cellSize: 1, query });
  const routes = [
    (entity: Entity) => grid.set(entity),
    (entity: Entity) => grid.set(entity, ORIGIN, 1),
    (entity: Entity) => grid.setBox(entity, ORIGIN, ORIGIN),
    (entity: Entity) => grid.rebuild({ ids: [entity], x: [0], y: [0] }),
  ];
  for (
    const leave of [(e: Entity) => world.add(e, Frozen), (e: Entity) => world.remove(e, Position)]
  ) {
    for (const index of routes) {
      const entity = world.spawn(Position);
      index(entity);
      assertEquals(grid.inCell(ORIGIN), [entity]);
      leave(entity);
      index(entity);
      assertEquals([grid.inCell(ORIGIN), grid.size, grid.has(entity)], [[], 0, false]);
      world.despawn(entity);
      assertThrows(() => grid.set(entity), StaleEntityError, "Cannot index");
    }
  }
});

Deno.test("memory follows the living where entities are set and despawned with no update()", async () => {
  const { growth, pairs } = await inNewProcess(({ component, EntityGrid, Registry }) => {
    const Place = component("Place", { x: "f32", y: "f32" }), world = new Registry();
    const grid = new EntityGrid(world, Place, { cellSize: 1 }), alive = world.spawnMany(50, Place);
    const churn = (count: number) => {
      for (let i = 0; i < count; i++) {
        world.despawn(alive[i % 50]);
        grid.set(alive[i % 50] = world.spawn(Place));
      }
      (globalThis as unknown as { gc(): void }).gc();
      (globalThis as unknown as { gc(): void }).gc();
      const { heapUsed, external } = Deno.memoryUsage();
      return heapUsed + external;
    };
    return { growth: -churn(5000) + churn(100_000), pairs: grid.pairs(0).a.length };
  });
  assert(growth < 1e6, `${growth} bytes`);
  assertEquals(pairs, 50 * 49 / 2);
});

Deno.test("a bad size, distance or query is refused, with the grid unchanged", () => {
  const { world, grid, bullets, enemies } = battle(), before = grid.inRadius(ORIGIN, Infinity);
  const entity = world.spawn(Position, Solid), stranger = new Registry().query(Enemy);
  for (const y of [-1, NaN, Infinity]) {
    world.set(entity, Solid, { y });
    const text = `expected a finite halfY of 0 or more, got ${y}`;
    assertThrows(() => grid.update(), RangeError, `update the grid with id ${entity}: ${text}`);
    assertThrows(() => grid.set(entity), RangeError, `Cannot set a body: ${text}`);
  }
  assertThrows(() => grid.setBox(entity, { x: 1, y: 0 }, ORIGIN), RangeError, "min <= max");
  const between = (...given: unknown[]) => () =>
    grid.forEachPairBetween(...given as Parameters<typeof grid.forEachPairBetween>);
  const visit = () => assert(false, "a pair was visited");
  assertThrows(between(stranger, enemies, 1, visit), TypeError, "the same registry");
  assertThrows(between(bullets, stranger, 1, visit), TypeError, "the same registry");
  assertThrows(between(Bullet, enemies, 1, visit), TypeError, "Cannot forEachPairBetween");
  assertThrows(between(bullets, enemies, -1, visit), RangeError, "a distance of 0 or more, got -1");
  assertThrows(between(bullets, enemies, 1), TypeError, "expected a function, got undefined");
  assertEquals(grid.inRadius(ORIGIN, Infinity), before);
});

Deno.test("a query of another registry is refused as a filter", () => {
  const { grid } = battle(), filter = new Registry().query(Enemy), out = grid.nearest(ORIGIN, 1);
  const searches = [
    () => grid.inRadius(ORIGIN, 9, { filter, out }),
    () => grid.nearest(ORIGIN, 9, { filter, out }),
    () => grid.raycast(ORIGIN, { x: 1, y: 1 }, 9, { filter }),
  ];
  for (const search of searches) assertThrows(search, TypeError, "the same registry");
  assertEquals(out, grid.nearest(ORIGIN, 1));
});

Deno.test("forEachPairBetween() visits the pairs of the start whatever its visitor moves, few or many", () => {
  const Spot = component("Spot", { x: "f32", y: "f32" }), Few = component("Few");
  for (const distance of [1, 400]) {
    const [plain, moving] = [false, true].map((moves) => {
      const world = new Registry(),
        grid = new EntityGrid(world, Spot, { cellSize: 2 }),
        seen: number[][] = [];
      const all = Array.from(
        { length: 300 },
        (_, x) => world.spawn(Spot.with({ x }), ...x % 30 ? [] : [Few]),
      );
      grid.update();
      grid.forEachPairBetween(world.query(Few), world.query(Spot), distance, (a, b) => {
        if (seen.push([a, b]) === 1) grid.delete(all[31]);
        if (moves && b !== all[31]) grid.set(b, { x: -999, y: seen.length });
      });
      return seen;
    });
    assertEquals([moving, plain.length], [plain, distance === 1 ? 18 : 2980]);
  }
});
