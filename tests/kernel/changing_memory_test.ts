// Where a kernel finds what lies beyond its rows. No result may depend on that.

import { assert, assertEquals } from "@std/assert";
import { component, kernel, Registry, snapshot, VoxelMap } from "../../mod.ts";
import { inNewProcess } from "../support/process.ts";

const Link = component("Link", { to: "entity", seen: "f32" });
const Worth = component("Worth", { coins: "f32", visits: "u32" });
const follow = () =>
  kernel({ link: Link }, {}, ({ link }) => {
    link.seen = link.to.get(Worth).coins;
    link.to.addTo(Worth, { visits: 1 });
  });

/** How often the last run called back into JavaScript. */
const asksOf = (system: object) => (system as { asks: number }).asks;

/** Links to targets in a dozen tables, whose columns were read while they grew. */
function linked(count: number) {
  const world = new Registry(), kinds = Array.from({ length: 12 }, (_, i) => component(`K${i}`));
  const links = Array.from({ length: count }, (_, i) => {
    if (i % 2000 === 0) world.query(Worth).forEachTable((table) => void table.get(Worth));
    return world.spawn(Link.with({ to: world.spawn(Worth.with({ coins: i }), kinds[i % 12]) }));
  });
  const assertRuns = (runs: number) =>
    assert(links.every((link, i) => {
      const { to, seen } = world.get(link, Link);
      return seen === i && world.get(to, Worth).visits === runs;
    }));
  return { world, query: world.query(Link), assertRuns };
}

Deno.test("handles into a dozen tables that were read as they grew are followed without JavaScript", () => {
  const { query, assertRuns } = linked(60_000), system = follow();
  system.run(query);
  assertEquals([asksOf(system), system.ranAs], [0, "simd"]);
  assertRuns(1);
});

Deno.test("inside a pass nothing moves, its columns stay true, and the next run is at home", () => {
  const { world, query, assertRuns } = linked(60_000), system = follow(), before = snapshot(world);
  query.forEachTable((table) => {
    const { seen } = table.get(Link);
    system.run(query);
    assert(asksOf(system) > 0);
    assertEquals(seen[59_999], 59_999);
    assertEquals(snapshot(world).length, before.length);
  });
  query.forEachTable(() => system.run(query));
  assertEquals(asksOf(system), 0);
  assertRuns(2);
});

Deno.test("a registry that outgrows its home moves to a larger one", () => {
  const { world, query, assertRuns } = linked(100), system = follow();
  for (const more of [0, 30_000, 2_000_000]) {
    world.spawnMany(more, Link);
    system.run(query);
    assertEquals(asksOf(system), 0);
  }
  assertRuns(3);
});

const HOSTS = {
  "gives all": "",
  "refuses all but a small memory": `WebAssembly.Memory = class extends WebAssembly.Memory {
    constructor(limits) { if (limits.initial > 20) throw new RangeError("no memory"); super(limits); }
  }`,
  "refuses modules over 4 kB": `WebAssembly.Module = class extends WebAssembly.Module {
    constructor(bytes) { if (bytes.length > 4096) throw new RangeError("too large"); super(bytes); }
  }`,
};

