// `when`, `random`, `print`, and the warning for a result that is dropped.
import { assert, assertEquals, assertStringIncludes, assertThrows } from "@std/assert";
import {
  component,
  constant,
  type Entity,
  entityOf,
  type F32,
  gridOf,
  kernel,
  print,
  random,
  Registry,
  vec,
  when,
} from "../../mod.ts";
import { Burning, Frozen, Health, Position, Target } from "../support/components.ts";
import { captured } from "../support/console.ts";
import { assertSame, type Path, PATHS, runBy } from "../support/paths.ts";
import { type Any, type Loose, refusalsIn } from "../support/refusals.ts";

const assertRefused = refusalsIn(import.meta.url);
const SOURCE = Deno.readTextFileSync(new URL(import.meta.url)).split("\n");
const Rolls = component("Rolls", { a: "f32", b: "f32" });
const making = (body: Loose) => () =>
  kernel({ p: Position, h: Health, t: Target }, { foes: gridOf({ h: Health }) }, body);

Deno.test("a value that escapes its when is refused at the line that uses it", () => {
  const text = "a value that was made inside when is used outside it";
  const escaping = (make: Loose, use: Loose) =>
    making((fields, inputs) => {
      let made: unknown;
      when(fields.p.x.gt(0), () => made = make(fields, inputs));
      use(made, fields);
    });
  assertRefused(escaping(({ p }) => p.x.add(1), (x, { p }) => p.y = x), text, "p.y = x");
  assertRefused(escaping(({ p }) => vec(p), (v, { p }) => v.storeIn(p)), text, "v.storeIn(p)");
  assertRefused(escaping(({ t }) => t.entity.get(Health), (h) => h.hp), text, "(h) => h.hp");
  assertRefused(escaping(() => constant(2).add(1), (n, { p }) => p.y = n), text, "p.y = n");
  const search: Loose = ({ p }, { foes }) => foes.near(p, 1);
  assertRefused(escaping(search, (near) => near.count()), text, "near.count()");
  assertThrows(() => when(true, () => {}), TypeError, "only inside a kernel's function");
  assertThrows(making(() => when(true, async () => {})), TypeError, "must not be async");
});

/** Two rolls for each of 40,000 entities, after `prepare` has had the world. */
function rolled(seed: number, path: Path = "simd", prepare: Loose = () => {}) {
  const world = new Registry(), entities = world.spawnMany(40_000, Rolls);
  const roll = kernel({ r: Rolls }, { seed: "u32" }, ({ r }, { seed }) => {
    r.a = random(seed);
    r.b = random(seed);
  });
  prepare(world, entities);
  runBy(path, roll, world.query(Rolls), { seed });
  const column = (name: "a" | "b") =>
    Array.from(entities, (entity) => world.get(entity, Rolls)[name]);
  return { a: column("a"), b: column("b") };
}

/** Checks that pairs fill a square of 16 by 16 cells evenly: chi-squared within 4.5 deviations. */
function assertIndependent(xs: number[], ys: number[], what: string): void {
  const counts = new Array(256).fill(0), mean = ys.length / 256;
  ys.forEach((y, i) => counts[16 * Math.floor(16 * xs[i]) + Math.floor(16 * y)]++);
  const chi = counts.reduce((sum, count) => sum + (count - mean) ** 2 / mean, 0);
  assert(Math.abs(chi - 255) < 4.5 * Math.sqrt(510), `${what}: chi-squared is ${chi}`);
}

Deno.test("random() is even, and independent between entities, calls and seeds", () => {
  assertThrows(() => assertIndependent(rolled(1).a, rolled(1).a, "itself"), Error, "chi");
  for (const seed of [0, 1, 77, 2 ** 31, 2 ** 32 - 2]) {
    const { a, b } = rolled(seed), next = rolled(seed + 1);
    assert(a.every((x) => x >= 0 && x < 1));
    assertIndependent(a, a.map((x) => x * 2 ** 20 % 1), "high and low bits");
    assertIndependent(a, b, "calls");
    assertIndependent(a, next.a, "seeds");
    assertIndependent(b, next.a, "a call and the next seed");
    for (const gap of [1, 2, 256]) assertIndependent(a, a.slice(gap), `entities ${gap} apart`);
    assertIndependent(next.a, a.slice(1), "an entity and the next seed");
  }
});

