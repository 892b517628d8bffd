import { assert, assertEquals, assertThrows } from "@std/assert";
import { ChildOf, Registry, relation, StaleEntityError } from "../../../mod.ts";
import { Health } from "../../support/components.ts";

const Owes = relation("Owes", { gold: "u16", why: "string" }, { defaults: { why: "rent" } });

Deno.test("despawning a parent kills its child and leaves the grandparent none", () => {
  const world = new Registry(), [grandparent, parent, child] = world.spawnMany(3, Health);
  const order: unknown[] = [];
  world.link(parent, ChildOf, grandparent);
  world.link(child, ChildOf, parent);
  world.onRemove(Health, (entity) => order.push([entity, ...world.targets(entity, ChildOf)]));
  world.despawn(parent);
  assertEquals(order, [[child, parent], [parent, grandparent]]);
  assertEquals([[...world.query()], world.sources(grandparent, ChildOf)], [[grandparent], []]);
});

Deno.test("a cycle of ChildOf is refused, and the old parent kept", () => {
  const world = new Registry(), [root, a, b, c] = world.spawnMany(4);
  for (const [child, parent] of [[a, root], [b, a], [c, b]]) world.link(child, ChildOf, parent);
  for (const parent of [a, b, c]) {
    assertThrows(() => world.link(a, ChildOf, parent), Error, "cycle of ChildOf");
  }
  assertEquals(world.targets(a, ChildOf), [root]);
});

Deno.test("a chain 100,000 deep is built in any order, walked and despawned", () => {
  const world = new Registry(), chain = world.spawnMany(100_000);
  for (const first of [1, 2]) {
    for (let i = first; i < chain.length; i += 2) world.link(chain[i], ChildOf, chain[i - 1]);
  }
  assertEquals(world.hierarchy(ChildOf), [...chain]);
  assertThrows(() => world.link(chain[0], ChildOf, chain[99_999]), Error, "cycle");
  world.despawn(chain[0]);
  assertEquals([world.size, world.stats().links], [0, 0]);
});

Deno.test("100,000 children share a table, and leave one at a time", () => {
  const world = new Registry(), parent = world.spawn(), children = world.spawnMany(100_000, Health);
  for (const child of children) world.link(child, ChildOf, parent);
  assertEquals(world.stats().tables, 2);
  for (let i = 2; i < 100_000; i++) {
    assert(world.unlink(children[i * 7919 % 100_000], ChildOf, parent));
  }
  assertEquals(world.sources(parent, ChildOf), [children[0], children[7919]]);
});

Deno.test("hierarchy() goes depth first from a root, and ends on a cycle", () => {
  const world = new Registry(), [root, a, b, leaf, other] = world.spawnMany(5);
  for (const [child, parent] of [[leaf, a], [a, root], [b, root]]) {
    world.link(child, ChildOf, parent);
  }
  assertEquals(world.hierarchy(ChildOf, root), [root, a, leaf, b]);
  assertEquals([world.hierarchy(ChildOf, a), world.hierarchy(ChildOf, other)], [[a, leaf], [
    other,
  ]]);
  world.link(a, Owes, b);
  world.link(b, Owes, a);
  assertEquals(world.hierarchy(Owes, a), [a, b]);
});

Deno.test("a link's values are checked, read and written, inside a pass too", () => {
  const world = new Registry(), [a, b] = world.spawnMany(2);
  assertThrows(() => world.link(a, Owes, b, { gold: -1 }), RangeError, "Owes.gold");
  assertThrows(() => world.setLink(a, Owes, b, {}), Error, "has no Owes link");
  assertEquals([world.has(a, Owes), world.getLink(a, Owes, b)], [false, undefined]);
  world.link(a, Owes, b, { gold: 5 });
  world.query(Owes).forEachTable((table) => {
    assert(table.has(Owes));
    assertThrows(() => world.link(b, Owes, a), Error, "world.commands.link");
    assertThrows(() => world.unlink(a, Owes, b), Error, "world.commands.unlink");
    world.setLink(a, Owes, b, { gold: 6 });
  });
  assertEquals(world.inspect(a), {
    Owes: { links: [{ target: b, values: { gold: 6, why: "rent" } }] },
  });
});

Deno.test("a link dies with its target, and the slot's next entity inherits none", () => {
  const world = new Registry(), [a, b] = world.spawnMany(2);
  world.link(a, Owes, b);
  world.despawn(b);
  const heir = world.spawn();
  assertEquals([world.has(a, Owes), world.sources(heir, Owes), world.unlink(a, Owes, b)], [
    false,
    [],
    false,
  ]);
  for (
    const call of [
      () => world.link(a, Owes, b),
      () => world.unlink(b, Owes, a),
      () => world.targets(b, Owes),
    ]
  ) {
    assertThrows(call, StaleEntityError);
  }
});

Deno.test("a relation is no component, and a component no relation", () => {
  const world = new Registry(), entity = world.spawn();
  // @ts-expect-error: not a part
  assertThrows(() => world.add(entity, ChildOf), TypeError, "use link");
  // @ts-expect-error: not a component
  assertThrows(() => world.remove(entity, ChildOf), TypeError, "use link");
  // @ts-expect-error: not a relation
  assertThrows(() => world.link(entity, Health, entity), TypeError, "expected a relation");
});

Deno.test("clear() fires onRemove for children before their parents", () => {
  const world = new Registry(), [a, b, c, d] = world.spawnMany(4, Health), order: number[] = [];
  for (const [child, parent] of [[c, a], [b, d], [d, c]]) world.link(child, ChildOf, parent);
  world.onRemove(Health, (entity) => order.push(entity));
  world.clear();
  assertEquals(order, [b, d, c, a]);
});
