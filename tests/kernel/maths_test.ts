import { assert, assertEquals } from "@std/assert";
import { component, type F32, kernel, Registry, vec } from "../../mod.ts";
import { Position } from "../support/components.ts";
import { assertSame, PATHS, runBy } from "../support/paths.ts";
import { Dice } from "./random_arithmetic.ts";

/** The values of a function, once both paths are seen to agree on them. */
function valuesOf(of: (x: F32, y: F32) => F32, xs: ArrayLike<number>, ys = xs): number[] {
  const [simd, twin] = PATHS.map((path) => {
    const world = new Registry(), query = world.query(Position);
    const system = kernel({ p: Position }, {}, ({ p }) => void (p.z = of(p.x, p.y)));
    let values: number[] = [];
    world.spawnMany(xs.length, Position);
    query.forEachTable((table) => {
      const { x, y, z } = table.get(Position);
      x.set(xs);
      y.set(ys);
      runBy(path, system, query, {});
      values = Array.from(z);
    });
    return values;
  });
  assertSame(twin, simd, "the twin");
  return simd;
}

function between(low: number, high: number, seed = 1): Float32Array {
  const dice = new Dice(seed);
  return new Float32Array(30_000).map(() => low + (high - low) * dice.below(2 ** 30) / 2 ** 30);
}

/** Floats of every size, from random bits. */
function anyFinite(seed: number): Float32Array {
  const dice = new Dice(seed), bits = new Uint32Array(30_000).map(() => dice.below(2 ** 32));
  return new Float32Array(bits.buffer).map((x) => Number.isFinite(x) ? x : 1);
}

function assertWithin(bound: number, errors: number[]): void {
  const worst = errors.reduce((worst, error) => Math.max(worst, Math.abs(error)), 0);
  assert(worst <= bound, `An error of ${worst} is over ${bound}`);
}

for (const name of ["sin", "cos"] as const) {
  Deno.test(`${name}() is within 3e-7 for angles up to 100,000, and within ±1 beyond`, () => {
    for (const xs of [between(-7, 7), between(-1e5, 1e5), between(9e4, 1e5)]) {
      assertWithin(3e-7, valuesOf((x) => x[name](), xs).map((y, i) => y - Math[name](xs[i])));
    }
    assertWithin(1, valuesOf((x) => x[name](), anyFinite(2)));
  });
}

Deno.test("atan2() is within 4e-7 radians", () => {
  for (const [xs, ys] of [[between(-9, 9), between(-9, 9, 2)], [anyFinite(3), anyFinite(4)]]) {
    const angles = valuesOf((x, y) => y.atan2(x), xs, ys);
    assertWithin(4e-7, angles.map((angle, i) => angle - Math.atan2(ys[i], xs[i])));
  }
});

Deno.test("exp() is within 2e-7 of any result that is a normal float", () => {
  for (const xs of [between(-1, 1), between(-87.3, 88.7)]) {
    assertWithin(2e-7, valuesOf((x) => x.exp(), xs).map((y, i) => y / Math.exp(xs[i]) - 1));
  }
});

Deno.test("sin(), cos() and exp() treat zeros, denormals, infinities and NaN as Math does", () => {
  const special = [0, -0, 1e-45, -1e-45, Infinity, -Infinity, NaN].map(Math.fround);
  for (const name of ["sin", "cos", "exp"] as const) {
    const xs = name === "exp" ? [...special, 88.8, 3e38, -103, -104, -3e38] : special;
    assertSame(valuesOf((x) => x[name](), xs), xs.map((x) => Math.fround(Math[name](x))), name);
  }
});

Deno.test("atan2() treats the axes, infinities and NaN as Math does", () => {
  const special = [0, -0, 2, -2, Infinity, -Infinity, NaN];
  const xs = special.flatMap(() => special), ys = special.flatMap((y) => special.map(() => y));
  valuesOf((x, y) => y.atan2(x), xs, ys).forEach((angle, i) => {
    const exact = Math.fround(Math.atan2(ys[i], xs[i]));
    if (Math.abs(xs[i]) === Math.abs(ys[i]) && Math.abs(xs[i]) > 0) {
      assertWithin(4e-7, [angle - exact]);
    } else assertSame([angle], [exact], `atan2(${ys[i]}, ${xs[i]})`);
  });
});

Deno.test("mod() wraps toward the sign of the period, and never gives the period itself", () => {
  // deno-fmt-ignore
  const cases = [
    [7, 5, 2], [-1, 5, 4], [5, 5, 0], [-5, 5, 0], [-0, 5, 0], [5.5, 2, 1.5], [1, -5, -4], [-7, -5, -2],
    [-1e-10, 5, 0], [1, 0, NaN], [NaN, 5, NaN], [1, NaN, NaN], [Infinity, 5, NaN],
  ];
  const [xs, periods, expected] = [0, 1, 2].map((i) => cases.map((numbers) => numbers[i]));
  assertSame(valuesOf((x, m) => x.mod(m), xs, periods), expected);
});

Deno.test("mod() stays in range for any number, and is exact for whole ones", () => {
  const periods = between(1, 1000, 5);
  const rests = valuesOf((x, m) => x.mod(m), anyFinite(6), periods);
  assertEquals(rests.filter((rest, i) => !(rest >= 0 && rest < periods[i])), []);
  const xs = between(-1e6, 1e6).map(Math.floor), whole = periods.map(Math.floor);
  assertSame(
    valuesOf((x, m) => x.mod(m), xs, whole),
    xs.map((x, i) => (x % whole[i] + whole[i]) % whole[i]),
  );
});

