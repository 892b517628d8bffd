import { assert, assertEquals } from "@std/assert";
import { component, constant, kernel, Registry, snapshot, Watcher } from "../../mod.ts";
import { Everything, Frozen, Health, Position } from "../support/components.ts";
import { assertSame, PATHS, rowsOf, runBy } from "../support/paths.ts";
import { inNewProcess } from "../support/process.ts";

const TAGS = Array.from({ length: 9 }, (_, i) => component(`Tag${i}`));
const hurting = () =>
  kernel({ h: Health }, { by: "i32" }, ({ h }, { by }) => {
    h.hp = h.hp.sub(by);
    return h.hp.and(3).ne(0);
  });

Deno.test("a kernel's function is called once, and ranAs waits for a run", () => {
  let calls = 0;
  const system = kernel({ h: Health }, {}, ({ h }) => void (h.hp = h.hp.add(++calls)));
  assertEquals([calls, system.ranAs], [1, undefined]);
  for (const shared of [false, true, false]) {
    const world = new Registry({ shared }), entity = world.spawn(Health);
    assertEquals(runBy("simd", system, world.query(Health), {}), []);
    assertEquals([calls, world.get(entity, Health).hp], [1, 101]);
  }
});

for (const path of PATHS) {
  Deno.test(`300 tables, some empty and some large, give results in order (${path})`, () => {
    for (const shared of [false, true]) {
      const world = new Registry({ shared }), query = world.query(Health), system = hurting();
      assertEquals(runBy(path, system, query, { by: 1 }), []);
      for (let n = 0; n < 300; n++) {
        const tags = TAGS.filter((_, bit) => n >> bit & 1);
        const entities = world.spawnMany(n % 140 === 70 ? 25_001 : 1 + n % 7, Health, ...tags);
        if (n % 11 === 0) entities.forEach((entity) => world.despawn(entity));
      }
      const entities = rowsOf(query), hp = world.field(Health, "hp");
      entities.forEach((entity, i) => hp.set(entity, i));
      const hits = runBy(path, system, query, { by: 2 });
      assertSame(hits, entities.filter((_, i) => i % 4 !== 2));
      assertSame(entities.map((entity) => hp.get(entity)), entities.map((_, i) => i - 2));
    }
  });

  Deno.test(`run() leaves alone what the query leaves out, and other fields (${path})`, () => {
    const world = new Registry(), all = Everything.with({ f64: 0.3, string: "kept" });
    const [a, b] = [world.spawn(Health, all), world.spawn(Health, all, Frozen)];
    const before = world.get(a, Everything);
    const system = kernel({ e: Everything }, {}, ({ e }) => void (e.i8 = e.i8.mul(2)));
    runBy(path, system, world.query({ all: [Everything], none: [Frozen] }), {});
    assertEquals(world.get(a, Everything), { ...before, i8: -6 });
    assertEquals([world.get(b, Everything), world.get(a, Health).hp], [before, 100]);
  });

  Deno.test(`an array parameter that is a column being written reads as before (${path})`, () => {
    for (const [length, shared] of [[5, false], [700, true], [40_000, false]] as const) {
      const world = new Registry({ shared }), query = world.query(Health);
      const reverse = kernel({ h: Health }, { old: "i32[]" }, ({ h }, { old }) => {
        h.hp = old.at(constant(length - 1).sub(h.hp));
      });
      world.spawnMany(length, Health);
      query.forEachTable((table) => {
        const { hp } = table.get(Health), expected = hp.map((_, i) => length - 1 - i);
        hp.set(expected.toReversed());
        runBy(path, reverse, query, { old: hp });
        assertSame(hp, expected);
      });
    }
  });

  Deno.test(`spare rows reach no result, later spawn, added component or snapshot (${path})`, () => {
    const scribble = kernel({ e: Everything }, { junk: "u8[]" }, ({ e }, { junk }) => {
      e.f32 = constant(NaN);
      e.i8 =
        e.u8 =
        e.i16 =
        e.u16 =
        e.i32 =
        e.u32 =
          junk.at(0);
      e.bool = constant(false);
      return constant(true);
    });
    const junk = new Uint8Array(80_000).fill(77);
    const scribbled = { f32: NaN, i8: 77, u8: 77, i16: 77, u16: 77, i32: 77, u32: 77, bool: false };
    for (const length of [1, 2, 3, 5, 29, 31, 32, 33, 63]) {
      const [world, plain] = [new Registry(), new Registry()], query = world.query(Everything);
      const entities = world.spawnMany(length, Everything);
      plain.spawnMany(length, Everything.with(scribbled));
      assertSame(runBy(path, scribble, query, { junk }), entities);
      for (const each of [world, plain]) {
        each.spawn(Everything);
        each.add(each.spawn(), Everything);
        each.spawnMany(2, Everything);
        each.spawnMany(40, Everything, Position);
      }
      const [actual, expected] = [world, plain].map((each) =>
        rowsOf(each.query(Everything)).map((entity) => each.inspect(entity))
      );
      assertEquals(actual, expected);
      assertSame(snapshot(world), snapshot(plain));
    }
  });

  Deno.test(`the row of a despawned entity is no result (${path})`, () => {
    const world = new Registry(), [a, b, c] = world.spawnMany(3, Health);
    world.despawn(a);
    assertEquals(runBy(path, hurting(), world.query(Health), { by: 1 }), [c, b]);
  });

  Deno.test(`run() nests in a table pass, whose columns show its writes (${path})`, () => {
    const world = new Registry(), query = world.query(Health), system = hurting();
    const entities = [world.spawn(Health), world.spawn(Health, Frozen)], seen: number[] = [];
    query.forEachTable((table) => {
      const { hp } = table.get(Health);
      for (const hit of runBy(path, system, query, { by: 2 })) world.commands.despawn(hit);
      seen.push(hp[0], query.size);
    });
    assertEquals(seen, [98, 2, 96, 2]);
    assertEquals(entities.map((entity) => world.isAlive(entity)), [false, false]);
  });

  Deno.test(`run() nests in hooks, while rows come and go (${path})`, () => {
    const world = new Registry(), query = world.query(Health), system = hurting();
    const [a, b] = world.spawnMany(2, Health);
    const hook = () => void runBy(path, system, query, { by: 1 });
    for (const term of [Frozen, Position]) world.onAdd(term, hook), world.onRemove(term, hook);
    world.add(a, Frozen);
    world.remove(a, Frozen);
    world.despawn(world.spawn(Health, Position));
    assertEquals([a, b, world.spawn(Health)].map((e) => world.get(e, Health).hp), [96, 96, 100]);
  });

  Deno.test(`run() fires no onSet, though a Watcher sees its writes (${path})`, () => {
    const world = new Registry(), query = world.query(Health), entity = world.spawn(Health);
    const watcher = new Watcher(query, [Health]), set: number[] = [];
    world.onSet(Health, (entity) => void set.push(entity));
    watcher.poll();
    runBy(path, hurting(), query, { by: 1 });
    assertEquals([set, Array.from(watcher.poll().changed)], [[], [entity]]);
  });
}

