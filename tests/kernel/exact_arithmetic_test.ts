import { assert, assertEquals, assertStrictEquals } from "@std/assert";
import fc from "fast-check";
import { component, constant, type Entity, type Int, kernel, Registry, vec } from "../../mod.ts";
import { Frozen, Position, Velocity } from "../support/components.ts";
import { quietly } from "../support/console.ts";
import { assertSame, PATHS, rowsOf, runBy } from "../support/paths.ts";
import { check } from "../support/property.ts";
import { Dice, PARAMETERS, RandomFormula, Row } from "./random_arithmetic.ts";

const Pair = component("Pair", { u: "u32", i: "i32", out: "f32" });

/** Runs a random formula twice over tables of some lengths, by each path, and checks every field. */
function compare(seed: number, steps: number, lengths: number[], { shared = false, pad = 0 } = {}) {
  const dice = new Dice(seed), formula = new RandomFormula(dice, steps);
  const rows = Array.from({ length: 61 }, () => dice.row());
  const runs = [dice.parameters(), dice.parameters()];
  runs[1].u8s = Uint8Array.from({ length: runs[1].u8s.length + pad }, (_, i) => i * 7);
  const expected = rows.map((row) => ({ ...row }));
  const isHit = runs.map((parameters) => expected.map((row) => formula.plain(row, parameters)));
  for (const path of PATHS) {
    const world = new Registry({ shared }), query = world.query(Row);
    lengths.forEach((length, i) => world.spawnMany(length, Row, ...[Frozen, Velocity].slice(0, i)));
    const eachCell = (
      visit: (column: Float32Array, row: number, name: string, n: number) => void,
    ) => {
      let first = 0;
      query.forEachTable((table) => {
        for (const [name, column] of Object.entries(table.get(Row))) {
          for (let i = 0; i < table.length; i++) {
            visit(column as Float32Array, i, name, (first + i) % 61);
          }
        }
        first += table.length;
      });
    };
    eachCell((column, row, name, n) => column[row] = rows[n][name]);
    const system = quietly(() => kernel({ row: Row }, PARAMETERS, formula.traced)),
      entities = rowsOf(query);
    runs.forEach((parameters, run) => {
      const hits = runBy(path, system, query, parameters, run ? entities.slice(0, 9) : undefined);
      assertSame(hits, entities.filter((_, i) => isHit[run][i % 61]), `${path}, hits`);
    });
    eachCell((column, row, name, n) => {
      if (Object.is(column[row], +expected[n][name])) return;
      assertSame([column[row]], [+expected[n][name]], `${path}, ${name} in row ${row}`);
    });
    world.clear();
    world.shrink();
  }
}

const seeds = fc.noShrink(fc.noBias(fc.nat()));

Deno.test("random formulas give the bits of plain arithmetic, on both paths", () => {
  const lengths = fc.array(fc.integer({ min: 1, max: 70 }), { minLength: 1, maxLength: 3 });
  check(
    fc.property(
      seeds,
      fc.integer({ min: 1, max: 40 }),
      lengths,
      fc.boolean(),
      (seed, steps, lengths, shared) => compare(seed, steps, lengths, { shared }),
    ),
    600,
  );
});

Deno.test("a formula of a thousand operations gives them too", () => compare(5, 1000, [37]));

Deno.test("tables on each side of a vector and of a piece are computed to the last row", () => {
  for (const edge of [4, 32, 256, 2048, 32768]) {
    for (const length of [edge - 1, edge, edge + 1]) compare(length, 16, [length]);
  }
});

Deno.test("array parameters too large to lie beside the tables are still SIMD", () => {
  for (const lengths of [[1], [2047], [2048], [2049], [3, 4100, 257]]) {
    compare(lengths[0], 30, lengths, { pad: 300_000, shared: lengths.length > 1 });
  }
});

