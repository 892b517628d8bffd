// The budget of memories belongs to a thread, so the tests that count them have a process each.
import { assert, assertEquals } from "@std/assert";
import { component, kernel, Registry } from "../../mod.ts";
import { Frozen, Health, Position } from "../support/components.ts";
import { runBy } from "../support/paths.ts";
import { inNewProcess } from "../support/process.ts";

/** What `PRELUDE` gives to a new process. */
declare const memories: {
  made: number;
  /** Collects garbage, and gives the megabytes of each memory that is left. */
  held(): Promise<number[]>;
  /** Whether every table of a query lies in WebAssembly memory. */
  hold(query: unknown): boolean;
};

const PRELUDE = `{
  const all = [], buffers = new WeakSet();
  WebAssembly.Memory = class extends WebAssembly.Memory {
    constructor(limits) {
      super(limits);
      all.push(new WeakRef(this));
      buffers.add(this.buffer);
      memories.made++;
    }
  };
  globalThis.memories = {
    made: 0,
    async held() {
      for (let i = 0; i < 4; i++) await new Promise((next) => setTimeout(next, 1)), gc();
      return all.flatMap((memory) => memory.deref()?.buffer.byteLength / 2 ** 20 || []);
    },
    hold(query) {
      let all = true;
      query.forEachTable((table) => void (all &&= buffers.has(table.entities.buffer)));
      return all;
    },
  };
}`;
const watched = { prelude: PRELUDE };

/** Refuses a memory of over 64 MB. */
const LIKE_A_PHONE = `WebAssembly.Memory = class extends WebAssembly.Memory {
  constructor(limits) {
    if (limits.initial > 1024) throw new RangeError("Out of memory");
    super(limits);
  }
}`;

Deno.test("each of 20 levels of 8 large tables is SIMD, in a handful of memories", async () => {
  const { levels, held } = await inNewProcess(async ({ component, kernel, Registry }) => {
    const Body = component("Body", { x: "f32" }), levels = [], worlds = [];
    const tags = Array.from({ length: 8 }, (_, i) => component(`Tag${i}`));
    const move = kernel({ b: Body }, {}, ({ b }) => (b.x = b.x.add(1)).eq(1));
    for (let level = 0; level < 20; level++) {
      const world = new Registry(), query = world.query(Body);
      for (const tag of tags) world.spawnMany(24_000, Body, tag);
      levels.push([
        move.run(query).length,
        move.ranAs,
        world.stats().simdTables,
        memories.hold(query),
      ]);
      world.clear();
      worlds.push(world);
    }
    return { levels, held: await memories.held(), kept: worlds.length };
  }, watched);
  assertEquals(levels, Array(20).fill([192_000, "simd", 8, true]));
  assert(held.length <= 9, `${held}`);
});

Deno.test("50 registries at once, plain and shared, are computed in place in few memories", async () => {
  const { results, made } = await inNewProcess(({ component, kernel, Registry }) => {
    const Body = component("Body", { x: "f32" }), Tag = component("Tag");
    const find = kernel({ b: Body }, { x: "f32" }, ({ b }, { x }) => (b.x = b.x.add(1)).eq(x));
    const queries = Array.from({ length: 50 }, (_, x) => {
      const world = new Registry({ shared: x % 2 === 1 });
      world.spawnMany(24_000, Body.with({ x }));
      world.spawnMany(3, Body.with({ x }), Tag);
      return world.query(Body);
    });
    const results = queries.map((
      query,
      x,
    ) => [find.run(query, { x: x + 1 }).length, find.ranAs, memories.hold(query)]);
    return { results, made: memories.made };
  }, watched);
  assertEquals(results, Array(50).fill([24_003, "simd", true]));
  assert(made <= 17, `${made} memories`);
});

Deno.test("a spent budget is still SIMD, and collected registries give it back", async () => {
  const result = await inNewProcess(async ({ component, kernel, Registry }) => {
    const Body = component("Body", { x: "f32", n: "u8" });
    const count = kernel({ b: Body }, {}, ({ b }) => (b.n = b.n.add(1)).eq(8));
    const large = () => {
      const world = new Registry();
      world.spawnMany(24_000, Body.with({ n: 7 }));
      return world.query(Body);
    };
    const spend = () => {
      const kept = [large()];
      while (kept.length < 2000 && memories.hold(kept.at(-1))) kept.push(large());
      const query = large();
      return [memories.hold(query), count.run(query).length, count.ranAs, count.run(query).length];
    };
    const spent = spend(), held = await memories.held();
    return { spent, held: held.length, inPlace: memories.hold(large()) };
  }, { prelude: `${PRELUDE};${LIKE_A_PHONE}` });
  // Only the small memory, through which rows are copied, is left.
  assertEquals(result, { spent: [false, 24_000, "simd", 0], held: 1, inPlace: true });
});

