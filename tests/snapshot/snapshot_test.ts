import { assert, assertEquals, assertStrictEquals, assertThrows } from "@std/assert";
import {
  ChildOf,
  component,
  type Entity,
  type FieldType,
  FormatError,
  load,
  NO_ENTITY,
  object,
  Registry,
  relation,
  restore,
  snapshot,
} from "../../mod.ts";
import { Bag, Everything, Frozen, Health, Position, Target } from "../support/components.ts";
import { damaged, resealed } from "../support/damage.ts";
import { Blob, Owes, sample, TERMS } from "./sample.ts";

const dump = (world: Registry) =>
  [...world.query()].map((entity) => [entity, world.inspect(entity)]);

Deno.test("the fixture of format version 1 opens whole, and is what is written", async () => {
  const bytes = await Deno.readFile(new URL("../fixtures/snapshot_v1.bin", import.meta.url));
  const world = new Registry(), unaligned = Uint8Array.of(0, ...bytes).subarray(1);
  restore(world, unaligned, TERMS);
  assertEquals(dump(world), dump(sample()));
  assertEquals([snapshot(sample()), snapshot(world)], [bytes, bytes]);
});

Deno.test("after restore() a replay gives the same handles and order, whatever came between", () => {
  const world = sample(), saved = snapshot(world), before = dump(world);
  const replay = (world: Registry) => {
    const handles = [world.spawn(Health), world.spawn(Position), world.spawn(Frozen, Health)];
    world.query(Frozen).despawnAll();
    return [handles, world.spawn(Health), dump(world), snapshot(world)];
  };
  const later = [world.spawn(Position, Frozen), world.spawn(Position), world.spawn(Health)];
  world.query(Everything).despawnAll();
  restore(world, saved, TERMS);
  assertEquals([dump(world), world.size, later.some((entity) => world.isAlive(entity))], [
    before,
    3,
    false,
  ]);
  assertEquals(replay(world), replay(sample()));
});

Deno.test("load() renames handles in fields and links, forward references too", () => {
  const saved = sample(),
    world = sample(),
    [a, b, root] = [Bag, Blob, Everything].map((C) => saved.query(C).first()!);
  const renamed = load(world, snapshot(saved), TERMS),
    now = (entity: Entity) => renamed.get(entity)!;
  assertEquals([world.size, new Set([a, b, root, ...renamed.values()]).size], [6, 6]);
  assertEquals([a, b].map((e) => world.get(now(e), Target).entity), [now(b), NO_ENTITY]);
  assertEquals(world.sources(now(root), ChildOf), [now(b), now(a)]);
  assertEquals(world.getLink(now(a), Owes, now(b)), { gold: 7, witness: now(root) });
  assertEquals(world.sources(root, ChildOf), [b, a]);
});

Deno.test("a save survives fields that are added, reordered or widened", () => {
  const old = new Registry(), Old = component("Unit", { hp: "u8", x: "f32", n: "i16" });
  const entity = old.spawn(Old.with({ hp: 200, x: 1.5, n: -9 })), world = new Registry();
  const New = component("Unit", {
    name: "string",
    n: "f32",
    x: "f64",
    hp: "i16",
    bag: object<number[]>(),
  }, {
    defaults: { name: "Ann", bag: () => [1] },
  });
  restore(world, snapshot(old), [New]);
  assertEquals(world.get(entity, New), { name: "Ann", n: -9, x: 1.5, hp: 200, bag: [1] });
});

Deno.test("saved data with nowhere to go is named, unless the caller drops it", () => {
  const old = new Registry(), world = new Registry();
  const entity = old.spawn(
    component("Unit", { hp: "i32", mp: "u8" }).with({ hp: 1 - 2 ** 31, mp: 2 }),
    Frozen,
  );
  old.link(entity, Owes, entity);
  const saved = snapshot(old), Unit = (hp: FieldType) => component("Unit", { hp, mp: "u8" });
  assertThrows(
    () => load(world, saved, [component("Unit")]),
    Error,
    "the component Frozen, the relation Owes, Unit.hp, Unit.mp",
  );
  for (const type of ["i16", "u32", "f32", "string"] as const) {
    assertThrows(
      () => load(world, saved, [Unit(type), Frozen, Owes]),
      Error,
      `Unit.hp (saved as i32, now ${type})`,
    );
  }
  assertThrows(() => load(world, saved, [Unit("i32"), Unit("i32")]), Error, "two definitions");
  const Cascading = relation("Owes", Owes.schema, { cascade: true });
  assertThrows(
    () => load(world, saved, [Unit("i32"), Frozen, Cascading]),
    FormatError,
    "form a cycle",
  );
  assertEquals(world.size, 0);
  restore(world, saved, [Unit("u8")], { dropUnknown: true });
  assertEquals(world.inspect(entity), { Unit: { hp: 0, mp: 2 } });
});

