// Kernels that reach beyond their own entity: handles, searches and voxel maps.
import { assert, assertEquals } from "@std/assert";
import { assertType, type IsExact } from "@std/testing/types";
import { seeded } from "../../bench/inputs/random.ts";
import {
  component,
  type Condition,
  constant,
  type Entity,
  EntityGrid,
  entityOf,
  type F32,
  gridKernel,
  gridOf,
  type Handle,
  type Int,
  kernel,
  NO_ENTITY,
  Registry,
  relation,
  snapshot,
  type Vec,
  vec,
  VoxelMap,
  when,
} from "../../mod.ts";
import { Everything, Health, Position, Target, Velocity } from "../support/components.ts";
import { assertSame, PATHS, runBy } from "../support/paths.ts";
import { inNewProcess } from "../support/process.ts";
import { type Any, type Loose, refusalsIn } from "../support/refusals.ts";

const assertRefused = refusalsIn(import.meta.url);
const Seen = component("Seen", { alive: "bool", hp: "i32", count: "f32", voxel: "u32" });
const FOES = { foes: gridOf({ p: Position, h: Health }) };

for (const path of PATHS) {
  Deno.test(`a dead, stale or made-up handle reaches nothing, also past 2^32 (${path})`, () => {
    const hit = kernel({ s: Seen }, { whom: "entity" }, ({ s }, { whom }) => {
      s.alive = whom.isAlive().or(whom.has(Health));
      s.hp = whom.get(Health).hp;
      whom.addTo(Health, { hp: -1 });
    });
    const world = new Registry(), seer = world.spawn(Seen), query = world.query(Seen);
    const stale: Entity[] = [];
    let living = world.spawn(Health);
    while (living < 2 ** 34) {
      stale.push(living);
      world.despawn(living);
      living = world.spawn(Health);
    }
    const near = [0.5, -0.5, 2 ** 24, 2 ** 32, -(2 ** 32), 2 ** 52].map((by) => living + by);
    const odd = [
      NO_ENTITY,
      -0,
      -living,
      NaN,
      Infinity,
      1e300,
      5e-324,
      living % 2 ** 24,
      2 ** 24 - 1,
    ];
    for (const whom of [...stale, ...near, ...odd] as Entity[]) {
      runBy(path, hit, query, { whom });
      const { alive, hp } = world.get(seer, Seen);
      assertEquals([alive, hp, world.get(living, Health).hp], [false, 0, 100], `${whom}`);
    }
    runBy(path, hit, query, { whom: living });
    const { alive, hp } = world.get(seer, Seen);
    assertEquals([alive, hp, world.get(living, Health).hp], [true, 100, 99]);
  });

  Deno.test(`get sees the fields from before the run, and addTo comes after its stores (${path})`, () => {
    const pass = kernel({ h: Health, t: Target }, {}, ({ h, t }) => {
      h.hp = t.entity.get(Health).hp;
      t.entity.addTo(Health, { hp: 1e6 });
    });
    const world = new Registry(), count = 70_000;
    const ring = Array.from({ length: count }, (_, hp) => world.spawn(Health.with({ hp }), Target));
    ring.forEach((e, i) => world.set(e, Target, { entity: ring.at(i - 1) }));
    let hooks = 0;
    world.onSet(Health, () => hooks++);
    runBy(path, pass, world.query(Health, Target), {});
    const expected = ring.map((_, i) => 1e6 + (i + count - 1) % count);
    assertSame(ring.map((e) => world.get(e, Health).hp), expected);
    assertEquals(hooks, 0);
  });

  Deno.test(`addTo adds to a number of any type, in the run's order (${path})`, () => {
    const total = kernel({ p: Position }, { sum: "entity" }, ({ p }, { sum }) => {
      sum.addTo(Everything, { f32: p.x, f64: p.x, i8: 50, u8: -1, i16: -7, u16: 3e4, u32: -1 });
    });
    const world = new Registry(), sum = world.spawn(Everything);
    for (const x of [1e8, 1, -1e8, 1]) world.spawn(Position.with({ x }));
    runBy(path, total, world.query(Position), { sum });
    const { f32, f64, i8, u8, i16, u16, u32 } = world.get(sum, Everything);
    assertEquals([f32, f64], [1, 0.1 + 1e8 + 1 - 1e8 + 1]);
    assertEquals([i8, u8, i16, u16, u32], [-59, 252, -28, 120_009 % 65_536, 2 ** 32 - 4]);
  });

  Deno.test(`a search finds the nearest foe, and nothing at a NaN or negative distance (${path})`, () => {
    const aim = kernel(
      { p: Position, t: Target, s: Seen, v: Velocity },
      { ...FOES, range: "f32" },
      ({ p, t, s, v }, { foes, range }) => {
        const living = foes.near(p, range).where(({ h }) => h.hp.gt(0));
        t.entity = living.nearest();
        s.count = living.count();
        living.sum((foe) => vec(foe.p).sub(p)).storeIn(v);
      },
    );
    const world = new Registry(), foes = new EntityGrid(world, Position, { cellSize: 2 });
    const tower = world.spawn(Position, Target, Seen, Velocity, Health);
    const [first] = [{ y: 3 }, { x: -3 }, { z: 4 }].map((at) =>
      world.spawn(Position.with(at), Health)
    );
    world.spawn(Position.with({ x: 1 }), Health.with({ hp: 0 }));
    world.spawn(Position.with({ x: 1 }));
    const doomed = world.spawn(Position.with({ y: 1 }), Health);
    foes.update();
    world.despawn(doomed);
    const found = (range: number) => {
      runBy(path, aim, world.query(Position, Target, Seen, Velocity), { foes, range });
      const { x, y, z } = world.get(tower, Velocity);
      return [world.get(tower, Target).entity, world.get(tower, Seen).count, x, y, z];
    };
    assertEquals(found(3), [first, 2, -3, 3, 0]);
    assertEquals(found(Infinity), [first, 3, -3, 3, 4]);
    for (const range of [2.9, NaN, -5, -Infinity]) assertEquals(found(range), [0, 0, 0, 0, 0]);
  });

  Deno.test(`a kernel reads the voxel that the map's get does, and 0 where there is no cell (${path})`, () => {
    const stand = kernel({ p: Position, s: Seen }, { land: "voxels" }, ({ p, s }, { land }) => {
      s.voxel = land.at(p);
    });
    const world = new Registry(), land = new VoxelMap(), query = world.query(Position, Seen);
    for (let i = -40; i < 40; i++) land.set(i, i >> 1, -i, 0xffffff00 - i);
    land.set(0, 0, 0, 5), land.set(-(2 ** 31), 0, 0, 6), land.set(2 ** 31 - 1, 0, 0, 7);
    const within = Array.from({ length: 400 }, (_, i) => [i / 4 - 50, i / 8 - 25, 50.75 - i / 4]);
    within.push([-(2 ** 31), 0, 0], [-0, 0.99, 0]);
    const beyond = [NaN, Infinity, -Infinity, 2 ** 31, -3e9].map((x) => [x, 0, 0]);
    const walkers = [...within, ...beyond, [0, NaN, 0], [0, 0, NaN]].map(([x, y, z]) =>
      world.spawn(Position.with({ x, y, z }), Seen.with({ voxel: 1 }))
    );
    runBy(path, stand, query, { land });
    const expected = walkers.map((_, i) =>
      i < within.length ? land.get(...within[i] as [number, number, number]) : 0
    );
    assertSame(walkers.map((e) => world.get(e, Seen).voxel), expected);
    assert(new Set(expected).size > 70);
  });

  Deno.test(`many entities read a compact map, with chunks of every depth (${path})`, () => {
    const stand = kernel(
      { p: Position, s: Seen },
      { land: "voxels", by: "u8[]" },
      ({ p, s }, { land, by }) => {
        s.voxel = land.at(p).add(by.at(1));
      },
    );
    const world = new Registry(), land = new VoxelMap(), random = seeded(3);
    [1, 2, 4, 16, 200, 4000].forEach((kinds, chunk) => {
      for (let i = 0; i < 4096; i++) {
        const value = 0xfffff000 + Math.floor(kinds * random());
        land.set(
          16 * (chunk % 3) - 16 + i % 16,
          16 * (chunk % 2) + (i >> 4) % 16,
          (i >> 8) - 16,
          value,
        );
      }
    });
    const places = Array.from(
      { length: 9000 },
      () => ({ x: 60 * random() - 22, y: 40 * random() - 4, z: 2 - 20 * random() }),
    );
    const walkers = places.map((place) => world.spawn(Position.with(place), Seen));
    for (let round = 0; round < 2; round++) {
      runBy(path, stand, world.query(Position, Seen), { land, by: Uint8Array.of(9, 1) });
      const expected = walkers.map((e) => world.get(e, Position)).map(({ x, y, z }) =>
        land.get(x, y, z) + 1
      );
      assertSame(walkers.map((e) => world.get(e, Seen).voxel), expected);
      land.fill({ x: -20, y: 3, z: -9 }, { x: 9, y: 9, z: 1 }, 7);
    }
  });

  Deno.test(`steady runs that follow, search, read voxels and add allocate nothing (${path})`, async () => {
    const v8 = ["--min-semi-space-size=64", "--no-concurrent-recompilation"];
    const prelude = path === "simd" ? "" : "delete globalThis.WebAssembly";
    const bytes = await inNewProcess(({ component, EntityGrid, gridOf, kernel, ...denizen }) => {
      const Unit = component("Unit", { x: "f32", y: "f32", hp: "f32", foe: "entity" });
      const world = new denizen.Registry(), query = world.query(Unit), out: never[] = [];
      for (let x = 0; x < 60; x++) world.spawn(Unit.with({ x }));
      const inputs = {
        foes: new EntityGrid(world, Unit, { cellSize: 2 }),
        land: new denizen.VoxelMap(),
      };
      inputs.foes.update();
      inputs.land.set(3, 0, 0, 0xffffffff);
      return [
        kernel({ u: Unit }, { foes: gridOf({ u: Unit }) }, ({ u }, { foes }) => {
          u.foe = foes.near(u, 9).where((other) => other.u.x.gt(u.x.add(2))).nearest();
          return foes.near(u, 2).sum((other) => other.u.x).lt(9);
        }),
        kernel({ u: Unit }, {}, ({ u }) => {
          u.hp = u.foe.get(Unit).hp.mul(0.5);
          u.foe.addTo(Unit, { hp: 0.25 });
        }),
        kernel({ u: Unit }, { land: "voxels" }, ({ u }, { land }) => land.at(u).ne(0)),
      ].map((system) => {
        let bytes = 0;
        for (let frame = 0; frame < 100; frame++) {
          const before = Deno.memoryUsage().heapUsed;
          for (let i = 0; i < 200; i++) system.run(query, inputs, out);
          if (frame >= 90) bytes += (Deno.memoryUsage().heapUsed - before) / 10;
        }
        return bytes;
      });
    }, { v8, prelude });
    // The reading itself takes a few hundred bytes. One boxed number a run would take 2,400 or more.
    assert(bytes.every((count) => Math.abs(count) < 1000), `${bytes} bytes for 200 runs`);
  });
}

