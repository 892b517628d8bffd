import { assert, assertEquals, assertStrictEquals, assertThrows } from "@std/assert";
import {
  ChildOf,
  component,
  type Entity,
  load,
  object,
  Registry,
  relation,
  Replica,
  restore,
  snapshot,
} from "../../mod.ts";

const A = component("A"),
  B = component("B", { x: "i32" }),
  Hot = component("Hot", {}, { sparse: true });
const Score = component("Score", { points: "i32" }, { defaults: { points: 7 } });
const Look = component("Look", { sprite: object({ transient: true }) }), Likes = relation("Likes");
const SHARED = [A, B, Hot, Score, Look, Likes];

/** Runs a test for each of the two ways to follow a server. Both give the client the server's handles here. */
function forBoth(test: (server: Registry, client: Registry, follow: () => void) => void) {
  for (const byReplica of [false, true]) {
    const server = new Registry(), client = new Registry(), replica = new Replica(client, SHARED);
    test(
      server,
      client,
      () => byReplica ? replica.apply(snapshot(server)) : restore(client, snapshot(server), SHARED),
    );
  }
}

function listen(world: Registry): string[] {
  const log: string[] = [];
  for (const term of [A, B, Hot, Likes, ChildOf]) {
    for (const kind of ["onAdd", "onRemove", "onSet"] as const) {
      world[kind](
        term,
        (e) => log.push(`${kind} ${term.name} ${e} under ${world.target(e, ChildOf)}`),
      );
    }
  }
  for (const term of [Likes, ChildOf]) {
    for (const kind of ["onLink", "onUnlink"] as const) {
      world[kind](term, (a, b) => log.push(`${kind} ${term.name} ${a} ${b}`));
    }
  }
  world.query({ all: [A], none: [ChildOf] }).onEnter((e) => log.push(`root ${e}`));
  world.query(A).onExit((e) => log.push(`exit ${e}`));
  return log;
}

Deno.test("a hook sees the whole old state before a change, and the whole new one after", () => {
  forBoth((server, client, follow) => {
    const [a, b] = server.spawnMany(2, B, Hot), seen: number[][] = [];
    follow();
    const note = () => seen.push([client.get(a, B).x, client.resource(Score).points, client.size]);
    client.query(A, B).onEnter(note);
    client.onRemove(Hot, note);
    client.onAdd(Look, note);
    server.set(a, B, { x: 5 });
    server.resource(Score).points = 9;
    server.add(a, A);
    server.remove(a, Hot);
    server.spawnMany(2, Look);
    server.despawn(b);
    follow();
    assertEquals(seen, [[0, 7, 2], [0, 7, 2], [5, 9, 3], [5, 9, 3], [5, 9, 3]]);
  });
});

Deno.test("the death of a parent fires on the client what it fired on the server", () => {
  forBoth((server, client, follow) => {
    const [parent, first, second, grandchild, fan] = server.spawnMany(5, A);
    for (const [child, of] of [[first, parent], [second, parent], [grandchild, first]]) {
      server.link(child, ChildOf, of);
    }
    server.link(fan, Likes, first);
    follow();
    const logs = [server, client].map(listen);
    server.despawn(parent);
    follow();
    assertEquals(logs[1], logs[0]);
    assertEquals([logs[0][0], logs[0].length], [`exit ${second}`, 16]);
  });
});

Deno.test("restore() and a replica fire the same hooks in the same order", () => {
  const logs: string[][] = [];
  forBoth((server, client, follow) => {
    const [a, b, c, d] = server.spawnMany(4, A);
    server.link(a, ChildOf, b);
    server.link(c, Likes, b);
    server.add(d, B);
    follow();
    logs.push(listen(client));
    server.link(server.spawn(A, Hot), ChildOf, d);
    server.link(a, ChildOf, c);
    server.unlink(c, Likes, b);
    server.link(b, Likes, a);
    server.add(b, Hot);
    server.set(d, B, { x: 1 });
    server.remove(d, A);
    follow();
  });
  assertEquals([logs[1], logs[0].length], [logs[0], 15]);
});

Deno.test("a save overwrites what a hook writes before it, except in a transient field", () => {
  forBoth((server, client, follow) => {
    const entity = server.spawn(A, B, Look), sprite = {};
    follow();
    client.onRemove(A, () => {
      client.resource(Score).points++;
      client.set(entity, B, { x: 9 });
      client.set(entity, Look, { sprite });
    });
    server.remove(entity, A);
    follow();
    assertEquals([client.resource(Score).points, client.get(entity, B).x], [7, 0]);
    assertStrictEquals(client.get(entity, Look).sprite, sprite);
    client.onAdd(A, () => client.resource(Score).points++);
    server.add(entity, A);
    follow();
    assertEquals(client.resource(Score).points, 8);
  });
});

