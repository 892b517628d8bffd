import { assert, assertEquals, assertThrows } from "@std/assert";
import {
  checksum,
  ChildOf,
  component,
  type Entity,
  object,
  Registry,
  relation,
  restore,
  snapshot,
} from "../../mod.ts";
import { inNewProcess } from "../support/process.ts";
import type { Any } from "../support/refusals.ts";

const list = object<number[]>({ codec: { encode: JSON.stringify, decode: JSON.parse } });
const blob = object<Uint8Array>({
  codec: { encode: (b: Uint8Array) => b, decode: (b: Uint8Array) => b },
});
// deno-fmt-ignore
const SCHEMA = {
  f32: "f32", f64: "f64", i8: "i8", u8: "u8", i16: "i16", u16: "u16", i32: "i32", u32: "u32", bool: "bool",
  entity: "entity", text: "string", list, blob, cache: object({ transient: true }),
} as const;
const All = component("All", SCHEMA), Rare = component("Rare", SCHEMA, { sparse: true });
const Owes = relation("Owes", SCHEMA),
  Score = component("Score", SCHEMA, { defaults: { f32: 0.1 } });
const Tag = component("Tag"), Local = component("Local", {}, { sparse: true });
const SHARED = [All, Rare, Owes, Score, Tag, ChildOf];

function valuesFor(n: number) {
  // deno-fmt-ignore
  return {
    f32: n / 3, f64: -n / 7, i8: -n % 100, u8: n % 200, i16: -n, u16: n, i32: -n, u32: 4e9 + n, bool: n % 2 === 1,
    entity: n as Entity, text: `é${n}`, list: [n], blob: Uint8Array.of(n, 1),
  };
}

function sample(count: number) {
  const world = new Registry();
  const entities = Array.from({ length: count }, (_, n) => world.spawn(All.with(valuesFor(n))));
  for (const entity of entities.slice(0, count / 2)) {
    world.add(entity, Rare.with(valuesFor(2 * entity)));
  }
  for (const entity of entities.slice(-3)) world.link(entity, Owes, entities[0], valuesFor(entity));
  return { world, entities };
}

Deno.test("checksum() changes with every saved value, tag, link and handle, and with nothing else", () => {
  const { world, entities } = sample(50), saved = snapshot(world), usual = checksum(world);
  const [a, b] = entities, seen = new Set([usual]);
  const after = (change: () => unknown) => {
    change();
    const sum = checksum(world);
    restore(world, saved, SHARED);
    assertEquals(checksum(world), usual);
    return sum;
  };
  const changes: (() => unknown)[] = Object.entries(valuesFor(77)).flatMap(([name, value]) => [
    ...[a, entities[46]].map((entity) => () => world.set(entity, All, { [name]: value })),
    () => world.set(a, Rare, { [name]: value }),
    () => world.setLink(entities[49], Owes, a, { [name]: value }),
    () => Object.assign(world.resource(Score), { [name]: value }),
  ]);
  changes.push(
    ...[a, b].flatMap((entity) => [
      () => world.add(entity, Tag),
      () => world.add(entity, Local),
      () => world.remove(entity, Rare),
      () => world.link(entity, ChildOf, entity === a ? b : a),
    ]),
    () => world.spawn(),
    () => world.set(a, All, { f32: -0 }),
    () => world.despawn(entities[30]) && world.spawn(All.with(valuesFor(30))),
    () => [world.set(a, All, { u16: 1 }), world.set(b, All, { u16: 0 })],
  );
  for (const change of changes) seen.add(after(change));
  assertEquals(seen.size, changes.length + 1);
  assert([...seen].every((sum) => sum === sum >>> 0));
  for (
    const change of [
      () => world.query(All).sort((a, b) => b - a),
      () => world.query(Rare).sort((a, b) => b - a),
      () => world.despawn(world.spawn(Tag)),
      () => world.set(a, All, { cache: {} }),
      () => world.resource(Score).f32 = 0.1,
      () => [
        world.unlink(entities[47], Owes, a),
        world.link(entities[47], Owes, a, valuesFor(entities[47])),
      ],
    ]
  ) assertEquals(after(change), usual, `${change}`);
});

Deno.test("checksum() is the same however the rows are parted into tables, or made sparse", () => {
  const { world, entities } = sample(4200), usual = checksum(world), only = { only: SHARED };
  assertEquals([checksum(world, only), ...[world].map(checksum)], [usual, usual]);
  const Dense = component("Rare", SCHEMA), other = new Registry();
  restore(other, snapshot(world), [All, Dense, Owes]);
  assertEquals(checksum(other), usual);
  // Tables of under eight rows are hashed without SIMD.
  const tags = Array.from({ length: 10 }, (_, i) => component(`Mine${i}`));
  entities.forEach((entity, n) =>
    tags.forEach((tag, bit) => n >> bit & 1 && world.add(entity, tag))
  );
  world.add(entities[1], Local);
  assertEquals(checksum(world, only), usual);
  assert(checksum(world) !== usual);
});