Deno.test("snapshot() refuses what it could not bring back", () => {
  const world = new Registry(), entity = world.spawn(component("View", { sprite: object() }));
  assertThrows(() => snapshot(world), TypeError, "View.sprite");
  world.despawn(entity);
  world.spawn(Health, component("Health"));
  assertThrows(() => snapshot(world), Error, "named Health");
  world.query().forEachTable(() => {
    world.commands.spawn();
    assertThrows(() => snapshot(world), Error, "commands are waiting");
    assertThrows(() => restore(world, snapshot(sample()), TERMS), Error, "inside a table pass");
  });
});

Deno.test("a transient field stays with an entity that survives a restore", () => {
  const world = new Registry(), cache = {}, [kept, lost] = world.spawnMany(2, Blob.with({ cache }));
  const saved = snapshot(world);
  world.despawn(lost);
  restore(world, saved, [Blob]);
  assertStrictEquals(world.get(kept, Blob).cache, cache);
  assertEquals<unknown>(Object.values(world.get(lost, Blob)), [undefined, undefined]);
});

Deno.test("a slot whose generations run out is retired, and stays so in a snapshot", () => {
  const world = new Registry(), last = (2 ** 53 - 2 ** 24 + 1) as Entity;
  world.spawn();
  const bytes = snapshot(world);
  new DataView(bytes.buffer).setFloat64(bytes.length - 8, last, true);
  for (const kill of [() => world.despawn(last), () => world.clear()]) {
    restore(world, resealed(bytes), []);
    assert(world.isAlive(last));
    kill();
    restore(world, snapshot(world), []);
    assertEquals<unknown>([world.size, world.spawn(), world.spawn(), world.isAlive(last)], [
      0,
      2,
      3,
      false,
    ]);
  }
});

Deno.test("damaged bytes leave the world as it was, or with a mended checksum give a sound one", () => {
  const world = sample(), original = snapshot(world);
  let opened = 0;
  for (const bytes of damaged(original, 3000)) {
    assertThrows(() => restore(world, bytes, TERMS), FormatError);
    for (const open of [restore, load]) {
      try {
        open(world, resealed(bytes), TERMS, { dropUnknown: true });
      } catch (error) {
        if (!(error instanceof FormatError)) throw error;
        assertEquals(snapshot(world), original);
        continue;
      }
      opened++;
      const all = [...world.query(), world.spawn(), world.spawn()];
      assertEquals([new Set(all).size, dump(world).length], [world.size, world.size]);
      for (const entity of all) {
        assertEquals(world.has(entity, Owes), world.targets(entity, Owes).length > 0);
      }
      for (const entity of all) world.despawn(entity);
      assertEquals([world.size, world.stats().links], [0, 0]);
      restore(world, snapshot(world), []);
      restore(world, original, TERMS);
    }
  }
  assert(opened > 200);
});

Deno.test("what a hook spawns during restore() has a handle that no other entity has", () => {
  const world = new Registry(), empty = snapshot(world), Loot = component("Loot");
  const bar = world.spawn(), enemy = world.spawn(Loot), spawned: number[] = [];
  world.onRemove(Loot, () => {
    assertThrows(() => snapshot(world), Error, "middle of a restore");
    spawned.push(world.commands.spawn(), world.commands.spawn());
    world.commands.despawn(bar);
  });
  restore(world, empty, []);
  assertEquals(new Set([bar, enemy, ...spawned]).size, 4);
  assertEquals([[...world.query()], world.size], [spawned, 2]);
  restore(new Registry(), snapshot(world), []);
});

Deno.test("snapshot() names the field whose codec throws", () => {
  const data = object<bigint>({ codec: { encode: (n) => JSON.stringify(n), decode: BigInt } });
  const world = new Registry();
  world.spawn(component("Big", { data }).with({ data: 1n }));
  assertThrows(() => snapshot(world), Error, "the codec of Big.data threw");
});