// What is boxed depends on what V8 inlines, so this holds for the pinned version.
const ignore = !Deno.version.v8.startsWith("15.0.");

for (const path of PATHS) {
  Deno.test(`a steady run allocates nothing (${path})`, { ignore }, async () => {
    const v8 = ["--min-semi-space-size=64", "--no-concurrent-recompilation"];
    const prelude = path === "simd" ? "" : "delete globalThis.WebAssembly";
    const { bytes, ranAs, hits } = await inNewProcess(({ component, kernel, Registry }) => {
      const Body = component("Body", { x: "f32", kind: "u8" }), world = new Registry();
      world.spawnMany(70, Body);
      world.spawnMany(9, Body.with({ kind: 1 }), component("Tag"));
      const move = kernel({ b: Body }, { dt: "f32", speeds: "f32[]" }, ({ b }, { dt, speeds }) => {
        b.x = b.x.add(speeds.at(b.kind).mul(dt));
        return b.kind.eq(1);
      });
      // V8 boxes a fractional parameter as it is read, so this one is whole.
      const query = world.query(Body), parameters = { dt: 2, speeds: Float32Array.of(0.5, 1.5) };
      const out: Parameters<typeof world.despawn>[0][] = [];
      let bytes = 0;
      for (let frame = 0; frame < 200; frame++) {
        const before = Deno.memoryUsage().heapUsed;
        for (let i = 0; i < 200; i++) move.run(query, parameters, out);
        if (frame >= 190) bytes += (Deno.memoryUsage().heapUsed - before) / 10;
      }
      return { bytes, ranAs: move.ranAs, hits: out.length };
    }, { v8, prelude });
    assertEquals([ranAs, hits], [path, 9]);
    // The reading itself takes a few hundred bytes. One boxed number a run would take 2,400 or more.
    assert(Math.abs(bytes) < 1000, `${bytes} bytes for 200 runs`);
  });
}

for (const path of PATHS) {
  Deno.test(`a table that is too long for one piece keeps its results apart (${path})`, () => {
    const world = new Registry(), query = world.query(Health);
    world.spawnMany(70_001, Health);
    world.spawnMany(32_767, Health, Frozen);
    assertSame(runBy(path, hurting(), query, { by: 1 }), rowsOf(query));
  });
}
