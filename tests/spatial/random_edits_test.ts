import { assertAlmostEquals, assertEquals } from "@std/assert";
import fc from "fast-check";
import { SpatialHash } from "../../mod.ts";
import { check, sorted } from "../support/property.ts";

type Vector = { x: number; y: number; z: number };
type Body = Vector & { radius: number };
const AXES = ["x", "y", "z"] as const;

function touches(a: Vector, b: Vector, reach: number): boolean {
  return (a.x - b.x) ** 2 + (a.y - b.y) ** 2 + (a.z - b.z) ** 2 <= reach * reach;
}

function touchesBox(body: Body, min: Vector, max: Vector): boolean {
  const [x, y, z] = AXES.map((axis) => Math.min(Math.max(body[axis], min[axis]), max[axis]));
  return touches(body, { x, y, z }, body.radius);
}

function mapAxes(fn: (axis: "x" | "y" | "z") => number): Vector {
  return { x: fn("x"), y: fn("y"), z: fn("z") };
}

/** A scene of unequal axes, near or far from the origin, with many points on cell borders. */
const scene = fc.record({
  cellSize: fc.constantFrom(1, 0.1, 3, 49),
  shift: fc.constantFrom(0, 60, -1e6, 2e9),
  depth: fc.constantFrom(0, 3),
  radii: fc.constantFrom([0], [0, 0.25, 0.5], [0, 0, 0, 0, 0.3, 1, 2.5, 11, 400]),
}).chain(({ cellSize, shift, depth, radii }) => {
  const along = (cells: number, from: number) =>
    fc.noBias(
      fc.tuple(fc.integer({ min: -4 * cells, max: 4 * cells }), fc.constantFrom(0, 0, 0.137)),
    )
      .map(([quarters, odd]) => cells === 0 ? 0 : (from + quarters / 4 + odd) * cellSize);
  const point = fc.record({ x: along(14, shift), y: along(5, -shift), z: along(depth, 0) });
  const body = fc.tuple(point, fc.constantFrom(...radii))
    .map(([point, radius]): Body => ({ ...point, radius: radius * cellSize }));
  const distance = fc.constantFrom(0, 0.5, 1, 1.3, 2, 5, 70).map((cells) => cells * cellSize);
  const step = fc.integer({ min: -3, max: 3 });
  return fc.record({
    cellSize: fc.constant(cellSize),
    built: fc.array(body, { maxLength: 400, size: "max" }),
    edits: fc.array(fc.tuple(fc.nat(450), fc.option(body)), { maxLength: 300, size: "max" }),
    queries: fc.array(
      fc.tuple(point, point, distance, fc.nat(12), fc.record({ x: step, y: step, z: step })),
      { minLength: 4 },
    ),
    distance,
  });
});

Deno.test("every read agrees with brute force, after a rebuild and random edits", () => {
  check(fc.property(scene, ({ cellSize, built, edits, queries, distance }) => {
    const hash = new SpatialHash({ cellSize }), bodies = new Map(built.entries());
    const [x, y, z, radius] = [...AXES, "radius" as const].map((k) => built.map((b) => b[k]));
    hash.rebuild({ ids: [...bodies.keys()], x, y, z, radius });
    for (const [id, body] of edits) {
      assertEquals(hash.has(id), bodies.has(id));
      if (body === null) assertEquals(hash.delete(id), bodies.delete(id));
      else hash.set(id, bodies.set(id, body).get(id)!, body.radius);
    }
    assertEquals(hash.size, bodies.size);
    const all = [...bodies];
    const where = (test: (body: Body) => boolean) =>
      sorted(all.filter(([, body]) => test(body)).map(([id]) => id));

    for (const [p, q, r, k, direction] of queries) {
      assertEquals(sorted(hash.inRadius(p, r)), where((b) => touches(b, p, r + b.radius)));

      const min = mapAxes((a) => Math.min(p[a], q[a])), max = mapAxes((a) => Math.max(p[a], q[a]));
      assertEquals(sorted(hash.inBox(min, max)), where((b) => touchesBox(b, min, max)));

      const cell = mapAxes((a) => Math.floor(p[a] / cellSize));
      const [low, high] = [0, 1].map((n) => mapAxes((a) => (cell[a] + n) * cellSize));
      const inCell = (b: Body) =>
        AXES.every((a) => Math.floor(b[a] / cellSize) === cell[a]) ||
        b.radius > 0 && touchesBox(b, low, high);
      assertEquals(sorted(hash.inCell(p)), where(inCell));

      const gap = (b: Body) => Math.hypot(...AXES.map((a) => b[a] - p[a])) - b.radius;
      const gaps = sorted(all.map(([, b]) => gap(b))).slice(0, k), near = hash.nearest(p, k);
      assertEquals(new Set(near).size, gaps.length);
      near.forEach((id, i) => assertAlmostEquals(gap(bodies.get(id)!), gaps[i], 1e-9));

      if (AXES.some((a) => direction[a] !== 0)) checkRay(hash, bodies, p, direction, 3 * r);
    }

    const found: number[] = [], expected: number[] = [];
    hash.forEachPair(distance, (a, b) => found.push(Math.min(a, b) * 1000 + Math.max(a, b)));
    for (const [i, a] of all) {
      for (const [j, b] of all) {
        if (i < j && touches(a, b, distance + (a.radius + b.radius))) expected.push(i * 1000 + j);
      }
    }
    assertEquals(sorted(found), sorted(expected));
  }));
});

/** The hit must lie between those on slightly fatter and slightly thinner spheres. */
function checkRay(hash: SpatialHash, bodies: Map<number, Body>, p: Vector, d: Vector, max: number) {
  const length = Math.hypot(d.x, d.y, d.z), margin = 1e-6;
  const entry = (b: Body, grow: number) => {
    const along = AXES.reduce((sum, a) => sum + (b[a] - p[a]) * d[a] / length, 0);
    const aside = Math.hypot(...AXES.map((a) => b[a] - p[a] - along * d[a] / length));
    const half = aside <= b.radius + grow ? Math.sqrt((b.radius + grow) ** 2 - aside ** 2) : NaN;
    return along + half >= 0 ? Math.max(0, along - half) : Infinity;
  };
  const latest = Math.min(...[...bodies.values()].map((b) => entry(b, -margin)));
  const hit = hash.raycast(p, d, max);
  if (hit === undefined) return assertEquals(latest > max, true, "a body was missed");
  const earliest = entry(bodies.get(hit.id)!, margin);
  assertEquals([earliest <= hit.distance, hit.distance <= Math.min(latest, max)], [true, true]);
}