Deno.test("checksum() with a query is that of a world of only its matches", () => {
  for (const Out of [Tag, Local]) {
    for (const isOut of [(n: number) => n % 9 === 3, (n: number) => n % 9 > 3]) {
      const { world, entities } = sample(100), out = entities.filter((_, n) => isOut(n));
      for (const entity of out) world.add(entity, Out);
      world.resource(Score).u8 = 1;
      const sum = checksum(world, { query: world.query({ none: [Out] }) });
      for (const entity of out) world.despawn(entity);
      assertEquals(checksum(world, { only: [All, Rare, Owes] }), sum);
    }
  }
});

Deno.test("the bits of a NaN reach neither a checksum nor a snapshot", () => {
  const Float = component("Float", { narrow: "f32", wide: "f64" });
  for (const count of [3, 100, 1001]) {
    for (const row of [0, count - 1]) {
      const [a, b] = [[0x7fc00000, 0, 0x7ff80000], [0xffc00123, 5, 0xfff80001]].map(
        ([bits, ...halves]) => {
          const world = new Registry();
          world.spawnMany(count, Float.with({ narrow: -Infinity, wide: Infinity }));
          world.query(Float).forEachTable((table) => {
            const { narrow, wide } = table.get(Float);
            new Uint32Array(narrow.buffer, narrow.byteOffset)[row] = bits;
            new Uint32Array(wide.buffer, wide.byteOffset).set(halves, 2 * row);
          });
          return world;
        },
      );
      assertEquals([checksum(a), snapshot(a)], [checksum(b), snapshot(b)]);
      restore(a, snapshot(b), [Float]);
      assertEquals(
        [...a.query(Float)].map((entity) => a.get(entity, Float)).slice(
          row ? -2 : 0,
          row ? count : 2,
        ),
        [
          { narrow: NaN, wide: NaN },
          { narrow: -Infinity, wide: Infinity },
        ].sort(() => row ? -1 : 1),
      );
    }
  }
});

Deno.test("checksum() refuses what snapshot() does", () => {
  const { world } = sample(5), usual = checksum(world);
  assertThrows(() => checksum({} as Any), TypeError, "Cannot take a checksum: expected a Registry");
  assertThrows(() => checksum(world, { onyl: [] } as Any), TypeError, "one of only, query");
  assertThrows(() => checksum(world, { only: All } as Any), TypeError, "an array as only");
  assertThrows(
    () => checksum(world, { only: ["All"] } as Any),
    TypeError,
    "a component or a relation",
  );
  assertThrows(
    () => checksum(world, { query: new Registry().query() }),
    TypeError,
    "same registry",
  );
  const sprite = world.spawn(component("Sprite", { of: object() }));
  assertThrows(
    () => checksum(world),
    TypeError,
    "Cannot take a checksum of Sprite.of: define it as",
  );
  world.query().forEachTable(() => {
    world.commands.despawn(sprite);
    assertThrows(() => checksum(world), Error, "while commands are waiting");
  });
  assertEquals(checksum(world), usual);
});

Deno.test("checksum() allocates nothing but the number that it returns", async () => {
  const bytes = await inNewProcess(({ checksum, ChildOf, component, Registry }) => {
    const Body = component("Body", { x: "f32", at: "f64", kind: "u8", name: "string" });
    const Hot = component("Hot", { left: "f32" }, { sparse: true }), world = new Registry();
    const [root, ...rest] = world.spawnMany(503, Body.with({ x: 0.5, at: 1e100, name: "a" }));
    for (const entity of rest.slice(0, 21)) {
      world.add(entity, Hot), world.link(entity, ChildOf, root);
    }
    world.resource(Body).x = 0.25;
    const options = { only: [Body, ChildOf], query: world.query({ none: [Hot] }) };
    let used = 0;
    for (let round = 0; round < 50; round++) {
      const before = Deno.memoryUsage().heapUsed;
      for (let i = 0; i < 200; i++) checksum(world), checksum(world, options);
      used = Deno.memoryUsage().heapUsed - before;
    }
    return used / 400;
  }, { v8: ["--min-semi-space-size=64", "--no-concurrent-recompilation"] });
  assert(bytes >= 0 && bytes < 20, `${bytes} bytes a call`);
});
