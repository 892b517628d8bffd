import { assert, assertEquals, assertStrictEquals, assertThrows } from "@std/assert";
import { seeded } from "../../bench/inputs/random.ts";
import {
  ChildOf,
  component,
  diffSnapshots,
  type Entity,
  FormatError,
  NO_ENTITY,
  patchSnapshot,
  Registry,
  Replica,
  snapshot,
} from "../../mod.ts";
import {
  Bag,
  Burning,
  Frozen,
  Health,
  Label,
  Poison,
  Position,
  Target,
} from "../support/components.ts";
import { sorted } from "../support/property.ts";
import { Blob, Owes } from "./sample.ts";

const Hidden = component("Hidden"), Glow = component("Glow", { level: "u8" }, { sparse: true });
const COMPONENTS = [Health, Label, Target, Frozen, Poison, Burning, Bag];
const RELATIONS = [ChildOf, Owes], SHARED = [...COMPONENTS, ...RELATIONS];

/** Each value and link of some entities under a key, with handles as `name` gives them. */
function factsOf(world: Registry, entities: Entity[], name: (entity: Entity) => number) {
  const facts = new Map<string, string>();
  const show = (values: unknown) =>
    JSON.stringify(values, (key, v) => ["entity", "by", "witness"].includes(key) ? name(v) : v);
  for (const entity of entities) {
    for (const term of COMPONENTS.filter((term) => world.has(entity, term))) {
      facts.set(`${term.name} ${name(entity)}`, show(world.inspect(entity)[term.name]));
    }
    for (const term of RELATIONS) {
      const links = world.targets(entity, term).filter(name).map((target) => {
        facts.set(`link ${term.name} ${name(entity)} ${name(target)}`, "");
        return `${name(target)} ${show(world.getLink(entity, term as typeof Owes, target))}`;
      });
      if (links.length > 0) facts.set(`${term.name} ${name(entity)}`, links.sort().join());
    }
  }
  return facts;
}

function change(server: Registry, below: (limit: number) => number) {
  const all = [...server.query()], [a, b] = [0, 1].map(() => all[below(all.length)]);
  if (all.length < 3) return void server.spawn(Health);
  const parts = [
    Health.with({ hp: below(3) }),
    Label.with({ text: ["", "é", "\ud800"][below(3)] }),
    Target.with({ entity: b }),
    Poison.with({ dose: below(3) / 3, by: b }),
    Bag.with({ items: [`${below(3)}`] }),
    ...[Frozen, Burning, Hidden, Position],
  ];
  const adopt = () => {
    if (a !== b && !server.hierarchy(ChildOf, a).includes(b)) server.link(a, ChildOf, b);
  };
  [
    () => server.spawn(parts[below(9)]),
    () => server.spawn(Target.with({ entity: a }), Poison),
    () => server.despawn(a),
    () => server.add(a, parts[below(9)]),
    () => server.add(a, parts[below(9)]),
    () => server.remove(a, [...COMPONENTS, Hidden, Hidden][below(9)]),
    adopt,
    adopt,
    () => server.unlink(a, ChildOf, server.target(a, ChildOf)),
    () => server.link(a, Owes, b, { gold: below(3), witness: all[0] }),
    () => server.unlink(a, Owes, server.target(a, Owes)),
    () => Object.assign(server.resource(Target), { entity: a }),
  ][below(12)]();
}

Deno.test("a replica follows random histories, and fires hooks only for what differs", () => {
  for (let seed = 1; seed <= 30; seed++) {
    const random = seeded(seed), below = (limit: number) => Math.floor(random() * limit);
    const server = new Registry(), client = new Registry(), partial = seed % 3 > 0;
    const replica = new Replica(client, SHARED, { dropUnknown: !partial });
    const query = partial ? server.query({ none: [Hidden] }) : server.query();
    const stranger = client.spawn(Health.with({ hp: -1 }), Poison), own = client.inspect(stranger);
    let events: string[] = [], copies: Entity[] = [], base = snapshot(server);
    for (const term of SHARED) {
      for (const kind of ["onAdd", "onRemove", "onSet"] as const) {
        client[kind](term, (entity) => events.push(`${kind} ${term.name} ${entity}`));
      }
    }
    for (const term of RELATIONS) {
      client.onLink(term, (a, b) => events.push(`onAdd link ${term.name} ${a} ${b}`));
      client.onUnlink(term, (a, b) => events.push(`onRemove link ${term.name} ${a} ${b}`));
    }
    for (let tick = 0; tick < 25; tick++) {
      for (let n = below(12); n > 0; n--) change(server, below);
      if (below(5) === 0 && copies.length > 0) client.despawn(copies[below(copies.length)]);
      copies = copies.filter((copy) => client.isAlive(copy));
      for (const copy of copies) for (const local of [Position, Glow]) client.add(copy, local);
      const before = factsOf(client, copies, Number), old = copies, visible = [...query];
      const next = snapshot(server, partial ? { only: SHARED, query } : {});
      events = [];
      replica.apply(base = patchSnapshot(base, diffSnapshots(base, next)));

      copies = visible.map((entity) => replica.local(entity));
      const after = factsOf(client, copies, Number), where = `seed ${seed}, tick ${tick}`;
      const local = (entity: Entity) => copies[visible.indexOf(entity)] ?? NO_ENTITY;
      assertEquals(after, factsOf(server, visible, local), where);
      assertEquals(sorted(client.query()), sorted([stranger, ...copies]), where);
      assertEquals(client.inspect(stranger), own);
      assertEquals(client.resource(Target).entity, local(server.resource(Target).entity));
      for (const copy of copies) {
        assertEquals([Position, Glow].map((term) => client.has(copy, term)), [
          old.includes(copy),
          old.includes(copy),
        ]);
        for (const term of RELATIONS) {
          assertEquals(client.has(copy, term), after.has(`${term.name} ${copy}`), where);
        }
      }
      const expected = [...new Set([...before.keys(), ...after.keys()])].flatMap((key) => {
        if (!before.has(key)) return `onAdd ${key}`;
        if (!after.has(key)) return `onRemove ${key}`;
        // An object from a codec is new each time.
        return before.get(key) !== after.get(key) || key.startsWith("Bag") ? `onSet ${key}` : [];
      });
      // Links come and go one by one, and each beside the first or last is an `onSet` too.
      const settled = (all: string[]) =>
        all.filter((event) => {
          const key = event.slice("onSet ".length);
          return !event.startsWith("onSet Owes") || before.get(key) === after.get(key);
        }).sort();
      assertEquals(settled(events), settled(expected), where);
      assert(expected.every((event) => events.includes(event)), where);
    }
  }
});

