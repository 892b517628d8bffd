import { assert, assertEquals, assertThrows } from "@std/assert";
import fc from "fast-check";
import { CellMap, CellQueue } from "../../mod.ts";
import { check } from "../support/property.ts";

const coordinate = fc.constantFrom(0, 1, -1, 2, 2 ** 16, -(2 ** 31), 2 ** 31 - 1);
const cell = fc.tuple(coordinate, coordinate, fc.constantFrom(0, -1, 2 ** 20));
const steps = <T>(step: fc.Arbitrary<T>) => fc.array(step, { maxLength: 400, size: "max" });

Deno.test("CellMap and CellQueue agree with a Map of string keys, in order too", () => {
  check(fc.property(steps(fc.tuple(fc.nat(99), cell)), (steps) => {
    const map = new CellMap<number>(), queue = new CellQueue<number>();
    const model = new Map<string, { x: number; y: number; z: number; value: number }>();
    steps.forEach(([kind, [x, y, z]], value) => {
      const key = `${x},${y},${z}`, [first] = model.values();
      for (const cells of [map, queue]) {
        assertEquals([cells.has(x, y, z), cells.get(x, y, z)], [
          model.has(key),
          model.get(key)?.value,
        ]);
      }
      if (kind < 55) {
        map.set(x, y, z, value);
        queue.push(x, y, z, value);
        model.set(key, { x, y, z, value });
      } else if (kind < 80) {
        const had = model.delete(key);
        assertEquals([map.delete(x, y, z), queue.delete(x, y, z)], [had, had]);
      } else if (kind < 99) {
        assertEquals([queue.peek(), queue.shift()], [first, first]);
        if (first) map.delete(first.x, first.y, first.z);
        if (first) model.delete(`${first.x},${first.y},${first.z}`);
      } else for (const cells of [map, queue, model]) cells.clear();
      assertEquals([map.size, queue.size], [model.size, model.size]);
    });
    assertEquals([[...map], [...queue]], [[...model.values()], [...model.values()]]);
  }));
});

Deno.test("CellMap grows and shrinks, and may be emptied inside its own loop", () => {
  const map = new CellMap<undefined>(), small = map.stats().capacity;
  for (let i = 0; i < 20_000; i++) map.set(i % 200 << 20, (i / 200 | 0) << 20, 0, undefined);
  const { load, longestProbe } = map.stats();
  assert(load > 0.2 && load <= 0.5 && longestProbe < 40, `${load}, ${longestProbe}`);
  let visits = 0;
  for (const { x, y, z } of map) visits += Number(map.delete(x, y, z));
  assertEquals([visits, map.size, map.stats().capacity], [20_000, 0, small]);
});

Deno.test("cells floor fractions, and refuse what is outside 32 bits", () => {
  const map = new CellMap<string>().set(-0.5, 1.5, -0, "a");
  assertEquals([...map], [{ x: -1, y: 1, z: 0, value: "a" }]);
  for (const bad of [NaN, Infinity, 2 ** 31]) {
    assertThrows(() => map.set(0, bad, 0, "b"), RangeError, `got ${bad}`);
    assertThrows(() => new CellQueue().has(bad, 0, 0), RangeError);
  }
  assertThrows(() => map.get(0, 0, undefined!), TypeError, "got undefined");
  assertEquals(map.size, 1);
});
