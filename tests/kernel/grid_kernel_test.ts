import { assert, assertEquals, assertStrictEquals, assertThrows } from "@std/assert";
import { assertType, type IsExact } from "@std/testing/types";
import { seeded } from "../../bench/inputs/random.ts";
import { withoutWasm } from "../../bench/inputs/without_wasm.ts";
import {
  type Component,
  component,
  type Condition,
  type Entity,
  EntityGrid,
  type F32,
  gridKernel,
  type Int,
  type KernelFields,
  type Lookup,
  type Near,
  Registry,
  snapshot,
  when,
} from "../../mod.ts";
import { Frozen, Health, Position } from "../support/components.ts";
import { assertSame, type Path, PATHS } from "../support/paths.ts";
import { sorted } from "../support/property.ts";

const { fround } = Math;
const Boid = component("Boid", { mass: "f32", kind: "u8", charge: "i16", lit: "bool" });
// deno-fmt-ignore
const Seen = component("Seen", {
  count: "f32", mass: "f32", least: "f32", most: "f32", above: "f32", weight: "f32", noise: "f32",
});
const Size = component("Size", { radius: "f32", half: "f32" });
const WEIGHTS = Float32Array.of(3, 0.5, -2);

/** All its sums but `noise` are exact, and so the same in any order. */
function survey() {
  return gridKernel(
    { b: Boid, s: Seen },
    { weights: "f32[]", crowd: "f32" },
    ({ b, s }, { weights, crowd }, near) => {
      const count = s.count = near.count(), mass = s.mass = near.sum((other) => other.b.mass);
      const mean = mass.div(count.max(1));
      s.least = near.min((other) => other.b.mass.sub(b.mass));
      s.most = near.max((other) => other.b.charge.add(b.kind).toF32());
      const above = near.sum((other) => other.b.mass.gt(mean).select(mass.mul(0).add(1), 0));
      s.above = above;
      s.weight = near.sum((other) => other.b.lit.select(weights.at(other.b.kind), above));
      s.noise = near.sum((other) => other.b.mass.add(other.s.noise).sin().div(b.mass.add(0.1)));
      b.mass = b.mass.add(1);
      b.charge = b.charge.add(count.toI32().mul(1000));
      b.lit = b.lit.not();
      return count.gt(crowd);
    },
  );
}
const SURVEYS = { simd: survey(), javascript: survey() };

function on<T>(path: Path, work: () => T): T {
  return path === "simd" ? work() : withoutWasm(work);
}

interface Plan {
  readonly count?: number;
  readonly type?: "f32" | "f64" | "i16";
  readonly deep?: boolean;
  readonly sized?: "radius" | "box";
  readonly flung?: boolean;
  readonly shift?: number;
  readonly shared?: boolean;
  readonly distances?: number[];
  /** What happens between the update and the runs. */
  readonly meddle?: (flock: Flock) => void;
}

class Flock {
  readonly world: Registry;
  readonly grid: EntityGrid;
  /** Where the grid knows each entity to be. */
  readonly centres = new Map<Entity, number[]>();
  readonly entities: Entity[] = [];
  readonly Place: Component<{ x: "f32"; y: "f32" }>;
  readonly #random = seeded(7);

  constructor(readonly plan: Plan) {
    const { count = 301, type = "f32", deep, sized, shared = false } = plan;
    const world = this.world = new Registry({ shared }), half = world.field(Size, "half");
    this.Place = component("Place", { x: type, y: type, ...deep ? { z: type } : {} }) as never;
    this.grid = new EntityGrid(world, this.Place, {
      cellSize: 4,
      radius: sized && world.field(Size, "radius"),
      ...sized === "box" ? { halfX: half, halfY: half } : {},
    });
    for (let i = 0; i < count; i++) this.entities.push(this.spawn(i));
    this.grid.update();
    for (const entity of this.entities) this.note(entity);
  }

