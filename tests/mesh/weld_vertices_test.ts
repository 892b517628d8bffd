import { assertEquals, assertThrows } from "@std/assert";
import fc from "fast-check";
import { weldVertices } from "../../mod.ts";
import { check } from "../support/property.ts";

Deno.test("weldVertices() merges -0 with 0, and leaves its input alone", () => {
  for (const Class of [Float32Array, Float64Array]) {
    const input = Class.of(1, 0, 2, 5, 5, 5, 1, -0, 2, 7, 7, 7), copy = input.slice();
    assertEquals(weldVertices(input), {
      positions: Class.of(1, 0, 2, 5, 5, 5, 7, 7, 7),
      indices: Uint32Array.of(0, 1, 0, 2),
    });
    assertEquals(input, copy);
  }
  assertEquals([...weldVertices([1, 1, 1, 1, 1, 1 + 2 ** -52]).indices], [0, 1]);
});

Deno.test("weldVertices() agrees with brute force, across cell borders too", () => {
  const coordinate = fc.noBias(fc.integer({ min: -7, max: 7 })).map((n) => n / 8);
  const vertices = fc.array(fc.tuple(coordinate, coordinate, coordinate), { size: "+1" });
  const epsilon = fc.constantFrom(0, 1e-30, 0.125, 0.13, 0.2, 0.5),
    shift = fc.constantFrom(0, -3e5);
  check(
    fc.property(vertices, epsilon, shift, fc.boolean(), (near, epsilon, shift, single) => {
      const all = [...near, ...near].map((vertex) => vertex.map((v) => v + shift)),
        kept: number[][] = [];
      const indices = all.map((vertex) => {
        const squared = (other: number[]) =>
          other.reduce((sum, v, i) => sum + (v - vertex[i]) ** 2, 0);
        const match = kept.findIndex((other) => squared(other) <= epsilon ** 2);
        return match < 0 ? kept.push(vertex) - 1 : match;
      });
      const welded = weldVertices(single ? Float32Array.from(all.flat()) : all.flat(), { epsilon });
      assertEquals([[...welded.indices], [...welded.positions]], [indices, kept.flat()]);
    }),
    300,
  );
});

Deno.test("weldVertices() finishes 3,000,000 vertices that are all within [0, 1)", () => {
  const positions = new Float32Array(9_000_000);
  for (let i = 0; i < positions.length; i++) positions[i] = ((i / 3 | 0) >> 6 * (i % 3) & 63) / 64;
  assertEquals(weldVertices(positions).positions.length, 3 * 64 ** 3);
  assertEquals(weldVertices(positions, { epsilon: 1e-6 }).positions.length, 3 * 64 ** 3);
});

Deno.test("weldVertices() refuses bad input", () => {
  assertThrows(() => weldVertices([1, 2]), RangeError, "a multiple of 3, got 2");
  assertThrows(() => weldVertices([1, NaN, 2]), RangeError, "at index 1, got NaN");
  assertThrows(() => weldVertices([1, 2, "3"] as never), TypeError, "at index 2");
  assertThrows(() => weldVertices([], { epsilon: -1 }), RangeError, "epsilon");
});
