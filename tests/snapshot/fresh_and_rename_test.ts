import { assertEquals, assertThrows } from "@std/assert";
import {
  ChildOf,
  component,
  diffSnapshots,
  type Entity,
  FormatError,
  load,
  NO_ENTITY,
  object,
  patchSnapshot,
  Registry,
  relation,
  Replica,
  restore,
  snapshot,
  type Term,
} from "../../mod.ts";
import { Burning, Frozen, Health, Poison, Position, Target } from "../support/components.ts";
import { Blob, Owes, sample, SPARSE_TERMS, sparseSample } from "./sample.ts";

/** Each way to open a save. It gives what a saved handle has become. */
const OPENERS: ((world: Registry, bytes: Uint8Array, terms: Term[]) => (e: Entity) => Entity)[] = [
  (world, bytes, terms) => {
    const copies = load(world, bytes, terms);
    return (entity) => copies.get(entity)!;
  },
  (world, bytes, terms) => {
    const replica = new Replica(world, terms);
    replica.apply(bytes);
    return (entity) => replica.local(entity);
  },
];

Deno.test("restore() with fresh does what clear() and restore() do", () => {
  const saved = snapshot(sparseSample());
  const [apart, together] = [false, true].map((fresh) => {
    const world = sparseSample(), events: string[] = [], blob = world.query(Blob).first()!;
    world.set(blob, Blob, { cache: {} });
    world.resource(Blob).cache = {};
    for (const term of [...SPARSE_TERMS, ChildOf]) {
      for (const kind of ["onAdd", "onRemove", "onSet"] as const) {
        world[kind](term, (entity) => events.push(`${kind} ${term.name} ${entity}`));
      }
    }
    if (!fresh) world.clear();
    restore(world, saved, SPARSE_TERMS, { fresh });
    return [snapshot(world), world.get(blob, Blob).cache, world.resource(Blob).cache, events];
  });
  assertEquals(together, apart);
  assertEquals<unknown>(together.slice(0, 3), [saved, undefined, undefined]);
});

Deno.test("restore() with fresh keeps the running game when the save is refused", () => {
  const world = sample(), saved = snapshot(world), fresh = { fresh: true };
  let removed = 0;
  world.onRemove(Frozen, () => removed++);
  assertThrows(() => restore(world, saved.slice(0, -1), [], fresh), FormatError, "cut short");
  assertThrows(() => restore(world, saved, [], fresh), Error, "no place for");
  assertThrows(() => restore(world, snapshot(world, { only: [] }), []), FormatError, "partial");
  assertThrows(() => restore(world, saved, [], { fresh: 1 as never }), TypeError, "a boolean");
  assertEquals([snapshot(world), removed, world.loading], [saved, 0, false]);
});

Deno.test("world.loading lets a hook spawn a child only once", () => {
  const hooked = () => {
    const world = new Registry();
    world.onAdd(Health, (parent) => {
      if (!world.loading) world.commands.link(world.commands.spawn(), ChildOf, parent);
    });
    return world;
  };
  const source = hooked();
  source.spawn(Health);
  const restoring = [false, true].map((fresh) => (world: Registry, bytes: Uint8Array) =>
    restore(world, bytes, [Health], { fresh })
  );
  for (const open of [...OPENERS, ...restoring]) {
    const world = hooked();
    open(world, snapshot(source), [Health]);
    assertEquals([world.size, world.loading], [2, false]);
    world.spawn(Health);
    assertEquals(world.size, 4);
  }
});

Deno.test("rename opens a save from before components, relations and fields were renamed", () => {
  const old = new Registry(), world = new Registry();
  const entity = old.spawn(Health.with({ hp: 7 }), Position.with({ x: 1, y: 2 }));
  old.add(entity, component("constructor"));
  old.link(entity, Owes, entity, { gold: 3 });
  const Life = component("Life", { points: "f64" });
  const Debt = relation("Debt", { coins: "u16", witness: "entity" });
  const terms = [Life, Debt, Position, Frozen], saved = snapshot(old);
  const rename = {
    Health: "Life",
    "Health.hp": "points",
    Owes: "Debt",
    "Debt.gold": "coins",
    "Position.x": "y",
    "Position.y": "x",
    constructor: "Frozen",
  };
  restore(world, saved, terms, { rename });
  const replica = new Replica(world, terms, { rename });
  replica.apply(saved);
  const loaded = load(world, saved, terms, { rename }).get(entity)!;
  for (const each of [entity, replica.local(entity), loaded]) {
    assertEquals(
      [world.get(each, Life), world.get(each, Position), world.getLink(each, Debt, each)?.coins],
      [{ points: 7 }, { x: 2, y: 1, z: 0 }, 3],
    );
  }
  assertEquals(world.query(Frozen).size, 3);
});