Deno.test("tables with and without WebAssembly memory give results in order, by SIMD or the twin", async () => {
  const results = await inNewProcess(({ component, kernel, Registry }) => {
    const Body = component("Body", { n: "i16" }), { Memory } = WebAssembly;
    const refuse = () =>
      WebAssembly.Memory = class {
        constructor() {
          throw new RangeError("Out of memory");
        }
      } as never;
    const world = new Registry(), query = world.query(Body), expected: number[] = [];
    for (const [i, rows] of [100_001, 3_300_001, 2, 3_300_003, 7].entries()) {
      world.spawnMany(rows, Body.with({ n: i }), component(`Tag${i}`));
      refuse();
    }
    query.forEachTable((table) => table.entities.forEach((entity) => expected.push(entity)));
    const count = kernel({ b: Body }, {}, ({ b }) => (b.n = b.n.add(10)).ge(10));
    const run = () => [count.run(query).join() === expected.join(), count.ranAs];
    const starved = run(), later = Date.now() + 60_000;
    WebAssembly.Memory = Memory;
    Date.now = () => later;
    return [memories.hold(query), starved, run(), [
      ...new Set(expected.map((e) => world.get(e as never, Body).n)),
    ]];
  }, watched);
  assertEquals(results, [false, [true, "javascript"], [true, "simd"], [20, 21, 22, 23, 24]]);
});

Deno.test("shrink() gives memory back, and keeps the rows that are left", async () => {
  const { full, shrunk, empty, x } = await inNewProcess(async ({ component, Registry }) => {
    const Body = component("Body", { x: "f32" }), world = new Registry();
    const total = async () => (await memories.held()).reduce((sum, size) => sum + size, 0);
    const kept = world.spawn(Body.with({ x: 5 }));
    for (let i = 0; i < 8; i++) world.spawnMany(50_000, Body, component(`Tag${i}`));
    const full = await total();
    for (const entity of world.query(Body)) if (entity !== kept) world.despawn(entity);
    world.shrink();
    const shrunk = await total(), { x } = world.get(kept, Body);
    world.clear();
    world.shrink();
    return { full, shrunk, x, empty: await total(), size: world.size };
  }, watched);
  assert(full > 4 && shrunk <= 1, `${full} MB, then ${shrunk} MB`);
  assertEquals([x, empty], [5, 0]);
});

Deno.test("tables that come and go do not grow memory without end", async () => {
  const { bytes, held, right } = await inNewProcess(async ({ component, kernel, Registry }) => {
    const Body = component("Body", { x: "f32", y: "f64", z: "f64" }), world = new Registry();
    const Tag = component("Tag"), query = world.query(Body), other = new Registry();
    const find = kernel({ b: Body }, {}, ({ b }) => b.x.eq(3));
    let bytes = 0, right = 0;
    for (let round = 0; round < 400; round++) {
      const rows = [40, 3000, 12_000][round % 3];
      world.spawnMany(rows, Body.with({ x: 3 }), Tag);
      // Another registry's tables, made in between, keep the arenas from going.
      if (round % 4 === 0) other.spawn(Body, component(`Lasting${round}`));
      right += Number(find.run(query).length === rows && find.ranAs === "simd");
      bytes = Math.max(bytes, world.stats().bytes);
      world.clear();
      world.shrink();
    }
    return { bytes, right, held: await memories.held(), size: other.size };
  }, watched);
  // The rounds have used about 60 MB between them.
  assert(bytes < 2e6 && held.reduce((sum, size) => sum + size) <= 8, `${bytes} bytes; ${held} MB`);
  assertEquals(right, 400);
});

for (const shared of [false, true]) {
  const kind = shared ? "shared" : "plain";

  Deno.test(`one table's growth detaches no other's column (${kind})`, () => {
    for (const rows of [3, 30_000]) {
      const world = new Registry({ shared }), [first] = world.spawnMany(rows, Health);
      let hp: Int32Array = new Int32Array();
      world.query(Health).forEachTable((table) => void (hp = table.get(Health).hp));
      for (const more of [1, 100, 10_000, 200_000]) world.spawnMany(more, Position);
      hp[0] = 7;
      assertEquals([hp.length, world.get(first, Health).hp], [rows, 7]);
    }
  });

  Deno.test(`a column kept too long reaches no other table (${kind})`, () => {
    const changed = kernel({ h: Health }, { hp: "i32" }, ({ h }, { hp }) => h.hp.ne(hp));
    for (const rows of [20, 30_000]) {
      const worlds = [new Registry({ shared }), new Registry({ shared })], kept: Int32Array[] = [];
      for (let round = 0; round < 6; round++) {
        const world = worlds[round % 2], query = world.query(Health, Frozen);
        world.spawnMany(rows, Health, Frozen);
        query.forEachTable((table) => void kept.push(table.get(Health).hp));
        if (round % 3 === 0) world.spawnMany(rows + 32, Health, Frozen);
        for (const entity of query) world.despawn(entity);
        world.shrink();
        world.spawnMany(rows, Health, component(`Tag${round}`));
        for (const column of kept) column.fill(-1);
        for (const each of worlds) {
          assertEquals(runBy("simd", changed, each.query(Health), { hp: 100 }), []);
        }
        assert(kept.every((column) => column.length === rows && column.every((hp) => hp === -1)));
      }
    }
  });
}