  spawn(i: number): Entity {
    const below = (limit: number) => Math.floor(this.#random() * limit);
    const entity = this.world.spawn(
      this.Place,
      Seen,
      Boid.with({ mass: below(64) / 4, kind: below(5), charge: below(99) - 50, lit: below(2) > 0 }),
      Size.with({ radius: [0, 0.5, 2, 30][below(4)], half: below(3) }),
      ...[[], [Frozen], [Health]][i % 3],
    );
    this.move(entity);
    return entity;
  }

  move(entity: Entity): void {
    const { deep, flung, type, shift = 0 } = this.plan, random = this.#random;
    const away = shift + (flung ? Math.floor(random() * 5) * 7001 : 0);
    // Half are on a lattice, where many are exactly a distance apart.
    const round = type === "i16" || random() < 0.5 ? Math.floor : Number;
    const [x, y, z] = (deep ? [24, 17, 11] : [60, 35]).map((side) => round(side * random()) - 9);
    this.world.set(entity, this.Place, { x: x + away, y: y - away, ...deep ? { z } : {} });
  }

  note(entity: Entity): void {
    const { x, y, z = 0 } = this.world.get(entity, this.Place) as Record<string, number>;
    this.centres.set(entity, [x, y, z].map(fround));
  }

  /** Runs the survey, checks it against brute force, and returns all that it wrote and returned. */
  check(path: Path, distance: number): number[] {
    const { world, grid, centres } = this, limit = fround(fround(distance) ** 2), crowd = 3;
    const all = Array.from(world.query(Boid, Seen), (entity) => ({
      entity,
      at: centres.get(entity),
      boid: world.get(entity, Boid),
      seen: world.get(entity, Seen),
    }));
    const hits = SURVEYS[path].run(grid, distance, { weights: WEIGHTS, crowd });
    assertEquals(SURVEYS[path].ranAs, path);
    const log: number[] = [...hits], crowded: Entity[] = [];
    for (const { entity, at, boid, seen } of all) {
      const actual = [world.get(entity, Boid), world.get(entity, Seen)] as const;
      log.push(actual[1].noise);
      if (at === undefined) {
        assertEquals(actual, [boid, seen]);
        continue;
      }
      const square = (to: number[], axis: number) => fround(fround(at[axis] - to[axis]) ** 2);
      const near = all.filter(({ at: to }) =>
        to && to !== at && fround(fround(square(to, 0) + square(to, 1)) + square(to, 2)) <= limit
      ).map(({ boid }) => boid);
      const count = near.length, mass = near.reduce((sum, other) => sum + other.mass, 0);
      const above = near.filter((other) => other.mass > fround(mass / Math.max(count, 1))).length;
      const expected = [
        [boid.mass + 1, boid.kind, (boid.charge + 1000 * count) << 16 >> 16, !boid.lit],
        [count, mass, Math.min(...near.map((other) => other.mass - boid.mass))],
        [Math.max(...near.map((other) => other.charge + boid.kind)), above],
        [near.reduce((sum, other) => sum + (other.lit ? WEIGHTS[other.kind] ?? 0 : above), 0)],
      ].flat();
      const what = `${path} at ${distance} in ${JSON.stringify(this.plan)}`;
      assertSame(actual.flatMap(Object.values).slice(0, -1), expected, what);
      if (count > crowd) crowded.push(entity);
    }
    assertSame(sorted(hits), sorted(crowded));
    return log;
  }
}

function checkPlan(plan: Plan): void {
  const [simd, javascript] = PATHS.map((path) =>
    on(path, () => {
      const flock = new Flock(plan);
      plan.meddle?.(flock);
      return (plan.distances ?? [4, 13]).flatMap((distance) => flock.check(path, distance));
    })
  );
  assertSame(javascript, simd, "the twin");
}

Deno.test("a grid kernel agrees with brute force at any distance, bit for bit on both paths", () => {
  const distances = [0, 1.5, 4, 5, 8, 30, Infinity];
  for (const deep of [false, true]) {
    for (const flung of [false, true]) checkPlan({ deep, flung, distances });
  }
});

Deno.test("a grid kernel serves any number of entities, in shared registries too", () => {
  for (const count of [0, 1, 2, 3, 5, 64]) checkPlan({ count });
  checkPlan({ count: 1100, distances: [3], shared: true });
});

Deno.test("a grid kernel tests f64, integer and far positions in float32", () => {
  checkPlan({ type: "f64", deep: true });
  checkPlan({ type: "f64", shift: 1e8 });
  checkPlan({ type: "i16", flung: true });
  checkPlan({ shift: -3e7 });
});

Deno.test("a grid kernel measures spheres and boxes by their centres", () => {
  for (const deep of [false, true]) {
    for (const sized of ["radius", "box"] as const) checkPlan({ deep, sized });
  }
});

Deno.test("a grid kernel leaves out the dead, the new and those that lack a component", () => {
  const meddlers = [
    ({ world }: Flock, entity: Entity) => world.despawn(entity),
    ({ world }: Flock, entity: Entity) => world.remove(entity, Boid),
    (flock: Flock, entity: Entity, i: number) => (flock.world.despawn(entity), flock.spawn(i)),
    ({ grid, centres }: Flock, entity: Entity) => (grid.delete(entity), centres.delete(entity)),
  ];
  for (const each of meddlers) {
    checkPlan({ meddle: (flock) => flock.entities.forEach((e, i) => i % 7 || each(flock, e, i)) });
  }
});

Deno.test("a grid kernel knows entities where update() or set() saw them, in whatever row", () => {
  const meddlers = [
    (flock: Flock, entity: Entity) => flock.move(entity),
    ({ world }: Flock, entity: Entity) => world.remove(entity, Size),
    ({ world, Place }: Flock, entity: Entity) => world.remove(entity, Place),
    (
      flock: Flock,
      entity: Entity,
    ) => (flock.move(entity), flock.grid.set(entity), flock.note(entity)),
  ];
  for (const each of meddlers) {
    checkPlan({ meddle: (flock) => flock.entities.forEach((e, i) => i % 7 || each(flock, e)) });
  }
});

Deno.test("a grid kernel may move the positions, and `other` keeps those from before", () => {
  for (const path of PATHS) {
    const follow = gridKernel({ p: Position }, {}, ({ p }, _, near) => {
      p.x = p.x.add(1000);
      p.y = near.max((other) => other.p.x);
      p.z = near.min((other) => p.x.sub(other.p.x));
    });
    const world = new Registry(), grid = new EntityGrid(world, Position, { cellSize: 1 });
    const all = Array.from({ length: 100 }, (_, x) => world.spawn(Position.with({ x })));
    grid.update();
    const out = [all[0]];
    assertStrictEquals(on(path, () => follow.run(grid, 1, {}, out)), out);
    assertEquals([out, follow.ranAs], [[], path]);
    all.forEach((entity, x) => {
      const y = x < 99 ? x + 1 : 98;
      assertEquals(world.get(entity, Position), { x: x + 1000, y, z: x + 1000 - y });
    });
  }
});

Deno.test("a grid kernel may run inside forEachPair()", () => {
  const flock = new Flock({}), { grid } = flock, expected = [...grid.pairs(13).a];
  const firsts: number[] = [];
  grid.forEachPair(13, (a) => firsts.push(a) === 1 && [4, 30].map((d) => flock.check("simd", d)));
  assertSame(firsts, expected);
});

Deno.test("gridKernel() refuses each misuse of near", () => {
  const components = { p: Position, h: Health };
  type Fields = KernelFields<typeof components>;
  const refuses = (text: string, body: (f: Fields, near: Near<typeof components>) => unknown) => {
    const make = () => gridKernel(components, {}, (f, _, near) => body(f, near) as Condition);
    const { stack } = assertThrows(make, TypeError, text);
    const frame = stack!.split("\n").find((line) => /^\s+at .*:\d+:\d+/.test(line));
    assert(frame?.includes(import.meta.url), stack);
  };
  refuses(
    "Cannot near.sum: expected a function of the other entity, got 1",
    (_, near) => near.sum(1 as never),
  );
  refuses(
    "Cannot near.min: it cannot be inside another",
    (_, near) => near.sum(() => near.min((other) => other.p.x)),
  );
  refuses(
    "Cannot assign to Position.x: a kernel can change only its own entity",
    (_, near) => near.sum((other) => other.p.x = other.p.y),
  );
  refuses(
    "Cannot assign to Position.x: a function given to near can only read",
    ({ p }, near) => near.max((other) => p.x = other.p.y),
  );
  const leak = (near: Near<typeof components>) => {
    let leaked!: F32;
    near.sum((other) => leaked = other.p.x);
    return leaked;
  };
  const outside = "a value of the other entity is used outside near.sum, min or max";
  refuses(outside, ({ p }, near) => void (p.x = leak(near)));
  refuses(outside, (_, near) => leak(near).gt(0));
  refuses(outside, ({ p }, near) => when(leak(near).gt(0), () => p.x = p.y));
  // @ts-expect-error: an integer is no f32
  refuses("toF32", (_, near) => near.sum((other) => other.h.hp));
  // @ts-expect-error: nor is a condition
  refuses("Cannot near.sum: expected", (_, near) => near.sum((other) => other.p.x.gt(0)));
  // @ts-expect-error: nor is nothing
  refuses("got undefined", (_, near) => near.sum(() => {}));
  refuses("expected its function to return a condition", (_, near) => near.count());
  let kept!: Near<typeof components>;
  gridKernel(components, {}, (_, __, near) => void (kept = near));
  refuses("kernel", ({ p }) => void (p.x = kept.count()));
  assertThrows(() => kept.count(), TypeError, "Cannot near.count");
});

Deno.test("a refused run of a grid kernel writes nothing", () => {
  const { world, grid } = new Flock({}), before = snapshot(world), system = survey();
  const given = { weights: WEIGHTS, crowd: 1 };
  const refuses = (text: string, work: () => unknown, type = TypeError) =>
    assertThrows(work, type, `Cannot run a grid kernel: ${text}`);
  // @ts-expect-error: a query is no grid
  refuses("expected an EntityGrid", () => system.run(world.query(Boid), 1, given));
  for (const bad of [-1, NaN]) {
    const text = `expected a distance of 0 or more, got ${bad}`;
    refuses(text, () => system.run(grid, bad, given), RangeError);
  }
  // @ts-expect-error: the distance is missing
  refuses("expected a distance of 0 or more, got an object", () => system.run(grid, given));
  // @ts-expect-error: a parameter is missing
  assertThrows(() => system.run(grid, 1, { weights: WEIGHTS }), TypeError, "crowd");
  // @ts-expect-error: the array is of another type
  assertThrows(() => system.run(grid, 1, { ...given, weights: [1] }), TypeError, "weights");
  const frozen = Object.freeze([]) as never;
  refuses("expected an array that is not frozen as out", () => system.run(grid, 1, given, frozen));
  assertEquals([snapshot(world), system.ranAs], [before, undefined]);
});

Deno.test("gridKernel() infers its fields, parameters and neighbours", () => {
  const system = gridKernel({ b: Boid }, { map: "f32[]" }, ({ b }, { map }, near) => {
    assertType<IsExact<typeof map, Lookup<F32>>>(true);
    const total = near.sum((other) => {
      assertType<IsExact<typeof other.b.kind, Int>>(true);
      assertType<IsExact<typeof other.b.lit, Condition>>(true);
      assertType<IsExact<keyof typeof other, "b">>(true);
      return 2;
    });
    assertType<IsExact<typeof total, F32>>(true);
    return total.eq(map.at(0)).and(b.lit.or(b.lit.not()));
  });
  const { grid } = new Flock({ count: 4 });
  const hits = system.run(grid, Infinity, { map: Float32Array.of(6) });
  assertType<IsExact<typeof hits, readonly Entity[]>>(true);
  assertEquals(hits.length, 4);
});
