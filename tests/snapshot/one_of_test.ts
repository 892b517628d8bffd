import { assert, assertEquals, assertThrows } from "@std/assert";
import {
  checksum,
  component,
  diffSnapshots,
  type FieldType,
  FormatError,
  load,
  oneOf,
  patchSnapshot,
  Registry,
  Replica,
  restore,
  snapshot,
} from "../../mod.ts";
import { damaged, resealed } from "../support/damage.ts";
import { Brain, changeNamedSample, NAMED_TERMS, namedSample } from "./sample.ts";

const fixture = (name: string) => Deno.readFile(new URL(`../fixtures/${name}`, import.meta.url));
const versionOf = (bytes: Uint8Array) => new DataView(bytes.buffer).getUint32(4, true);
const dump = (world: Registry) => [...world.query()].map((entity) => world.inspect(entity));

const Ai = (state: FieldType, initial?: string) =>
  component("Ai", { state }, { defaults: { state: initial as never } });
const OLD = oneOf("idle", "chase", "flee");

function worldOf(type: FieldType, states: readonly unknown[]): Registry {
  const world = new Registry(), Old = Ai(type);
  for (const state of states) world.spawn(Old.with({ state }));
  return world;
}
const statesIn = (world: Registry) => dump(world).map(({ Ai }) => Ai.state);

Deno.test("the fixtures of format version 3 open whole, and are what is written", async () => {
  const [bytes, delta] = await Promise.all(["snapshot_v3.bin", "delta_v3.bin"].map(fixture));
  const world = new Registry();
  restore(world, bytes, NAMED_TERMS);
  assertEquals([versionOf(bytes), snapshot(namedSample())], [3, bytes]);
  assertEquals([dump(world), world.resource(Brain).state], [dump(namedSample()), "idle"]);
  const next = snapshot(changeNamedSample(namedSample()));
  assertEquals([versionOf(delta), patchSnapshot(bytes, delta)], [3, next]);
});

Deno.test("names that are added, reordered or gone unused leave a save readable", () => {
  const states = ["flee", "idle", "flee"], bytes = snapshot(worldOf(OLD, states));
  for (
    const type of [oneOf("new", "flee", "chase", "idle"), oneOf("flee", "idle"), "string"] as const
  ) {
    for (const open of [restore, load]) {
      const world = new Registry();
      open(world, bytes, [Ai(type)]);
      assertEquals(statesIn(world), states);
    }
  }
});

Deno.test("a saved string opens as a name, and a saved number does not", () => {
  const world = new Registry();
  restore(world, snapshot(worldOf("string", ["flee", "idle"])), [Ai(OLD)]);
  assertEquals(statesIn(world), ["flee", "idle"]);
  assertThrows(
    () => restore(world, snapshot(worldOf("u8", [0, 1])), [Ai(OLD)]),
    Error,
    "Ai.state (saved as u8, now oneOf)",
  );
  assertThrows(() => restore(world, snapshot(world), [Ai("u8")]), Error, "now u8");
});

Deno.test("a saved name that is gone is refused, or with dropUnknown becomes the default", () => {
  for (const type of [OLD, "string"] as const) {
    const bytes = snapshot(worldOf(type, ["idle", "chase", "flee"]));
    const New = Ai(oneOf("flee", "idle", "rest"), "rest"), world = new Registry();
    world.spawn(New);
    assertThrows(() => restore(world, bytes, [New]), Error, 'the name "chase" of Ai.state');
    assertEquals(statesIn(world), ["rest"]);
    restore(world, bytes, [New], { dropUnknown: true });
    assertEquals(statesIn(world), ["idle", "rest", "flee"]);
    restore(world, bytes, [New], { rename: { "Ai.state.chase": "idle", "Ai.state.idle": "rest" } });
    assertEquals(statesIn(world), ["rest", "idle", "flee"]);
  }
});

Deno.test("a refusal lists each name that is gone, and rename checks and applies its rules", () => {
  const bytes = snapshot(worldOf(OLD, ["flee", "idle", "chase", "flee"])), world = new Registry();
  const New = Ai(oneOf("idle")), Moved = component("Ai", { mood: oneOf("idle", "run") });
  assertThrows(() => restore(world, bytes, [New]), Error, 'the names "flee", "chase" of Ai.state');
  assertThrows(
    () => restore(world, bytes, [New], { rename: { "Ai.state.flee": "idel" }, dropUnknown: true }),
    TypeError,
    'expected one of "idle" as the new name for Ai.state.flee, got "idel"',
  );
  const rename = { "Ai.state": "mood", "Ai.mood.flee": "run", "Ai.state.chase": "run" };
  restore(world, bytes, [Moved], { rename });
  assertEquals(dump(world).map(({ Ai }) => Ai.mood), ["run", "idle", "run", "run"]);
  restore(world, bytes, [Ai("string")], { rename: { "Ai.state.flee": "run" } });
  assertEquals(statesIn(world), ["run", "idle", "chase", "run"]);
});