for (const path of PATHS) {
  /** What an integer comes to as a float, which shows its sign. */
  const signOf = (u: number, i: number, of: (pair: { u: Int; i: Int }) => Int) => {
    const world = new Registry(), entity = world.spawn(Pair.with({ u, i }));
    const system = kernel({ p: Pair }, {}, ({ p }) => void (p.out = of(p).toF32()));
    runBy(path, system, world.query(Pair), {});
    return world.get(entity, Pair).out;
  };

  Deno.test(`a u32 stays unsigned when a plain number bounds it (${path})`, () => {
    assertEquals(signOf(9, 0, ({ u }) => u.min(4).shl(29)), 2 ** 31);
    assertEquals(signOf(9, 0, ({ u }) => u.clamp(1, 4).shl(29).shr(29)), 4);
    assertEquals(signOf(9, 0, ({ u }) => u.min(-4)), -4);
    assertEquals(signOf(2 ** 31, -4, ({ u, i }) => u.min(i)), -4);
    assertEquals(signOf(2 ** 31, -4, ({ u, i }) => i.max(u)), 2 ** 31);
  });

  Deno.test(`a choice of plain numbers keeps a value above 2^31 (${path})`, () => {
    const big = ({ i }: { i: Int }): Int => i.eq(0).select(3e9, 1);
    assertEquals(signOf(7, 0, (p) => p.u.lt(big(p)).select(1, 0)), 1);
    assertEquals(signOf(7, 0, (p) => p.u.max(big(p))), 3e9);
    assertEquals(signOf(7, 0, (p) => big(p).shr(1)), 1.5e9);
    assertEquals(signOf(7, 0, (p) => p.u.min(p.i.eq(0).select(-2, 1))), -2);
  });

  Deno.test(`a read sees the last store, narrowed, and an older value stays (${path})`, () => {
    const world = new Registry(), entity = world.spawn(Row.with({ x: 1, y: 2, i32: 0x1ff80 }));
    const system = kernel({ a: Row, b: Row }, {}, ({ a, b }) => {
      [a.x, a.y] = [a.y, a.x];
      a.i8 = a.u16 = a.i32;
      a.u32 = b.i8;
      a.z = b.u16.toF32();
      a.on = constant(true);
      a.i16 = b.on.select(40000, 0);
      a.u8 = constant(-1);
    });
    runBy(path, system, world.query(Row), {});
    // deno-fmt-ignore
    assertEquals(world.get(entity, Row), {
      x: 2, y: 1, z: 0xff80, i8: -128, u8: 255, i16: 40000 - 65536, u16: 0xff80, i32: 0x1ff80,
      u32: 2 ** 32 - 128, on: true, off: false,
    });
  });

  Deno.test(`vectors of two and three axes mix, and store only what they have (${path})`, () => {
    const world = new Registry(), start = Velocity.with({ x: 3, y: 4, z: 7 });
    const [near, far] = [0, 9].map((x) => world.spawn(Position.with({ x, z: 5 }), start));
    const system = kernel({ p: Position, v: Velocity }, {}, ({ p, v }) => {
      const flat = vec(v.x, v.y);
      p.x.gt(1).select(flat.limit(2.5), vec(0, 0).normalize()).storeIn(v);
      flat.add(p).sub({ x: 1, y: flat.z }).storeIn(p);
    });
    runBy(path, system, world.query(Position, Velocity), {});
    assertEquals([near, far].map((e) => [world.get(e, Position), world.get(e, Velocity)]), [
      [{ x: 2, y: 4, z: 5 }, { x: 0, y: 0, z: 7 }],
      [{ x: 11, y: 4, z: 5 }, { x: 1.5, y: 2, z: 7 }],
    ]);
  });

  Deno.test(`run() returns the array that it is given, holding only the results (${path})`, () => {
    const world = new Registry(), all = Array.from(world.spawnMany(5, Frozen)), out: Entity[] = [];
    const query = world.query(Frozen), system = kernel({}, { on: "bool" }, (_, { on }) => on);
    assertStrictEquals(runBy(path, system, query, { on: true }, out), out);
    assertEquals(out, all);
    const first = runBy(path, system, query, { on: true });
    assertEquals(runBy(path, system, query, { on: false }, out), []);
    assertEquals([first, out], [all, []]);
    assert(first !== runBy(path, system, query, { on: true }));
  });
}
