import { assert, assertAlmostEquals, assertEquals } from "@std/assert";
import { seeded } from "../../bench/inputs/random.ts";
import { Life, Position } from "../../examples/gallery/life.ts";
import { columnsOf } from "../../examples/gallery/plain/columns.ts";
import { plainLife } from "../../examples/gallery/plain/life.ts";
import { PlainWolves } from "../../examples/gallery/plain/wolves.ts";
import * as wolves from "../../examples/gallery/wolves.ts";

Deno.test("life moves each particle as its plain loop does, across the seams too", () => {
  const life = new Life(1500, seeded(1)), plain = plainLife(life);
  for (let step = 0; step < 4; step++) life.step(), plain.step();
  const columns = columnsOf(life.particles, Position);
  for (const axis of ["x", "y"] as const) {
    columns[axis].forEach((at, i) => assertAlmostEquals(at, plain[axis][i], 0.02));
  }
});

Deno.test("wolves and sheep breed and die about as in their plain loop, which has other dice", () => {
  const field = new wolves.Wolves(8000, seeded(2)), plain = new PlainWolves(field, seeded(3));
  const first = [...field.wolves];
  for (let step = 0; step < 120; step++) field.step(), plain.step();
  assertAlmostEquals(field.sheep.size / plain.sheep.count, 1, 0.2);
  assertAlmostEquals(field.wolves.size / plain.wolves.count, 1, 0.25);
  assert(first.some((wolf) => !field.world.isAlive(wolf)) && field.wolves.size > first.length);
});

Deno.test("sheep leave the place of a fright", () => {
  const field = new wolves.Wolves(8000, seeded(2)),
    middle = { x: field.side / 2, y: field.side / 2 };
  Object.assign(field, { frightX: middle.x, frightY: middle.y });
  for (let step = 0; step < 40; step++) field.step();
  assertEquals(field.flock.inRadius(middle, 0.7 * wolves.FRIGHT * field.side), []);
});