Deno.test("a replica needs every name that its sender could send", () => {
  const bytes = snapshot(worldOf(OLD, ["flee", "idle"]));
  const apply = (type: FieldType, sent: Uint8Array, dropUnknown = false) => {
    const world = new Registry();
    new Replica(world, [Ai(type)], { dropUnknown }).apply(sent);
    return statesIn(world);
  };
  assertEquals(apply(oneOf("flee", "new", "chase", "idle"), bytes), ["flee", "idle"]);
  assertThrows(() => apply(oneOf("idle", "flee"), bytes), FormatError, '"chase"');
  assertThrows(() => apply(OLD, snapshot(worldOf("string", ["idle"]))), FormatError, "as string");
  assertEquals(apply(oneOf("rest", "flee"), bytes, true), ["flee", "rest"]);
});

Deno.test("onSet fires in a restore and in a replica only where the name differs", () => {
  const bytes = snapshot(worldOf(OLD, ["flee", "idle"]));
  const later = snapshot(worldOf(oneOf("chase", "flee", "idle"), ["flee", "chase"]));
  for (const isReplica of [false, true]) {
    const world = new Registry(), New = Ai(oneOf("chase", "idle", "flee")), heard: unknown[] = [];
    const replica = new Replica(world, [New]);
    world.onSet(New, (entity) => heard.push(world.get(entity, New).state));
    for (const each of [bytes, bytes, later]) {
      isReplica ? replica.apply(each) : restore(world, each, [New]);
    }
    assertEquals(heard, ["chase"]);
  }
});

Deno.test("a delta joins snapshots whose names, types or versions differ", () => {
  const all = [OLD, oneOf("flee", "idle"), "string" as const].map((type) =>
    snapshot(worldOf(type, ["idle", "flee"]))
  );
  for (const a of all) for (const b of all) assertEquals(patchSnapshot(a, diffSnapshots(a, b)), b);
});

Deno.test("the checksum goes by name, and an index past the names counts and saves as the first", () => {
  for (const count of [3, 5001]) {
    const states = Array.from({ length: count }, (_, i) => OLD.names[i * i % 7 % 3]);
    const sum = checksum(worldOf(OLD, states));
    assertEquals(checksum(worldOf(oneOf("flee", "new", "idle", "chase"), states)), sum);
    assertEquals(checksum(worldOf("string", states)), sum);
    const renamed = states.map((state) => state.replace("idle", "rest"));
    assert(checksum(worldOf(oneOf("rest", "chase", "flee"), renamed)) !== sum);
    const world = new Registry(), Old = Ai(OLD);
    for (const state of states) world.spawn(Old.with({ state }));
    const bytes = snapshot(world);
    world.query(Old).forEachTable((table) => {
      const column = table.get(Old).state as unknown as Uint8Array;
      column.forEach((index, row) => column[row] = index || 3 + row % 253);
    });
    assertEquals([checksum(world), snapshot(world)], [sum, bytes]);
  }
});

Deno.test("a resource that is back at its default name counts as untouched", () => {
  const world = new Registry(), before = [checksum(world), snapshot(world)];
  assertEquals(world.resource(Brain).state, "chase");
  assertEquals([checksum(world), snapshot(world)], before);
  world.resource(Brain).state = "idle";
  assert(checksum(world) !== before[0]);
  world.resource(Brain).state = "chase";
  assertEquals(checksum(world), before[0]);
});

Deno.test("a resource that was never written opens at today's default, and a written one by name", () => {
  const old = new Registry(),
    world = new Registry(),
    Old = Ai(OLD),
    New = Ai(oneOf("new", ...OLD.names));
  assertEquals(old.resource(Old).state, "idle");
  restore(world, snapshot(old), [New]);
  assertEquals(world.resource(New).state, "new");
  old.resource(Old).state = "idle";
  restore(world, snapshot(old), [New]);
  assertEquals(world.resource(New).state, "idle");
});

Deno.test("forged names and indexes are refused, or give a world of right names", () => {
  const type = oneOf("a", "b"), New = Ai(type);
  let opened = 0;
  for (const bytes of damaged(snapshot(worldOf(type, ["b", "a", "b", "b"])), 600)) {
    const world = new Registry();
    try {
      restore(world, resealed(bytes), [New], { dropUnknown: true });
    } catch (error) {
      assert(error instanceof FormatError, String(error));
      continue;
    }
    opened++;
    world.query(New).forEachTable((table) =>
      assert(table.get(New).state.every((n) => Number(n) < 2))
    );
  }
  assert(opened > 20);
});
