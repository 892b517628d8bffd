// A kernel takes just its matches and reads the right items, however few or many there are of either.
import { assert, assertEquals } from "@std/assert";
import fc from "fast-check";
import { seeded } from "../../bench/inputs/random.ts";
import { withoutWasm } from "../../bench/inputs/without_wasm.ts";
import {
  component,
  type Entity,
  EntityGrid,
  type F32,
  gridKernel,
  kernel,
  Registry,
  Watcher,
} from "../../mod.ts";
import { Frozen, Label } from "../support/components.ts";
import { assertSame, PATHS, runBy } from "../support/paths.ts";
import { inNewProcess } from "../support/process.ts";
import { check, sorted } from "../support/property.ts";

const Body = component("Body", { x: "f32", y: "f32", count: "i16", odd: "bool" });
const STATUSES = [0, 1, 2].map((i) => component(`Status${i}`, { n: "u8" }, { sparse: true }));
const share = fc.constantFrom(0, 0.002, 0.05, 0.5, 0.99, 1);
const terms = fc.subarray([...STATUSES, Frozen]);

Deno.test("kernels, grids and watchers take just the matches of any sparse terms, at any density", () => {
  const kernels = PATHS.map(() =>
    kernel({ b: Body }, {}, ({ b }) => {
      b.count = b.count.add(1);
      b.y = b.y.add(2);
      return b.odd;
    })
  );
  const sizes = fc.constantFrom(1, 31, 33, 700, 4500);
  const cases = fc.property(
    sizes,
    fc.tuple(share, share, share),
    terms,
    terms,
    terms,
    (size, shares, all, any, none) => {
      const world = new Registry(), random = seeded(size);
      const entities = Array.from({ length: size }, (_, x) =>
        world.spawn(
          ...[[Body.with({ x, odd: x % 2 === 1 })], [Body.with({ x }), Frozen], [Label]][x % 7 % 3],
        ));
      const query = world.query({
        all: [Body, ...all.slice(0, 2)],
        any: any.slice(1),
        none: none.slice(1),
      });
      const grid = new EntityGrid(world, Body, { cellSize: 8, query });
      const watcher = new Watcher(query, [Body, STATUSES[0]]), bodies = [...world.query(Body)];
      let before: Entity[] = [];
      PATHS.forEach((path, round) => {
        STATUSES.forEach((status, i) => {
          for (const e of entities) {
            random() < shares[i] ? world.add(e, status) : world.remove(e, status);
          }
        });
        const matches = [...query], old = bodies.map((e) => world.get(e, Body));
        assertSame(
          runBy(path, kernels[round], query, {}),
          matches.filter((e) => world.get(e, Body).odd),
        );
        const gained = bodies.map((e, i) => world.get(e, Body).count - old[i].count);
        assertSame(gained, bodies.map((e) => +query.has(e)));
        assertSame(bodies.map((e, i) => world.get(e, Body).y - old[i].y), gained.map((n) => 2 * n));
        grid.update();
        assertSame(sorted(grid.inRadius({ x: 0, y: 0 }, Infinity)), sorted(matches));
        const { added, removed, changed } = watcher.poll(), earlier = new Set(before);
        assertSame(added, matches.filter((e) => !earlier.has(e)));
        assertSame(removed, before.filter((e) => !query.has(e)));
        assertSame(sorted(changed), sorted(matches.filter((e) => earlier.has(e))));
        assertEquals(watcher.poll(), { added: [], removed: [], changed: [] });
        before = matches;
      });
    },
  );
  check(cases);
});