Deno.test("a run with a grid of another registry, or a wrong value, is refused and writes nothing", () => {
  const types = { ...FOES, land: "voxels", boss: "entity", seed: "u32", bits: "i32" } as const;
  const touch = kernel({ h: Health }, types, ({ h }, { boss }) => {
    h.hp = constant(1);
    boss.addTo(Health, { hp: 5 });
  });
  const world = new Registry(), boss = world.spawn(Health), query = world.query(Health);
  const [foes, foreign] = [world, new Registry()].map((of) =>
    new EntityGrid(of, Position, { cellSize: 1 })
  );
  const good = { foes, land: new VoxelMap(), boss, seed: 0xdeadbeef, bits: -1 };
  const before = snapshot(world);
  // deno-fmt-ignore
  const cases: [object, string, ErrorConstructor?][] = [
    [{ foes: foreign }, "the parameter foes is a grid of another registry"],
    [{ foes: query }, "expected an EntityGrid as the parameter foes"],
    [{ land: foes }, "expected a VoxelMap as the parameter land"],
    [{ boss: undefined }, "expected an entity as the parameter boss"],
    [{ seed: -1 }, 'that fits the type "i32", so declare it so', RangeError],
    [{ bits: 0xdeadbeef }, 'that fits the type "u32", so declare it so', RangeError],
  ];
  for (const [bad, text, type] of cases) {
    assertRefused(() => touch.run(query, { ...good, ...bad }), text, "touch.run(", type);
  }
  assertEquals(snapshot(world), before);
  touch.run(query, good);
  assertEquals(world.get(boss, Health).hp, 6);
});