Deno.test("a replica turns a parent and its child round, and saves a child from a dying parent", () => {
  const server = new Registry(), client = new Registry(), replica = new Replica(client, []);
  const [a, b, c] = server.spawnMany(3), local = (entity: Entity) => replica.local(entity);
  server.link(a, ChildOf, c);
  server.link(b, ChildOf, a);
  replica.apply(snapshot(server));
  const copies = [a, b].map(local), shadow = client.spawn();
  client.link(shadow, ChildOf, local(c));
  server.unlink(b, ChildOf, a);
  server.link(a, ChildOf, b);
  server.despawn(c);
  replica.apply(snapshot(server));
  assertEquals([client.hierarchy(ChildOf), client.size], [copies.toReversed(), 2]);
});

Deno.test("a new parent that local links would make a cycle of is left out, with an error", () => {
  const server = new Registry(), client = new Registry(), replica = new Replica(client, []);
  const [a, b, c] = server.spawnMany(3), joint = client.spawn();
  server.link(a, ChildOf, b);
  replica.apply(snapshot(server));
  client.link(joint, ChildOf, replica.local(a));
  client.link(replica.local(c), ChildOf, joint);
  server.link(a, ChildOf, c);
  assertThrows(() => replica.apply(snapshot(server)), Error, "would make a cycle of ChildOf");
  assertEquals([client.has(replica.local(a), ChildOf), client.stats().links], [false, 2]);
});

Deno.test("a replica leaves a transient field alone, even one that a hook has just written", () => {
  const server = new Registry(), client = new Registry(), cache = {};
  const Look = component("Look", Blob.schema), replica = new Replica(client, [Health, Look]);
  const entity = server.spawn(Health, Look.with({ cache: {} }));
  replica.apply(snapshot(server));
  const copy = replica.local(entity);
  assertStrictEquals(client.get(copy, Look).cache, undefined);
  client.onSet(Health, () => client.set(copy, Look, { cache }));
  for (const bytes of [[1], [2]]) {
    server.set(entity, Health, { hp: 1 });
    server.set(entity, Look, { bytes });
    replica.apply(snapshot(server));
    assertEquals(client.get(copy, Look).bytes, bytes);
    assertStrictEquals(client.get(copy, Look).cache, cache);
  }
});

Deno.test("a replica resets a resource that is sent no more, and no other", () => {
  const server = new Registry(), client = new Registry();
  const replica = new Replica(client, [Health, Label]);
  server.resource(Health).hp = 1;
  client.resource(Label).text = "mine";
  for (const [only, hp] of [[[Health], 1], [[], 100]] as const) {
    replica.apply(snapshot(server, { only }));
    assertEquals([client.resource(Health).hp, client.resource(Label).text], [hp, "mine"]);
  }
});

Deno.test("a replica refuses unknown components, and a call from a pass", () => {
  const server = new Registry(), client = new Registry(), replica = new Replica(client, [Health]);
  const entity = server.spawn(Health, Frozen), bytes = snapshot(server);
  assertThrows(() => replica.apply(bytes), FormatError, "no place for the component Frozen");
  assertEquals([client.size, replica.local(entity)], [0, NO_ENTITY]);
  client.spawn();
  assertThrows(
    () => client.query().forEachTable(() => replica.apply(bytes)),
    Error,
    "Cannot apply a snapshot inside a table pass",
  );
});
