import { assert, assertAlmostEquals, assertEquals, assertThrows } from "@std/assert";
import { seeded } from "../../bench/inputs/random.ts";
import { findPath } from "../../mod.ts";
import type { Any } from "../support/refusals.ts";

const START = { x: 0, y: 0 };

Deno.test("a weight finds a long way over costly open ground in few cells", () => {
  for (const diagonal of [false, true]) {
    const options = { cost: () => 3, diagonal, maxVisited: 20_000 }, goal = { x: 1500, y: 900 };
    assertEquals(findPath(START, goal, () => true, options), undefined);
    const { cost } = findPath(START, goal, () => true, { ...options, weight: 3 })!;
    assertAlmostEquals(cost, 3 * (diagonal ? 600 + 900 * Math.SQRT2 : 2400), 1e-6);
  }
});

Deno.test("a weighted path is whole, costs what it says, and at most that many times the least", () => {
  const random = seeded(1), goal = { x: 39, y: 29 };
  let dearer = 0;
  for (let map = 0; map < 150; map++) {
    const costs = Array.from(
      { length: 1200 },
      () => random() < 0.22 ? Infinity : 1 + Math.floor(4 * random()),
    );
    const isFree = (x: number, y: number) => x >= 0 && x < 40 && y >= 0 && y < 30;
    const cost = (x: number, y: number) => costs[x + 40 * y],
      options = { cost, diagonal: map % 2 === 0 };
    const best = findPath(START, goal, isFree, options), weight = [1, 1.1, 2, 5, 1e300][map % 5];
    const path = findPath(START, goal, isFree, { ...options, weight });
    assertEquals(path === undefined, best === undefined);
    if (path === undefined || best === undefined) continue;
    const steps = path.cells.slice(1).map((
      { x, y },
      i,
    ) => [Math.hypot(x - path.cells[i].x, y - path.cells[i].y), cost(x, y)]);
    assert(steps.every(([length]) => length > 0 && length < 1.5));
    assertAlmostEquals(
      steps.reduce((sum, [length, cost]) => sum + length * cost, 0),
      path.cost,
      1e-9,
    );
    assert(path.cost <= weight * best.cost + 1e-9, `${path.cost} against ${best.cost}`);
    dearer += +(path.cost > best.cost + 1e-9);
  }
  assert(dearer > 10);
});

Deno.test("a weight below 1 is refused", () => {
  for (const weight of [0.99, 0, NaN, Infinity]) {
    assertThrows(
      () => findPath(START, START, () => true, { weight }),
      RangeError,
      "weight of 1 or more",
    );
  }
  assertThrows(
    () => findPath(START, START, () => true, { weight: "2" as Any }),
    TypeError,
    "weight",
  );
});
