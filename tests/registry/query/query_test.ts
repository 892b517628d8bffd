import { assert, assertEquals, assertStrictEquals, assertThrows } from "@std/assert";
import { assertSpyCalls, spy } from "@std/testing/mock";
import { component, type Entity, Registry, type Table } from "../../../mod.ts";
import { Everything, Frozen, Health, Label, Position, Velocity } from "../../support/components.ts";
import { inNewProcess } from "../../support/process.ts";
import { sorted } from "../../support/property.ts";

Deno.test("equal terms give the same query", () => {
  const world = new Registry(), query = world.query(Position, Health);
  assertStrictEquals(world.query({ all: [Health, Position, Health], none: [] }), query);
  assert(world.query({ any: [Position, Health] }) !== query);
});

Deno.test("query() refuses terms that it does not know", () => {
  const query = (...terms: unknown[]) => () => new Registry().query(...terms as []);
  assertThrows(query({ not: [Frozen] }), TypeError, 'one of all, any, none, got "not"');
  assertThrows(query({ all: Frozen }), TypeError, "an array of components");
  assertThrows(query([Frozen]), TypeError, "a relation, got an array");
  assertThrows(query(undefined), TypeError, "got undefined");
});

Deno.test("a query follows the component that it excludes", () => {
  const world = new Registry(), query = world.query({ all: [Position], none: [Frozen] });
  const entity = world.spawn(Position),
    state = () => [query.size, query.has(entity), query.first()];
  assertEquals(state(), [1, true, entity]);
  world.add(entity, Frozen);
  assertEquals(state(), [0, false, undefined]);
  world.remove(entity, Frozen);
  assertEquals(state(), [1, true, entity]);
});

Deno.test("queries are right with 300 component types", () => {
  const all = Array.from({ length: 300 }, (_, i) => component(`C${i}`, { n: "u16" }));
  const world = new Registry(), full = world.spawn(...all);
  const entities = all.map((C, n) => world.spawn(C.with({ n }), all[(n + 32) % 300]));
  all.forEach((C, n) => {
    assertEquals(sorted(world.query(C)), sorted([full, entities[n], entities[(n + 268) % 300]]));
    assertEquals(world.query({ none: [C] }).size, 298);
    assertEquals(world.get(entities[n], C), { n });
  });
});

Deno.test("forEachTable() gives columns of exactly the table's length, and skips empty tables", () => {
  const world = new Registry(), query = world.query(Everything);
  world.despawn(world.spawn(Everything, Frozen));
  for (const length of [3, 6, 9]) {
    world.spawnMany(3, Everything);
    const visit = spy((table: Table) => {
      const columns = [table, table.entities, ...Object.values(table.get(Everything))];
      assertEquals(columns.map((column) => column.length), new Array(13).fill(length));
      assertEquals([table.has(Everything), table.has(Frozen)], [true, false]);
      assertThrows(() => table.get(Health), Error, "Health: this table lacks it");
    });
    query.forEachTable(visit);
    assertSpyCalls(visit, 1);
  }
});

Deno.test("a column kept past its pass never reaches another table's rows", () => {
  const world = new Registry(), kept: Float32Array[] = [];
  for (let round = 0; round < 4; round++) {
    world.spawnMany(5000 << round, Position);
    world.query({ all: [Position], none: [Frozen] }).forEachTable((table) => {
      kept.push(table.get(Position).x);
    });
    world.query(Position).addToAll(Frozen);
    if (round % 2) world.shrink();
  }
  for (const column of kept) column.fill(7);
  world.query(Frozen).forEachTable((table) => {
    assert(Object.values(table.get(Position)).every((column) => column.every((v) => v === 0)));
  });
});

const LOOPS = {
  "for-of": (world: Registry, visit: (entity: Entity) => void) => {
    for (const entity of world.query(Health)) visit(entity);
  },
  "forEach()": (world: Registry, visit: (entity: Entity) => void) =>
    world.query(Health).forEach(visit),
};