Deno.test("a host that refuses memory or large modules gives the same bits", async () => {
  const results = [];
  for (const prelude of Object.values(HOSTS)) {
    results.push(
      await inNewProcess((denizen) => {
        const Body = denizen.component("Body", { x: "f32", y: "f32", heat: "f32", foe: "entity" });
        const types = { all: denizen.gridOf({ b: Body }), land: "voxels" } as const;
        const hunt = denizen.kernel({ b: Body }, types, ({ b }, { all, land }) => {
          b.foe.addTo(Body, { heat: b.foe.get(Body).x.sin().add(land.at(b).toF32().cos()) });
          b.foe = all.near(b, 3).nearest();
          b.x = b.x.add(all.near(b, 2).sum((other) => other.b.heat));
        });
        const world = new denizen.Registry(), land = new denizen.VoxelMap();
        const all = new denizen.EntityGrid(world, Body, { cellSize: 2 });
        land.fill({ x: 0, y: 0 }, { x: 99, y: 99 }, 1);
        for (let i = 0; i < 40_000; i++) world.spawn(Body.with({ x: i * 7919 % 401, y: i % 311 }));
        for (let step = 0; step < 3; step++) {
          all.update(), hunt.run(world.query(Body), { all, land });
        }
        return { sum: denizen.checksum(world), ranAs: hunt.ranAs };
      }, { prelude }),
    );
  }
  assertEquals(results.map(({ ranAs }) => ranAs), ["simd", "javascript", "javascript"]);
  assertEquals(new Set(results.map(({ sum }) => sum)).size, 1);
});

Deno.test("a parameter's getter may run the same kernel on another query", () => {
  const Inner = component("Inner"), world = new Registry();
  const pay = kernel({ w: Worth }, { a: "f32", rates: "f32[]", b: "f32" }, ({ w }, given) => {
    w.coins = given.a.add(given.b).add(given.rates.at(0));
  });
  const outer = world.spawn(Worth), inner = world.spawn(Worth, Inner);
  pay.run(world.query({ all: [Worth], none: [Inner] }), {
    a: 1,
    rates: Float32Array.of(2),
    get b() {
      pay.run(world.query(Worth, Inner), { a: 100, rates: Float32Array.of(200), b: 400 });
      return 4;
    },
  });
  assertEquals([outer, inner].map((entity) => world.get(entity, Worth).coins), [7, 700]);
});

Deno.test("a kernel that runs on very many rows and on a few in turn makes no buffers", async () => {
  const prelude = `globalThis.made = { bytes: 0 };
    for (const name of ["ArrayBuffer", "Int32Array", "Uint32Array", "Float32Array", "Float64Array"]) {
      globalThis[name] = new Proxy(globalThis[name], { construct(Type, given) {
        if (typeof given[0] === "number") made.bytes += given[0];
        return new Type(...given);
      } });
    }`;
  const [atFirst, later] = await inNewProcess(({ component, kernel, Registry }) => {
    const { made } = globalThis as unknown as { made: { bytes: number } };
    const Link = component("Link", { to: "entity", n: "f32" }), Few = component("Few");
    const pass = kernel({ link: Link }, {}, ({ link }) => {
      link.n = link.to.get(Link).n.add(1);
    });
    const world = new Registry(), all = world.query(Link), few = world.query(Link, Few);
    world.spawnMany(500_000, Link.with({ to: world.spawnMany(10, Link, Few)[0] }));
    return [2, 40].map((steps) => {
      const before = made.bytes;
      for (let step = 0; step < steps; step++) pass.run(all), pass.run(few);
      return made.bytes - before;
    });
  }, { prelude });
  assert(atFirst > 0);
  assertEquals(later, 0);
});

Deno.test("a kernel's voxels follow edits, wider values, new chunks and clear()", () => {
  const Probe = component("Probe", { x: "f32", y: "f32", z: "f32", value: "u32" });
  const read = kernel({ p: Probe }, { land: "voxels" }, ({ p }, { land }) => {
    p.value = land.at(p);
  });
  const world = new Registry(), land = new VoxelMap(), probes = world.query(Probe);
  for (let i = 0; i < 60_000; i++) {
    world.spawn(Probe.with({ x: i % 83 - 20.5, y: i % 29 - 4, z: i % 53 - 10 }));
  }
  const edits = [
    () => land.fill({ x: 0, y: 0, z: 0 }, { x: 31, y: 15, z: 31 }, 3),
    () => land.set(5, 5, 5, 9),
    () => land.fill({ x: 2, y: 2, z: 2 }, { x: 20, y: 4, z: 9 }, 700),
    () => land.fill({ x: -20, y: -4, z: -9 }, { x: -1, y: 3, z: 9 }, 70_000),
    () => land.deleteChunk(1, 0, 1),
    () => land.writeChunk(3, 1, 2, new Uint32Array(4096).map((_, i) => i % 5)),
    () => land.clear(),
  ];
  for (const edit of edits) {
    edit();
    read.run(probes, { land });
    assertEquals(asksOf(read), 0, `${edit}`);
    probes.each([Probe], ({ x, y, z, value }) => assert(value === land.get(x, y, z), `${edit}`));
  }
});