Deno.test("random() follows the handle, whatever the row, the table or the path", () => {
  const shuffle = (world: Registry, entities: Entity[]) =>
    entities.forEach((e, i) => i % 3 || world.add(e, Frozen));
  assertSame(rolled(5, "javascript", shuffle).b, rolled(5).b);
  const world = new Registry(), query = world.query(Rolls), values: number[] = [];
  const roll = kernel({ r: Rolls }, {}, ({ r }) => void (r.a = random(1)));
  for (let generation = 0; generation < 8000; generation++) {
    const entity = world.spawn(Rolls);
    roll.run(query);
    values.push(world.get(entity, Rolls).a);
    world.despawn(entity);
  }
  assertIndependent(values, values.slice(1), "generations of one slot");
});

for (const path of PATHS) {
  Deno.test(`print() logs the first 20 entities that reach it, in each run (${path})`, () => {
    const look = kernel({ p: Position, h: Health }, {}, ({ p, h }) => {
      when(h.hp.mod(2).eq(1), () => print("odd %s", h.hp, p, entityOf(p), p.x.gt(1), 0.5));
    });
    const world = new Registry(), query = world.query({ all: [Position, Health], none: [Burning] });
    const entities = Array.from(
      { length: 99 },
      (_, x) => world.spawn(Position.with({ x }), Health.with({ hp: -x })),
    );
    world.add(entities[3], Burning);
    const expected = entities.flatMap((e, x) =>
      x % 2 === 0 || x === 3
        ? []
        : [["%s", `odd %s (entity ${e})`, -x, { x, y: 0, z: 0 }, e, x > 1, 0.5]]
    );
    for (let run = 0; run < 2; run++) {
      assertEquals(captured("log", () => runBy(path, look, query, {})), expected.slice(0, 20));
    }
  });
}

Deno.test("a result that is dropped gets one warning, which names the user's line", () => {
  // deno-fmt-ignore
  const cases: [Loose, string][] = [
    [({ p }) => void p.x.add(1), "p.x.add(1)"],
    [({ h }) => { if (h.hp.and(4)) h.hp = constant(0); }, "h.hp.and(4)"],
    [({ p }) => void vec(p).normalize().scale(2), "normalize()"],
    [({ p }) => void p.x.clamp(0, 1).sin(), "clamp(0, 1)"],
    [({ p }) => { for (let i = 0; i < 5; i++) p.x.mul(i), p.y.mul(i); }, "p.x.mul(i)"],
    [({ p }, { foes }) => void foes.near(p, 3).nearest(), "nearest()"],
    [({ p }, { foes }) => void foes.near(p, 3).where(({ h }: Any) => h.hp.gt(0)), "where("],
    [() => void random(1), "random(1)"],
  ];
  for (const [body, code] of cases) {
    const warnings = captured("warn", making(body));
    assertEquals(warnings.length, 1, code);
    const line = String(warnings[0][0]).match(/statements_test\.ts:(\d+)/)![1];
    assertStringIncludes(SOURCE[Number(line) - 1], code);
  }
});

Deno.test("a sound kernel gets no warning", () => {
  const sound = making(({ p, h, t }, { foes }) => {
    const { x: _unread, y } = p;
    let sum: F32 = constant(0);
    for (let i = 0; i < 3; i++) sum = sum.add(y);
    p.x = vec(p).sub(t.entity.get(Position)).normalize().limit(2).cross(p).x.add(sum);
    p.y = h.hp.gt(0).select(vec(1, 2, 3), p).lerp(p, 0.5).y.clamp(0, 1).pow(2);
    p.z = foes.near(p, 1).sum(() => vec(p).scale(2)).lengthSquared();
  });
  assertEquals(captured("warn", sound), []);
});