for (const [name, loop] of Object.entries(LOOPS)) {
  Deno.test(`${name} visits each survivor once, whatever changes inside`, () => {
    const world = new Registry(), all = [...world.spawnMany(8, Health)], seen: Entity[] = [];
    loop(world, (entity) => {
      seen.push(entity);
      world.set(entity, Health, { hp: 1 });
      if (entity === all[0]) [all[0], all[7], all[2]].forEach((e) => world.despawn(e));
      if (entity === all[1]) world.remove(all[3], Health);
      if (entity === all[4]) [all[1], all[5]].forEach((e) => world.add(e, Frozen));
      world.spawn(Health);
    });
    assertEquals(seen, [all[0], all[1], all[4], all[5], all[6]]);
    assert(seen.slice(1).every((entity) => world.get(entity, Health).hp === 1));
  });

  Deno.test(`${name} nests, and survives a loop that was left early`, () => {
    const world = new Registry(), all = [...world.spawnMany(3, Health)], pairs: Entity[][] = [];
    const abandoned = world.query(Health)[Symbol.iterator]();
    abandoned.next();
    const [_first] = world.query(Health);
    loop(world, (a) => loop(world, (b) => pairs.push([a, b])));
    assertEquals(pairs, all.flatMap((a) => all.map((b) => [a, b])));
    assertEquals(abandoned.next().value, all[1]);
  });
}

Deno.test("bulk calls change every match and count them", () => {
  const world = new Registry(), plain = world.spawnMany(3, Position.with({ x: 1 }));
  const moving = world.spawn(Position, Velocity.with({ x: 2 })), other = world.spawn(Health);
  world.query(Position).addToAll(Velocity.with({ y: 3 }));
  assertEquals(world.inspect(plain[2]), {
    Position: { x: 1, y: 0, z: 0 },
    Velocity: { x: 0, y: 3, z: 0 },
  });
  assertEquals(world.get(moving, Velocity), { x: 2, y: 3, z: 0 });
  assertEquals(world.query().removeFromAll(Position), 4);
  assertEquals(world.query(Velocity).despawnAll(), 4);
  assertEquals([...world.query()], [other]);
});

Deno.test("sortBy(), sort() and partition() are stable, and handles follow", () => {
  const world = new Registry(), query = world.query(Position, Label);
  const all = [3, NaN, 1, 3, -2, 1].map((y, i) =>
    world.spawn(Position.with({ y }), Label.with({ text: "abcdef"[i] }))
  );
  const order = () => [...query].map((entity) => world.get(entity, Label).text).join("");
  query.sortBy(Position, "y");
  assertEquals(order(), "ecfadb");
  assertEquals(query.partition((entity) => world.get(entity, Position).y === 3), 2);
  assertEquals(order(), "adecfb");
  query.sort((a, b) => b % 2 - a % 2);
  assertEquals(order(), "aecdfb");
  query.sortBy(Label, "text");
  assertEquals([...query], all);
});

Deno.test("a sort that cannot finish changes no table", () => {
  const world = new Registry(), query = world.query();
  [2, 1].forEach((hp) => world.spawn(Health.with({ hp })));
  const [last] = world.spawnMany(2, Position), before = [...query];
  assertThrows(() => query.sortBy(Health, "hp"), Error, "some matches lack it");
  const despawning = (a: Entity, b: Entity) => a < last ? b - a : +world.despawn(a);
  assertThrows(() => query.sort(despawning), Error, "world.commands.despawn");
  assertEquals([...query], before);
});

Deno.test("passes that nest until the stack overflows leave the registry unlocked", async () => {
  // In a new process, where the way out has yet to be compiled, which takes much stack.
  const size = await inNewProcess(({ Registry }) => {
    const world = new Registry(), nest = (): void => world.query().forEachTable(nest);
    world.spawn();
    try {
      nest();
    } catch {
      world.spawn();
    }
    return world.size;
  });
  assertEquals(size, 2);
});

Deno.test("a table's columns cannot be replaced by other arrays", () => {
  const world = new Registry();
  world.spawn(Position);
  const replace = () =>
    world.query(Position).forEachTable((table) => {
      // @ts-expect-error: read-only
      table.get(Position).x = new Float32Array(1);
    });
  assertThrows(replace, TypeError, "read only");
});
