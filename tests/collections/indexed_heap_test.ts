import { assertEquals, assertThrows } from "@std/assert";
import fc from "fast-check";
import { IndexedHeap } from "../../mod.ts";
import { check } from "../support/property.ts";

const steps = <T>(step: fc.Arbitrary<T>) => fc.array(step, { maxLength: 400, size: "max" });

Deno.test("IndexedHeap pops the least priority, as priorities change and ids leave", () => {
  const id = fc.nat(60).map((n) => [n, -n - 1, 2 ** 52 + n, n + 0.5][n % 4]);
  const priority = fc.oneof(fc.integer({ min: -9, max: 9 }), fc.double({ noNaN: true }));
  check(fc.property(steps(fc.tuple(fc.nat(9), id, priority)), (steps) => {
    const heap = new IndexedHeap(), model = new Map<number, number>();
    for (const [kind, id, priority] of steps) {
      assertEquals(heap.has(id), model.has(id));
      if (kind === 0 && id === 0) [heap, model].forEach((each) => each.clear());
      else if (kind < 6) heap.set(id, model.set(id, priority).get(id)!);
      else if (kind < 8) assertEquals(heap.delete(id), model.delete(id));
      else {
        const top = heap.peek(), least = model.size ? Math.min(...model.values()) : undefined;
        assertEquals([heap.pop(), model.get(top!)], [top, least]);
        model.delete(top!);
      }
      assertEquals(heap.size, model.size);
    }
  }));
  assertThrows(() => new IndexedHeap().set(1, NaN), RangeError, "got NaN");
});
