import { assert, assertAlmostEquals, assertEquals, assertThrows } from "@std/assert";
import { type Cell, findPath } from "../../mod.ts";
import { rooms } from "./room.ts";

const ORIGIN = { x: 0, y: 0 };

/** The length of the way through free space. */
function gap(a: Cell, b: Cell, diagonal: boolean): number {
  const [least, middle, most] = [a.x - b.x, a.y - b.y, a.z - b.z].map(Math.abs).sort((a, b) =>
    a - b
  );
  if (!diagonal) return least + middle + most;
  return most - middle + Math.SQRT2 * (middle - least) + Math.sqrt(3) * least;
}

Deno.test("findPath() agrees with Dijkstra, and a partial path ends as close as can be", () => {
  const statuses = new Set();
  for (const room of rooms()) {
    const { isFree, cost, diagonal, cells } = room;
    const options = { cost, diagonal, dimensions: cells[0].z === cells.at(-1)!.z ? 2 : 3 } as const;
    const start = room.pick(), costs = room.dijkstra("from", [start]);
    for (let i = 0; i < 10; i++) {
      const goal = room.pick(), path = findPath(start, goal, isFree, { ...options, partial: true });
      statuses.add(path?.status);
      assertEquals(
        path?.status,
        !room.isOpen(start) ? undefined : costs.has(goal) ? "found" : "blocked",
      );
      const whole = path?.status === "found" ? { cells: path.cells, cost: path.cost } : undefined;
      assertEquals(findPath(start, goal, isFree, options), whole);
      if (path === undefined) continue;
      const end = cells.find((cell) => gap(cell, path.cells.at(-1)!, false) === 0)!;
      const steps = path.cells.slice(1).map((cell, i) => room.step(path.cells[i], cell));
      const closest = Math.min(...[...costs.keys()].map((cell) => gap(cell, goal, diagonal)));
      assertEquals(path.cells[0], start);
      assertAlmostEquals(path.cost, steps.reduce((a, b) => a + b, 0), 1e-6);
      assertAlmostEquals(path.cost, costs.get(end)!, 1e-6);
      assertAlmostEquals(gap(end, goal, diagonal), closest, 1e-6);
    }
  }
  assertEquals(statuses.size, 3);
});

Deno.test("findPath() does not step past the ends of 32 bits", () => {
  const last = 2 ** 31 - 1, isFree = (x: number, y: number) => y === 0 && Math.abs(x) >= last - 2;
  const path = findPath({ x: last, y: 0 }, { x: -last - 1, y: 0 }, isFree, { partial: true });
  assertEquals([path?.status, path?.cost], ["blocked", 2]);
});

Deno.test("findPath() into or out of a sealed room costs in step with the room", () => {
  for (const side of [20, 200]) {
    for (const diagonal of [false, true]) {
      let calls = 0;
      const isFree = (x: number, y: number) => {
        calls++;
        return Math.max(Math.abs(x), Math.abs(y)) !== side / 2;
      };
      const outside = { x: -300, y: 7 };
      for (const [start, goal] of [[outside, ORIGIN], [ORIGIN, outside]]) {
        calls = 0;
        assertEquals(findPath(start, goal, isFree, { diagonal }), undefined);
        assert(calls < 20_000 + 5 * side * side, `${calls} calls for a side of ${side}`);
      }
      const path = findPath(outside, ORIGIN, isFree, { diagonal, partial: true })!;
      assertEquals([path.status, path.cells.at(-1)], ["blocked", { x: -side / 2 - 1, y: 0, z: 0 }]);
    }
  }
});

Deno.test("findPath() tells giving up from being blocked", () => {
  const goal = { x: 5000, y: 0 };
  for (const maxVisited of [0, 1, 1024, 4999]) {
    const path = findPath(ORIGIN, goal, () => true, { maxVisited, partial: true });
    assertEquals([path?.status, path?.cost], ["gave-up", maxVisited]);
    assertEquals(findPath(ORIGIN, goal, () => true, { maxVisited }), undefined);
  }
  assertEquals(
    findPath(ORIGIN, goal, () => true, { maxVisited: 5000, partial: true })?.status,
    "found",
  );
  const path = findPath(ORIGIN, goal, (x) => x < 5000, { partial: true });
  assertEquals([path?.status, path?.cost], ["blocked", 4999]);
});

Deno.test("findPath() can run inside isFree, and after a callback that threw", () => {
  const isFree = (x: number, y: number) => x !== 3 || y > 4, goal = { x: 6, y: 0 };
  const expected = findPath(ORIGIN, goal, isFree);
  assertEquals(expected?.cost, 16);
  const nested = (x: number, y: number) => !!findPath({ x, y, z: 0 }, { x, y, z: 5 }, isFree);
  assertEquals(findPath(ORIGIN, goal, nested), expected);
  const failing = (x: number) => {
    if (x === 4) throw new Error("not loaded");
    return true;
  };
  assertThrows(() => findPath(ORIGIN, goal, failing), Error, "not loaded");
  assertEquals(findPath(ORIGIN, goal, isFree), expected);
});

Deno.test("findPath() refuses a bad cost, point or option", () => {
  const find = (options: object, goal = { x: 4, y: 0 }) =>
    findPath(ORIGIN, goal, () => true, options);
  for (const bad of [0.999, 0, -1, NaN, "2", undefined]) {
    const cost = (x: number) => x === 2 ? bad : 1,
      Class = typeof bad === "number" ? RangeError : TypeError;
    assertThrows(() => find({ cost }), Class, "a cost of 1 or more at (2, 0, 0)");
  }
  assertThrows(() => find({ cost: 2 }), TypeError, "a function as cost");
  assertThrows(() => find({ partial: 1 }), TypeError, "a boolean as partial");
  for (const y of [NaN, Infinity]) {
    assertThrows(() => find({}, { x: 0, y }), RangeError, `got ${y}`);
  }
});