Deno.test("a replica resets a resource that a snapshot lists and the server never had", () => {
  const server = new Registry(), client = new Registry(), replica = new Replica(client, [A, Score]);
  const Unknown = component("Unknown", { x: "u8" }),
    Unsavable = component("Unsavable", { it: object() });
  server.spawn(A);
  const after = (options: Parameters<typeof snapshot>[1]) => {
    client.resource(Score).points = 1;
    replica.apply(snapshot(server, options));
    return client.resource(Score).points;
  };
  assertEquals(after({ only: [A, Score, Unknown, Unsavable] }), 7);
  assertEquals([after({}), after({ only: [A] }), after({ query: server.query() })], [7, 1, 1]);
  assertEquals(load(client, snapshot(server, { only: [A, Unknown] }), [A]).size, 1);
});

Deno.test("a copy outlives the world's own entity that it hangs from, and its own link gives way only to one that holds", () => {
  const server = new Registry(), client = new Registry(), replica = new Replica(client, []);
  const [a, b, c] = server.spawnMany(3);
  replica.apply(snapshot(server));
  const [joint, hook] = client.spawnMany(2);
  for (const [child, parent] of [[a, hook], [joint, a], [b, joint], [hook, c]]) {
    client.link(child, ChildOf, parent);
  }
  server.link(a, ChildOf, b);
  assertThrows(() => replica.apply(snapshot(server)), Error, "would make a cycle of ChildOf");
  assertEquals(client.target(a, ChildOf), hook);
  server.unlink(a, ChildOf, b);
  server.despawn(c);
  replica.apply(snapshot(server));
  assertEquals([client.hierarchy(ChildOf), client.size], [[a, joint, b], 3]);
});

Deno.test("a rule for a field goes by the saved name where two terms have had it", () => {
  const Health = component("Health", { hp: "i32" }), Shield = component("Shield", { hp: "i32" });
  const Life = component("Life", { points: "i32" }), Armour = component("Health", { hp: "i32" });
  const world = new Registry(),
    entity = world.spawn(Health.with({ hp: 1 }), Shield.with({ hp: 2 }));
  const rename = { Health: "Life", "Health.hp": "points", Shield: "Health" };
  restore(world, snapshot(world), [Life, Armour], { rename, dropUnknown: true });
  assertEquals(world.inspect(entity), { Life: { points: 1 }, Health: { hp: 2 } });
  const other = new Registry();
  other.spawn(Shield.with({ hp: 2 }));
  restore(other, snapshot(other), [Life, Armour], { rename });
  assertEquals(other.get(entity, Armour).hp, 2);
});

Deno.test("reading a resource's object changes no snapshot, and writing into it does", () => {
  const items = object<string[]>({ codec: { encode: JSON.stringify, decode: JSON.parse } });
  const Bag = component("Bag", { items }, { defaults: { items: () => ["rope"] } });
  const world = new Registry(), before = snapshot(world), bag = world.resource(Bag);
  assertEquals([bag.items, snapshot(world)], [["rope"], before]);
  bag.items.push("lamp");
  const saved = snapshot(world);
  world.clear();
  restore(world, saved, [Bag]);
  assertEquals(bag.items, ["rope", "lamp"]);
  // What was assigned is kept even if the default, which was the same then, has changed since.
  bag.items = ["rope"];
  const Later = component("Bag", { items }, { defaults: { items: () => [] } });
  restore(world, snapshot(world), [Later]);
  assertEquals(world.resource(Later).items, ["rope"]);
});

Deno.test("a replica tells apart saved handles that share a slot", () => {
  const client = new Registry(), replica = new Replica(client, [A]), server = new Registry();
  const copies: Entity[] = [];
  for (let i = 0; i < 50; i++) {
    const entity = server.spawn(A);
    replica.apply(snapshot(server, { only: [A] }));
    copies.push(replica.local(entity));
    server.despawn(entity);
  }
  assert(new Set(copies).size === 50 && copies.filter((copy) => client.isAlive(copy)).length === 1);
});

Deno.test("a replica reports no cycle through a link of the world's own that gives way", () => {
  const server = new Registry(), client = new Registry(), replica = new Replica(client, []);
  const [a, b, d] = server.spawnMany(3);
  replica.apply(snapshot(server));
  const joint = client.spawn();
  client.link(a, ChildOf, joint);
  client.link(joint, ChildOf, b);
  server.link(b, ChildOf, a);
  server.link(a, ChildOf, d);
  replica.apply(snapshot(server));
  assertEquals(client.hierarchy(ChildOf), [d, a, b, joint]);
});

Deno.test("a local sparse component has no say in the order of restore()'s hooks", () => {
  const Early = component("Early", {}, { sparse: true });
  for (const selects of [false, true]) {
    const world = new Registry(),
      [a, b] = world.spawnMany(2, A),
      saved = snapshot(world),
      log: Entity[] = [];
    world.query(A).addToAll(Hot);
    if (selects) world.add(b, Early);
    world.onRemove(Hot, (entity) => log.push(entity));
    restore(world, saved, [A]);
    assertEquals(log, [a, b]);
  }
});
