import { assert, assertEquals } from "@std/assert";
import { seeded } from "../../bench/inputs/random.ts";
import { ChildOf, component, type Entity, Registry } from "../../mod.ts";
import { Position } from "../support/components.ts";
import { warningsOf } from "../support/console.ts";

const sparseTags = (count: number) =>
  Array.from({ length: count }, (_, i) => component(`Sparse${i}`, {}, { sparse: true }));

Deno.test("a view can be spread, listed and written as JSON, in every pass", () => {
  const world = new Registry(),
    query = world.query(Position),
    Copy = component("Copy", Position.schema);
  world.spawn(Position.with({ x: 1, y: 2, z: 3 }));
  for (let pass = 0; pass < 1100; pass++) {
    query.each([Position], (p) => {
      assertEquals([Object.keys(p), JSON.stringify(p)], [["x", "y", "z"], '{"x":1,"y":2,"z":3}']);
      world.commands.spawn(Copy.with({ ...p, y: 5 }));
    });
  }
  for (const copy of world.query(Copy)) assertEquals(world.get(copy, Copy), { x: 1, y: 5, z: 3 });
  assertEquals(world.size, 1101);
});

Deno.test("first(), size and the loop agree under any sparse terms, however rare", () => {
  const [S, T] = sparseTags(2), A = component("A"), random = seeded(1);
  for (const [s, t] of [[0, 0], [0.002, 0.002], [0.002, 0.9], [0.5, 0.5], [1, 0.99]]) {
    const world = new Registry();
    const all = Array.from({ length: 3000 }, () => world.spawn(...random() < 0.5 ? [A] : []));
    for (const entity of all.toReversed()) {
      const roll = random();
      if (roll < s) world.add(entity, S);
      if (roll > s / 2 && roll < s / 2 + t) world.add(entity, T);
    }
    const ordered = [...world.query()];
    const terms = [{ all: [S, T] }, { all: [A, S] }, { any: [S, T] }, { any: [S, A] }, {
      none: [S, T],
    }];
    for (const { all = [], any = [], none = [] } of [...terms, { all: [A], any: [S], none: [T] }]) {
      const query = world.query({ all, any, none });
      const expected = ordered.filter((entity) => {
        const has = (term: typeof A) => world.has(entity, term);
        return all.every(has) && (any.length === 0 || any.some(has)) && !none.some(has);
      });
      assertEquals([[...query], query.size, query.first()], [
        expected,
        expected.length,
        expected[0],
      ]);
    }
  }
});

Deno.test("the memory of a sparse component follows its members, wherever they have been", () => {
  const world = new Registry(), entities = world.spawnMany(1_000_000), tags = sparseTags(50);
  const before = world.stats().bytes, members = new Set<Entity>(), random = seeded(2);
  for (const tag of tags) world.add(entities.at(-1)!, tag);
  assert(world.stats().bytes - before < 12e6, `${world.stats().bytes - before} bytes`);
  const [Moving] = sparseTags(1), settled = world.stats().bytes;
  for (let i = 0; i < 50_000; i++) {
    const entity = entities[Math.floor(random() * (i < 5000 ? 9000 : 1e6))];
    world.add(entity, Moving);
    if (members.add(entity).size <= 100) continue;
    const [oldest] = members;
    assert(world.remove(oldest, Moving) && members.delete(oldest) && !world.has(oldest, Moving));
  }
  assertEquals(new Set(world.query(Moving)), members);
  assert([...members].every((entity) => world.has(entity, Moving)));
  assert(world.stats().bytes - settled < 400_000, `${world.stats().bytes - settled} bytes`);
});

Deno.test("waves in ever new tables hold no more memory late than early, met by a pass or not", () => {
  for (const passed of [Position, component("Elsewhere")]) {
    const world = new Registry(), query = world.query(passed), held: number[] = [];
    for (let wave = 0; wave < 60; wave++) {
      const Wave = component(`Wave${wave}`);
      world.spawnMany(50_000, Position, Wave);
      for (let frame = 0; frame < 100; frame++) query.each([], () => {});
      world.query(Wave).despawnAll();
      held.push(world.stats().bytes);
    }
    assert(held[59] < 1.2 * held[19] && held[59] < 15e6, `${held[19]} and then ${held[59]} bytes`);
  }
});

Deno.test("tags that are toggled into ever new tables get one warning, which names them", () => {
  const toggling = (count: number) =>
    warningsOf(() => {
      const world = new Registry(), random = seeded(3), Steady = component("Steady");
      const tags = Array.from({ length: count }, (_, i) => component(`Tag${i}`));
      const entities = world.spawnMany(1000, Steady);
      for (let i = 0; i < 30_000; i++) {
        const entity = entities[Math.floor(1000 * random())],
          tag = tags[Math.floor(count * random())];
        if (!world.remove(entity, tag)) world.add(entity, tag);
      }
    });
  const [warning, ...more] = toggling(20);
  assertEquals([warning.match(/Tag\d+/g)?.length, more, toggling(8)], [20, [], []]);
  assert(warning.includes("{ sparse: true }") && !warning.includes("Steady"), warning);
});

Deno.test("one tag that is removed from many kinds of entity gets no warning", () => {
  const world = new Registry(), Loading = component("Loading");
  const kinds = Array.from({ length: 10 }, (_, i) => component(`Kind${i}`));
  for (let i = 0; i < 1024; i++) world.spawn(Loading, ...kinds.filter((_, bit) => i >> bit & 1));
  const remove = () => [...world.query(Loading)].forEach((entity) => world.remove(entity, Loading));
  assertEquals(warningsOf(remove), []);
});

Deno.test("a hook of a query with a sparse term fires beside many that never do", () => {
  const [Hot, ...others] = sparseTags(5),
    A = component("A"),
    world = new Registry(),
    log: string[] = [];
  for (const tag of others) world.query(A, tag).onEnter(() => log.push("never"));
  world.query(A, Hot).onEnter(() => log.push("enter"));
  world.query(A, Hot).onExit(() => log.push("exit"));
  const [plain, hot] = [world.spawn(), world.spawn(Hot)];
  for (const entity of [plain, hot]) world.add(entity, A), world.remove(entity, A);
  world.query().addToAll(A);
  world.link(hot, ChildOf, world.clone(hot));
  world.clear();
  assertEquals(log, ["enter", "exit", "enter", "enter", "exit", "exit"]);
});

Deno.test("set() takes values whose getters set something too", () => {
  const world = new Registry(), [a, b] = world.spawnMany(2, Position);
  world.set(a, Position, { z: 9 });
  world.set(a, Position, {
    x: 1,
    get y() {
      world.set(b, Position, { z: 7, y: 8 });
      return 2;
    },
  });
  assertEquals([world.get(a, Position), world.get(b, Position)], [{ x: 1, y: 2, z: 9 }, {
    x: 0,
    y: 8,
    z: 7,
  }]);
});
