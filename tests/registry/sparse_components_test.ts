import { assert, assertEquals } from "@std/assert";
import { seeded } from "../../bench/inputs/random.ts";
import { ChildOf, component, type Entity, Registry } from "../../mod.ts";

const sparseTags = (count: number) =>
  Array.from({ length: count }, (_, i) => component(`Sparse${i}`, {}, { sparse: true }));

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