Deno.test("what a kernel cannot do to another entity is refused at the user's line", () => {
  const making = (body: Loose) => () => kernel({ p: Position, t: Target }, FOES, body);
  // deno-fmt-ignore
  const cases: [Loose, string, string][] = [
    [({ t }) => void (t.entity.get(Health).hp = 1), "change another entity's numbers with addTo", ".hp = 1"],
    [({ t }) => t.entity.addTo(Everything, { bool: 1 }), "Everything.bool is no number", "{ bool: 1 }"],
    [({ t }) => t.entity.addTo(Target, { entity: 1 }), "Target.entity is no number", "{ entity: 1 }"],
    [({ t }) => t.entity.addTo(Health, { mana: 1 }), "mana", "{ mana: 1 }"],
    [({ t, p }) => t.entity.addTo(Health, { hp: p.x }), "convert it with toI32()", "{ hp: p.x }"],
    [({ t, p }) => void (p.x = t.entity.add(1)), "expected a number, got a handle", "entity.add(1)"],
    [({ t, p }) => void (t.entity = p.x), "expected a handle, got a number", "entity = p.x"],
    [({ t }) => when(t.entity, () => {}), "use handle.isAlive()", "when(t.entity"],
    [({ p }) => void entityOf(p.x), "as in entityOf(p)", "entityOf(p.x)"],
    [({ p }, { foes }) => void foes.near(p, 1).sum((foe: Any) => foe.p.x = p.x), "only its own entity", "foe.p.x = p.x"],
    [({ p }, { foes }) => void foes.near(p, 1).sum((foe: Any) => entityOf(foe).addTo(Health, { hp: 1 })), "can only read", "entityOf(foe)"],
  ];
  for (const [body, text, code] of cases) assertRefused(making(body), text, code);
});

