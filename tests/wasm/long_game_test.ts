// Memories belong to a thread, so each test has a process of its own.
import { assert, assertEquals } from "@std/assert";
import { inNewProcess } from "../support/process.ts";

declare const made: { memories: number };
declare function gc(): void;

const counted = {
  prelude: `globalThis.made = { memories: 0 };
    WebAssembly.Memory = class extends WebAssembly.Memory {
      constructor(limits) { super(limits); made.memories++; }
    }`,
};

Deno.test("levels, waves, rollbacks and grids that change in callbacks stay in place, in three memories", async () => {
  const result = await inNewProcess((denizen) => {
    const { component, EntityGrid, gridKernel, kernel, Registry, restore, snapshot } = denizen;
    const Body = component("Body", { x: "f32", y: "f32", crowd: "f32", age: "u16" });
    const waves = Array.from({ length: 7 }, (_, i) => component(`Wave${i}`));
    const age = kernel({ b: Body }, {}, ({ b }) => void (b.age = b.age.add(1)));
    const feel = gridKernel({ b: Body }, {}, ({ b }, _, near) => void (b.crowd = near.count()));
    const faults: string[] = [];
    let world = new Registry(), grid = new EntityGrid(world, Body, { cellSize: 1 });
    for (let level = 0; level < 24; level++) {
      if (level % 2 === 0) world.clear();
      else grid = new EntityGrid(world = new Registry(), Body, { cellSize: 1 });
      const all = world.query(Body), steps = 10 + 10 * (level % 4);
      let saved = snapshot(world);
      for (let step = 0; step < steps; step++) {
        // Each wave is a row of bodies, one apart, far from the others.
        for (let x = 0; x < 500; x++) world.spawn(Body.with({ x, y: 3 * step }), waves[step % 7]);
        grid.update();
        if (step % 8 === 0) grid.forEachPair(1, (_, b) => b % 50 === 0 && grid.set(b));
        if (step % 5 === 0) all.forEachTable((table) => void table.get(Body));
        if (step % 9 === 8) {
          saved = snapshot(world);
          world.query(waves[0]).despawnAll();
          world.shrink();
          restore(world, saved, [Body, ...waves]);
          grid.update();
        }
        age.run(all);
        feel.run(grid, 1);
        const { tables, simdTables } = world.stats();
        if (simdTables !== tables || age.ranAs !== "simd" || feel.ranAs !== "simd") {
          faults.push(`not in place at ${level}, ${step}`);
        }
      }
      all.each([Body], ({ x, y, crowd, age }) => {
        if (age !== steps - y / 3 || crowd !== (x % 499 === 0 ? 1 : 2)) faults.push(`${x}, ${y}`);
      });
    }
    return { faults: faults.slice(0, 5), made: made.memories, said: world.stats().memories };
  }, counted);
  assertEquals(result.faults, []);
  assert(result.made <= 3 && result.said === result.made, JSON.stringify(result));
});

Deno.test("ten levels that grow a grid to 20,000 make two memories", async () => {
  const memories = await inNewProcess(({ component, EntityGrid, Registry }) => {
    const Body = component("Body", { x: "f32", y: "f32" }), world = new Registry();
    const grid = new EntityGrid(world, Body, { cellSize: 2 });
    for (let level = 0; level < 10; level++) {
      world.clear();
      for (let i = 1; i <= 20_000; i++) {
        world.spawn(Body.with({ x: i % 150, y: i / 150 }));
        if (i % 500 === 0) grid.update();
      }
    }
    return made.memories;
  }, counted);
  assertEquals(memories, 2);
});

Deno.test("an index that is changed in its callback, or cleared, each frame makes no new memory", async () => {
  const { first, last, pairs } = await inNewProcess(async ({ SpatialHash }) => {
    const hash = new SpatialHash({ cellSize: 1 }), pairs = new Set<number>();
    const ids = new Uint32Array(20_000).map((_, i) => i), y = ids.map((i) => 2 * (i >> 1));
    const x = new Uint8Array(ids.length);
    let first = 0;
    for (let frame = 0; frame < 60; frame++) {
      let count = 0;
      hash.rebuild({ ids, x, y });
      hash.forEachPair(0.5, (_, b) => count++ % 999 === 0 && hash.set(b, { x: 0, y: y[b] }));
      pairs.add(count);
      hash.clear();
      first ||= made.memories;
      await Promise.resolve();
    }
    return { first, last: made.memories, pairs: [...pairs] };
  }, counted);
  assertEquals([last, pairs], [first, [10_000]]);
});

Deno.test("pairs stay those of the start while a callback fills the space that the index gave up", async () => {
  const [seen, expected] = await inNewProcess(({ component, Registry, SpatialHash }) => {
    const Junk = component("Junk", { a: "f64" }, { defaults: { a: 7 } });
    const hash = new SpatialHash({ cellSize: 1 }), world = new Registry(), seen: number[] = [];
    const ids = new Uint32Array(9000).map((_, i) => i);
    hash.rebuild({ ids, x: ids, y: new Uint8Array(9000) });
    const expected = [...hash.pairs(1).a];
    hash.forEachPair(1, (a) => {
      if (seen.push(a) > 1) return;
      hash.set(-1, { x: -50, y: 0 });
      for (let i = 0; i < 40; i++) world.spawnMany(1000, Junk, component(`Tag${i}`));
    });
    return [seen, expected];
  });
  assertEquals(seen, expected);
});

Deno.test("a memory that seen columns have used up is let go, so tables stay in place", async () => {
  const result = await inNewProcess(async ({ component, Registry }) => {
    const Body = component("Body", { x: "f64", y: "f64", z: "f64", w: "f64" });
    const world = new Registry(), query = world.query(Body);
    let most = 0, outOfPlace = 0;
    for (let wave = 0; wave < 130; wave++) {
      world.spawnMany(150_000, Body);
      query.forEachTable((table) => void table.get(Body));
      const { memories, tables, simdTables } = world.stats();
      most = Math.max(most, memories), outOfPlace += tables - simdTables;
      world.clear();
      world.shrink();
      // A collection in the same turn as a look at a memory, as in a game's frame, cannot free it.
      await new Promise((resolve) => setTimeout(resolve));
      world.stats();
      if (wave % 5 === 0) gc();
    }
    return { most, outOfPlace };
  });
  assert(result.most <= 5 && result.outOfPlace === 0, JSON.stringify(result));
});