for (const path of PATHS) {
  const on = <T>(work: () => T) => path === "simd" ? work() : withoutWasm(work);

  Deno.test(`an array of any size gives the same items, also through another (${path})`, () => {
    const follow = kernel(
      { b: Body },
      { next: "u16[]", worth: "f32[]" },
      ({ b }, { next, worth }) => {
        b.count = next.at(next.at(b.x.toI32().sub(1)));
        b.y = worth.at(b.count).add(worth.at(3));
        return b.y.gt(50);
      },
    );
    for (const [rows, items] of [[5, 9], [5, 3e6], [9000, 9], [9000, 60_000], [9000, 3e6]]) {
      const world = new Registry(), query = world.query(Body);
      const entities = Array.from({ length: rows }, (_, x) => world.spawn(Body.with({ x })));
      const next = new Uint16Array(items).map((_, i) => 7 * i % 101);
      const worth = new Float32Array(items).map((_, i) => i + 0.5);
      const expected = entities.map((_, x) => (worth[next[next[x - 1] ?? 0] ?? 0] ?? 0) + 3.5);
      assertSame(
        runBy(path, follow, query, { next, worth }),
        entities.filter((_, x) => expected[x] > 50),
      );
      assertSame(entities.map((e) => world.get(e, Body).y), expected);
    }
  });

  Deno.test(`a neighbour's item comes from an array of any size (${path})`, () => {
    const feel = gridKernel({ b: Body }, { worth: "i32[]" }, ({ b }, { worth }, near) => {
      const total = near.sum((other) =>
        worth.at(other.b.x.add(b.x).toI32()).add(other.b.count).toF32()
      );
      b.y = near.max((other) => other.b.x.add(total)).add(near.count().sub(2));
    });
    for (const items of [6000, 3e6]) {
      const world = new Registry(), grid = new EntityGrid(world, Body, { cellSize: 1 });
      const entities = Array.from(
        { length: 2500 },
        (_, x) => world.spawn(Body.with({ x, count: -1 })),
      );
      grid.update();
      on(() => feel.run(grid, 1, { worth: new Int32Array(items).map((_, i) => 2 * i) }));
      assertEquals(feel.ranAs, path);
      assertSame(
        entities.slice(1, -1).map((e) => world.get(e, Body).y),
        entities.slice(1, -1).map((_, i) => 9 * (i + 1) - 1),
      );
    }
  });

  Deno.test(`a grid kernel reads positions as they are, and neighbours as the grid has them (${path})`, () => {
    const feel = gridKernel({ b: Body }, {}, ({ b }, _, near) => {
      b.count = near.sum((other) => other.b.x.sub(b.x).add(other.b.y)).toI32();
    });
    const world = new Registry(), grid = new EntityGrid(world, Body, { cellSize: 1 });
    const entities = Array.from({ length: 3000 }, (_, x) => world.spawn(Body.with({ x })));
    const counts = () => (on(() =>
      feel.run(grid, 1)
    ),
      entities.slice(2000, 2003).map((e) => world.get(e, Body).count));
    grid.update();
    assertEquals(counts(), [0, 0, 0]);
    world.set(entities[2001], Body, { x: 2011, y: 100 });
    assertEquals(counts(), [110, -20, 110]);
  });

  Deno.test(`a grid kernel finds the few that have its component, at any distance (${path})`, () => {
    for (const sparse of [false, true]) {
      const Tower = component("Tower", { others: "f32" }, { sparse });
      const count = gridKernel({ t: Tower }, {}, ({ t }, _, near) =>
        (t.others = near.count()).eq(1));
      const world = new Registry(), grid = new EntityGrid(world, Body, { cellSize: 1 });
      const entities = Array.from({ length: 2000 }, (_, x) =>
        world.spawn(Body.with({ x })));
      const towers = entities.filter((_, x) =>
        x % 100 === 0
      );
      grid.update();
      for (const tower of towers) world.add(tower, Tower);
      world.spawn(Tower);
      assertEquals(sorted(on(() => count.run(grid, 150))), [towers[0], towers[19]]);
      assertEquals(towers.slice(1, -1).map((e) => world.get(e, Tower).others), Array(18).fill(2));
    }
  });

  // What is boxed depends on what V8 inlines, so this holds for the pinned version.
  const ignore = !Deno.version.v8.startsWith("15.0.");

  Deno.test(`steady sparse and grid kernels allocate nothing (${path})`, { ignore }, async () => {
    const v8 = ["--min-semi-space-size=64", "--no-concurrent-recompilation"];
    const prelude = path === "simd" ? "" : "delete globalThis.WebAssembly";
    const bytes = await inNewProcess(({ component, EntityGrid, gridKernel, kernel, Registry }) => {
      const Body = component("Body", { x: "f32", y: "f32", n: "f32" }), world = new Registry();
      const Fuse = component("Fuse", { left: "f32" }, { sparse: true }), out: never[] = [];
      for (let x = 0; x < 300; x++) world.spawn(Body.with({ x }), ...x % 20 === 0 ? [Fuse] : []);
      const grid = new EntityGrid(world, Body, { cellSize: 1 });
      const [cold, lit] = [world.query({ all: [Body], none: [Fuse] }), world.query(Body, Fuse)];
      const warm = kernel({ b: Body }, {}, ({ b }) => (b.n = b.n.add(1)).lt(0));
      const burn = kernel({ b: Body, f: Fuse }, {}, ({ b, f }) => (f.left = b.x).gt(100));
      const feel = gridKernel({ b: Body }, {}, ({ b }, _, near) =>
        (b.n = near.sum((o) =>
          o.b.x
        )).lt(9));
      const few = gridKernel({ f: Fuse }, {}, ({ f }, _, near) => (f.left = near.count()).eq(1));
      grid.update();
      return [
        () => warm.run(cold, undefined, out),
        () => burn.run(lit, undefined, out),
        () => feel.run(grid, 1, undefined, out),
        () => few.run(grid, 30, undefined, out),
      ].map((run) => {
        let bytes = 0;
        for (let frame = 0; frame < 200; frame++) {
          const before = Deno.memoryUsage().heapUsed;
          for (let i = 0; i < 200; i++) run();
          if (frame >= 190) bytes += (Deno.memoryUsage().heapUsed - before) / 10;
        }
        return bytes;
      });
    }, { v8, prelude });
    // The reading itself takes a few hundred bytes. One boxed number a run would take 2,400 or more.
    assert(bytes.every((count) => Math.abs(count) < 1000), `${bytes} bytes for 200 runs`);
  });
}

Deno.test("very long chains and very many reads still run as SIMD", () => {
  const world = new Registry(), grid = new EntityGrid(world, Body, { cellSize: 1 });
  const [entity] = world.spawnMany(2, Body.with({ x: 1 })), query = world.query(Body);
  const chain = (from: F32) =>
    Array.from({ length: 12_000 }).reduce<F32>((sum) => sum.add(1), from);
  const uniform = kernel({ b: Body }, { dt: "f32" }, ({ b }, { dt }) => void (b.y = chain(dt)));
  runBy("simd", uniform, query, { dt: 5 });
  assertEquals(world.get(entity, Body).y, 12_005);
  grid.update();
  gridKernel({ b: Body }, {}, ({ b }, _, near) => void (b.y = near.sum(({ b }) => chain(b.x))))
    .run(grid, 1);
  assertEquals(world.get(entity, Body).y, 12_001);
  const reads = kernel({ b: Body }, { items: "f32[]" }, ({ b }, { items }) => {
    for (let i = 0; i < 400; i++) b.x = b.x.add(items.at(b.y.toI32().add(i)));
  });
  runBy("simd", reads, query, { items: new Float32Array(1e5).fill(2) });
  assertEquals(world.get(entity, Body).x, 801);
});