Deno.test("rename refuses two names for one place, and what is no map of names", () => {
  const world = new Registry();
  world.spawn(Position, Frozen, Burning);
  const open = (rename: unknown) => () =>
    load(world, snapshot(world), [Position, Frozen, Burning], { rename: rename as never });
  assertThrows(open({ Burning: "Frozen" }), Error, "both Burning and Frozen would become Frozen");
  assertThrows(open({ "Position.x": "y" }), Error, "both Position.x and Position.y");
  assertThrows(open({ Frozen: 1 }), TypeError, "a new name for Frozen");
  for (const bad of [null, new Map(), [], "a"]) assertThrows(open(bad), TypeError, "as rename");
  assertEquals(world.size, 1);
});

Deno.test("a partial snapshot has just the terms and entities asked for, and their links", () => {
  const server = new Registry(), unseen = server.spawn(Health);
  const a = server.spawn(Frozen, Position, Poison.with({ by: unseen }));
  const b = server.spawn(Frozen, Burning, Target.with({ entity: a }));
  server.link(a, ChildOf, unseen);
  server.link(b, ChildOf, a);
  server.link(b, Owes, a);
  const only = [Target, Poison, ChildOf], view = { only, query: server.query(Frozen) };
  const base = snapshot(server, view);
  server.set(a, Position, { x: 1 });
  server.resource(Health).hp = server.spawn(Target);
  assertEquals(snapshot(server, view), base);
  server.set(a, Poison, { turns: 9 });
  const next = patchSnapshot(base, diffSnapshots(base, snapshot(server, view)));
  for (const open of OPENERS) {
    const world = sample(), now = open(world, next, only);
    assertEquals([world.size, world.inspect(now(a))], [5, {
      Poison: { dose: 0, turns: 9, by: NO_ENTITY, kind: "" },
    }]);
    assertEquals(Object.keys(world.inspect(now(b))).sort(), ["ChildOf", "Target"]);
    assertEquals([world.target(now(b), ChildOf), world.get(now(b), Target).entity], [
      now(a),
      now(a),
    ]);
  }
  assertThrows(() => snapshot(server, { only: Target as never }), TypeError, "an array as only");
  assertThrows(() => snapshot(sample(), view), TypeError, "of the same registry");
});

Deno.test("codec.remap follows each handle in an object once, and decode gets one argument", () => {
  const counts = new Set<number>();
  const decode = (...given: [string]) => (counts.add(given.length), JSON.parse(given[0]));
  const remaps: ((all: Entity[], follow: (saved: Entity) => Entity) => Entity[] | void)[] = [
    (all, follow) => all.map(follow),
    (all, follow) => all.forEach((entity, i) => all[i] = follow(entity)),
  ];
  for (const remap of remaps) {
    const schema = { all: object<Entity[]>({ codec: { encode: JSON.stringify, decode, remap } }) };
    const Squad = component("Squad", schema), Led = relation("Led", schema);
    const Apart = component("Apart", schema, { sparse: true }), terms = [Squad, Led, Apart];
    const server = new Registry(), [a, b, dead] = server.spawnMany(3, Squad);
    const values = { all: [b, dead] };
    server.despawn(dead);
    for (const term of [Squad, Apart]) server.add(a, term.with(values));
    server.link(a, Led, a, values);
    const earlier = snapshot(server);
    server.unlink(a, Led, a);
    server.link(a, Led, b, values);
    const updating: typeof OPENERS[0] = (world, bytes) => {
      const replica = new Replica(world, terms);
      for (const each of [earlier, bytes]) replica.apply(each);
      return (entity) => replica.local(entity);
    };
    for (const open of [...OPENERS, updating]) {
      const world = sample(), now = open(world, snapshot(server), terms);
      assertEquals<unknown>(
        [world.get(now(a), Squad), world.get(now(a), Apart), world.getLink(now(a), Led, now(b))],
        Array(3).fill({ all: [now(b), NO_ENTITY] }),
      );
    }
    restore(server, earlier, terms);
    assertEquals(server.get(a, Squad), values);
  }
  assertEquals([...counts], [1]);
});

Deno.test("a codec.remap that throws gives a FormatError, and the field its default", () => {
  const codec = { encode: String, decode: Number, remap: () => JSON.parse("{") };
  const Odd = component("Odd", { n: object<number>({ codec }) }), server = new Registry();
  server.spawn(Odd.with({ n: 1 }));
  for (const open of OPENERS) {
    const world = new Registry();
    assertThrows(() => open(world, snapshot(server), [Odd]), FormatError, "codec.remap of Odd.n");
    assertEquals(world.get(world.query(Odd).first()!, Odd).n, undefined);
  }
});