Deno.test("a store to a sparse field lands although its read through a handle is unused", () => {
  const Rage = component("Rage", { level: "f32", to: "entity" }, { sparse: true });
  const world = new Registry(), entity = world.spawn(Rage.with({ level: 5 }));
  kernel({ rage: Rage }, {}, ({ rage }) => {
    void rage.to.get(Rage).level;
    rage.level = rage.level.add(1);
  }).run(world.query(Rage));
  assertEquals(world.get(entity, Rage).level, 6);
});

Deno.test("a map's unpacked copy goes when the map is cleared or scattered, or the registry shrinks", () => {
  const Spot = component("Spot", { x: "f32", y: "f32" });
  const read = kernel({ p: Spot }, { land: "voxels" }, ({ p }, { land }) => land.at(p).eq(2));
  const ends = [
    (land: VoxelMap) => land.clear(),
    (_: VoxelMap, world: Registry) => world.shrink(),
    (land: VoxelMap, world: Registry) => {
      const { memories } = world.stats();
      land.set(1e6, 0, 0, 1);
      assertEquals(read.run(world.query(Spot), { land }).length, 20_000);
      assert(world.stats().memories <= memories);
    },
  ];
  for (const end of ends) {
    const world = new Registry(), land = new VoxelMap();
    world.spawnMany(20_000, Spot);
    land.fill({ x: 0, y: 0, z: 0 }, { x: 40, y: 40, z: 20 }, 2);
    const packed = land.stats().bytes;
    read.run(world.query(Spot), { land });
    assert(land.stats().bytes > packed + 50_000);
    end(land, world);
    assert(land.stats().bytes < packed + 5000, `${end}`);
  }
});

Deno.test("a grid gives back what it kept for kernels and searches, once it is cleared or small", async () => {
  const prelude = `globalThis.made = [];
    WebAssembly.Memory = class extends WebAssembly.Memory {
      constructor(limits) { super(limits); if (limits.initial > 20) made.push(new WeakRef(this)); }
    }`;
  const left = await inNewProcess(async (denizen) => {
    const { made, gc } = globalThis as unknown as { made: WeakRef<object>[]; gc(): void };
    const Spot = denizen.component("Spot", { x: "f32", y: "f32" }), world = new denizen.Registry();
    const grid = new denizen.EntityGrid(world, Spot, { cellSize: 1 }), left = [];
    const lonely = denizen.gridKernel({ p: Spot }, {}, (_, __, near) => near.count().eq(0));
    const ends = [() => grid.clear(), () => {
      world.spawnMany(20, Spot);
      for (let step = 0; step < 70; step++) {
        if (step === 68) world.shrink();
        grid.update(), lonely.run(grid, 0.5);
      }
    }];
    for (const end of ends) {
      for (let i = 0; i < 100_000; i++) world.spawn(Spot.with({ x: i % 317, y: i / 317 }));
      grid.update();
      for (const distance of [1, 2, 3]) lonely.run(grid, distance);
      const { size } = grid;
      world.clear();
      world.shrink();
      end();
      for (let turn = 0; turn < 3; turn++) await new Promise((go) => setTimeout(go)), gc();
      left.push(size, made.filter((memory) => memory.deref()).length);
    }
    return left;
  }, { prelude });
  assertEquals(left, [100_000, 0, 100_000, 0]);
});