Deno.test("a resource or a relation as a kernel's component gets advice that can be followed", () => {
  const Clock = component("Clock", { dt: "f32" }), world = new Registry();
  world.resource(Clock).dt = 1;
  const tick = kernel({ p: Position, c: Clock }, {}, ({ p, c }) => void (p.x = c.dt));
  assertRefused(() => tick.run(world.query(Position)), "pass world.resource(Clock)", "tick.run(");
  const Owns = relation("Owns");
  assertRefused(
    () => kernel({ o: Owns } as never, {}, () => {}),
    "Owns is a relation",
    "{ o: Owns }",
  );
});

Deno.test("the types of handles, searches and voxels are inferred", () => {
  const types = { ...FOES, land: "voxels", boss: "entity", step: "u32" } as const;
  const system = gridKernel({ p: Position, t: Target }, types, ({ p, t }, inputs, near) => {
    const { foes, land, boss, step } = inputs, { hp } = boss.get(Health);
    const push = near.sum((other) => vec(p).sub(other.p)), voxel = land.at(push);
    const worth = foes.near(p, 1).sum(({ h }) => h.hp.add(hp).add(step).add(voxel).toF32());
    const chosen = worth.gt(0).select(near.nearest(), NO_ENTITY), alive = chosen.isAlive();
    assertType<IsExact<[typeof hp, typeof step, typeof voxel], [Int, Int, Int]>>(true);
    assertType<IsExact<[typeof push, typeof worth, typeof alive], [Vec, F32, Condition]>>(true);
    assertType<IsExact<[typeof chosen, typeof t.entity], [Handle, Handle]>>(true);
    t.entity = constant(NO_ENTITY);
    return alive;
  });
  const world = new Registry(), boss = world.spawn(Position, Target, Health);
  const foes = new EntityGrid(world, Position, { cellSize: 1 });
  const other = world.spawn(Position, Target.with({ entity: boss }));
  foes.update();
  assertEquals(system.run(foes, 1, { foes, land: new VoxelMap(), boss, step: 1 }), [other]);
  assertEquals(world.get(other, Target).entity, NO_ENTITY);
});