const ODD = [
  0,
  -0,
  NaN,
  Infinity,
  -Infinity,
  1,
  -1,
  0.5,
  -0.5,
  2,
  -2,
  3,
  -3,
  2.5,
  -2.5,
  1e30,
  -1e30,
];

Deno.test("round() and sign() are those of Math", () => {
  const edges = [0.49999997, 8388607.5, -8388607.5, 8388609, 1e-45, -1e-45];
  for (const xs of [Float32Array.from([...ODD, ...edges]), between(-99, 99), anyFinite(5)]) {
    assertSame(valuesOf((x) => x.round(), xs), xs.map(Math.round));
    assertSame(valuesOf((x) => x.sign(), xs), xs.map(Math.sign));
  }
});

Deno.test("log() is within 2e-7 of the result", () => {
  for (const xs of [between(0.5, 2), between(0.999, 1.001), anyFinite(6).map(Math.abs)]) {
    assertWithin(2e-7, valuesOf((x) => x.log(), xs).map((y, i) => y / Math.log(xs[i]) - 1 || 0));
  }
  const exact = ODD.filter((x) => !(x > 0 && x < Infinity) || x === 1);
  assertSame(valuesOf((x) => x.log(), exact), exact.map(Math.log));
});

Deno.test("pow() is within 5e-7 of any result that is a normal float, and has the edges of **", () => {
  const samples = [
    [between(0, 9), between(-9, 9, 2)],
    [between(0.99, 1.01), between(-8e3, 8e3, 2)],
    [anyFinite(7).map(Math.abs), between(-1, 1)],
  ];
  for (const [xs, ys] of samples) {
    const errors = valuesOf((x, y) => x.pow(y), xs, ys).map((z, i) => {
      const exact = xs[i] ** ys[i];
      return exact > 2e-38 && exact < 3e38 ? z / exact - 1 : 0;
    });
    assertWithin(5e-7, errors);
  }
  const xs = Float32Array.from(ODD.flatMap((x) => ODD.map(() => x)));
  const ys = Float32Array.from(ODD.flatMap(() => ODD));
  valuesOf((x, y) => x.pow(y), xs, ys).forEach((z, i) => {
    const exact = Math.fround(xs[i] ** ys[i]);
    assert(Object.is(z, exact) || Math.abs(z / exact - 1) < 5e-7, `${xs[i]} ** ${ys[i]} gave ${z}`);
  });
});

Deno.test("mod() of a float is right however far that is from the period", () => {
  assertEquals(valuesOf((x, y) => x.mod(y), [1e8, -1e8, 2 ** 100], [7, 7, -3]), [2, 5, -2]);
  const [xs, ys] = [anyFinite(8), between(0.1, 99)];
  const errors = valuesOf((x, y) => x.mod(y), xs, ys).map((rest, i) => {
    assert(rest >= 0 && rest < ys[i]);
    const gap = Math.abs(rest - (xs[i] % ys[i] + ys[i]) % ys[i]) / ys[i];
    return Math.min(gap, 1 - gap);
  });
  assertWithin(0.02, errors);
  // Nearer than that it keeps the bits that recorded games were played with.
  assertEquals(valuesOf((x, y) => x.mod(y), [1700.33, 33554436], [0.1, 999]), [
    0.0299072265625,
    24,
  ]);
});

Deno.test("div() of integers rounds down, mod() goes with it, and a divisor of 0 gives 0", () => {
  const dice = new Dice(9), edges = [0, 1, -1, 2, -2, 7, -7, 2 ** 31 - 1, 2 ** 31, 2 ** 24 + 1];
  const words = [
    ...edges,
    ...Array.from({ length: 40 }, () => dice.below(2 ** 32) >> dice.below(32)),
  ];
  for (const [top, bottom] of [["i32", "i32"], ["u32", "u32"]] as const) {
    const Sum = component("Sum", { a: top, b: bottom, div: top, mod: bottom, seventh: top });
    for (const path of PATHS) {
      const world = new Registry();
      const all = words.map((word) => top === "i32" ? word | 0 : word >>> 0);
      const entities = all.flatMap((a) => all.map((b) => world.spawn(Sum.with({ a, b }))));
      const divide = kernel({ s: Sum }, {}, ({ s }) => {
        s.div = s.a.div(s.b);
        s.mod = s.a.mod(s.b);
        s.seventh = s.a.mod(7);
      });
      runBy(path, divide, world.query(Sum), {});
      for (const { a, b, div, mod, seventh } of entities.map((e) => world.get(e, Sum))) {
        const expected = b === 0 ? [0, 0] : [Math.floor(a / b) | 0, (a % b + b) % b | 0];
        assertEquals([div | 0, mod | 0, seventh], [...expected, (a % 7 + 7) % 7], `${a} by ${b}`);
      }
    }
  }
});

Deno.test("cross() and lengthSquared() of vectors", () => {
  const axes = (["x", "y", "z"] as const).map((axis) =>
    valuesOf((x, y) => vec(x, y, 4).cross({ x: 5, y: 6, z: 7 })[axis], [2], [3])[0]
  );
  assertEquals(axes, [-3, 6, -3]);
  assertEquals(valuesOf((x, y) => vec(x, y).cross(vec(5, 6)).z, [2], [3]), [-3]);
  assertEquals(valuesOf((x, y) => vec(x, y, 4).lengthSquared(), [2], [3]), [29]);
});
