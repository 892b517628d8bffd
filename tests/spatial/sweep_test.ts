import { assert, assertAlmostEquals, assertEquals, assertThrows } from "@std/assert";
import { seeded } from "../../bench/inputs/random.ts";
import { component, EntityGrid, Registry, SpatialHash } from "../../mod.ts";
import type { Any } from "../support/refusals.ts";

const UP = { x: 0, y: 1, z: 0 };

function floorOfTwo() {
  const hash = new SpatialHash({ cellSize: 2 });
  hash.setBox(1, { x: -10, y: -1 }, { x: 0, y: 0 });
  hash.setBox(2, { x: 0, y: -1 }, { x: 10, y: 0 });
  return hash;
}

Deno.test("sweep() agrees with small steps among spheres and boxes of any shape", () => {
  const random = seeded(1), within = (size: number) => size * random();
  let hits = 0;
  for (let scene = 0; scene < 40; scene++) {
    const depth = scene % 2, hash = new SpatialHash({ cellSize: 1 + within(3) });
    const point = (
      size: number,
      from = 0,
    ) => [from + within(size), from + within(size), depth * (from + within(size))];
    const asPoint = ([x, y, z]: number[]) => ({ x, y, z });
    const bodies = Array.from({ length: 25 }, (_, id) => {
      const low = point(20), radius = id % 2 ? within(1.5) : 0;
      const high = low.map((at, axis) =>
        radius || axis > 1 + depth ? at : at + 0.2 + within(axis === id % 3 ? 12 : 1)
      );
      if (radius) hash.set(id, asPoint(low), radius);
      else hash.setBox(id, asPoint(low), asPoint(high));
      return { low, high, radius };
    });
    /** From a point to a body's surface, negative inside. */
    const gapTo = ({ low, high, radius }: typeof bodies[number], at: number[]) => {
      const out = at.slice(0, 2 + depth).map((v, axis) => Math.max(low[axis] - v, v - high[axis]));
      return Math.hypot(...out.map((v) => Math.max(v, 0))) + Math.min(Math.max(...out), 0) - radius;
    };
    for (let i = 0; i < 25; i++) {
      const from = point(20),
        motion = point(16, -8),
        radius = i % 5 ? within(1) : 0,
        length = Math.hypot(...motion);
      const along = (distance: number) =>
        from.map((v, axis) => v + motion[axis] * distance / length);
      const stops = bodies.map((body) => {
        const gapAt = (distance: number) => gapTo(body, along(distance)) - radius;
        if (gapAt(0) <= 0) return gapAt(1e-6) < gapAt(0) - 1e-12 ? 0 : Infinity;
        for (let step = 1; step <= 1000; step++) {
          if (gapAt(step * length / 1000) < 0) return step * length / 1000;
        }
        return Infinity;
      });
      const hit = hash.sweep(asPoint(from), asPoint(motion), { radius }),
        first = Math.min(...stops);
      if (hit === undefined) {
        assertEquals(first, Infinity);
        continue;
      }
      hits++;
      // The steps may pass over a graze, which is then still a touch.
      assert(
        hit.distance <= first + 1e-9 && hit.distance <= length,
        `${hit.distance} after ${first}`,
      );
      if (hit.distance === 0) assertEquals(stops[hit.id], 0);
      const at = along(hit.distance), gap = gapTo(bodies[hit.id], at), { x, y, z } = hit.normal;
      if (hit.distance > 0) assertAlmostEquals(gap, radius, 1e-9);
      assertAlmostEquals(
        gapTo(bodies[hit.id], [x, y, z].map((n, axis) => at[axis] + 1e-6 * n)) - gap,
        1e-6,
        1e-9,
      );
    }
  }
  assert(hits > 300 && hits < 900, `${hits} hits`);
});

Deno.test("a sphere that rests on a floor slides along it and over its seams, leaves it, and cannot sink", () => {
  const hash = floorOfTwo();
  for (const radius of [0, 0.1, 0.5]) {
    // Just on it, and where a float32 or a sum's rounding leaves it.
    for (const y of [radius, Math.fround(radius), radius - 1e-8, radius + 1e-15]) {
      const sweep = (x: number, dy: number) => hash.sweep({ x: -3, y }, { x, y: dy }, { radius });
      for (const [x, dy] of [[9, 0], [-20, 0], [0, 1], [5, 1e-4], [0, 0]]) {
        assertEquals(sweep(x, dy), undefined);
      }
      for (const [x, dy] of [[0, -1], [2, -0.01], [0, -1e-6]]) {
        const { id, distance, normal } = sweep(x, dy)!;
        assertEquals([id, distance < 1e-6, normal], [1, true, UP]);
      }
    }
  }
});

Deno.test("sweep() stops at a corner with a slanted normal, and in a nook at the wall that it moves against", () => {
  const hash = floorOfTwo(), options = { radius: 1 };
  const { id, distance, normal } = hash.sweep({ x: 10.6, y: 5 }, { x: 0, y: -9 }, options)!;
  assertEquals([id, ...[distance, normal.x, normal.y].map((n) => n.toFixed(9))], [
    2,
    "4.200000000",
    "0.600000000",
    "0.800000000",
  ]);
  assertEquals(hash.sweep({ x: 11, y: 5 }, { x: 0, y: -9 }, options), undefined);
  assertEquals(hash.sweep({ x: 5, y: 5 }, { x: 0, y: -3.9 }, options), undefined);
  hash.setBox(3, { x: 6, y: 0 }, { x: 6, y: 9 });
  for (const radius of [0, 1]) {
    const hit = hash.sweep({ x: 2, y: 1 }, { x: 9, y: 0 }, { radius });
    assertEquals([hit!.id, hit!.normal], [3, { x: -1, y: 0, z: 0 }]);
    assertAlmostEquals(hit!.distance, 4 - radius, radius ? 0 : 1e-5);
  }
  assertEquals(hash.sweep({ x: 5, y: 1 }, { x: 0, y: 3 }, options), undefined);
  assertEquals(
    hash.sweep({ x: 5, y: 1 }, { x: 9, y: 0 }, { ...options, filter: (id) => id !== 3 }),
    undefined,
  );
});

Deno.test("a point passes through no seam, under no wall and through no wall without thickness", () => {
  const hash = floorOfTwo(), LEFT = { x: -1, y: 0, z: 0 };
  assertEquals(hash.sweep({ x: 0, y: 5 }, { x: 0, y: -10 }), { id: 1, distance: 5, normal: UP });
  assertEquals(hash.sweep({ x: 0, y: 0 }, { x: 1, y: -1 })?.normal, UP);
  // The floor and this wall meet only at a corner.
  hash.setBox(3, { x: 10, y: 0 }, { x: 11, y: 4 });
  assertEquals(hash.sweep({ x: -5, y: 0 }, { x: 20, y: 0 }), { id: 3, distance: 15, normal: LEFT });
  hash.setBox(5, { x: 5, y: 9.001 }, { x: 5.001, y: 9.002 });
  assertEquals(hash.sweep({ x: 0, y: 9 }, { x: 1e5, y: 0 }), undefined);
  hash.setBox(4, { x: 0.1, y: 1 }, { x: 0.1, y: 5 });
  for (let x = -1, turn = 0; turn < 5; turn++) {
    x = Math.fround(x + hash.sweep({ x, y: 2 }, { x: 2, y: 0 })!.distance);
    assert(x < 0.1 && x > 0.0999, `at ${x}`);
  }
});

Deno.test("a mover with a float32 position that slides about a room of tiles stays inside, and moves on", () => {
  for (let seed = 0; seed < 12; seed++) {
    const random = seeded(seed), hash = new SpatialHash({ cellSize: 2 });
    const radius = seed % 3 === 2 ? 0.3 : 0, low = seed % 2 ? 1000.1 : 0;
    for (let id = 0; id < 32; id++) {
      const along = (id >> 2) - 1,
        [x, y] = [[along, -1], [along, 6], [-1, along], [6, along]][id % 4];
      hash.setBox(id, { x: low + x, y: low + y }, { x: low + x + 1, y: low + y + 1 });
    }
    let x = low + 3, y = low + 3;
    for (let leg = 0; leg < 8; leg++) {
      const push = [0, 1].map(() => (random() < 0.5 ? -1 : 1) * (0.06 + 0.3 * random() ** 3));
      for (let frame = 0; frame < 150; frame++) {
        let [dx, dy] = push;
        for (let slide = 0; slide < 3; slide++) {
          const hit = hash.sweep({ x, y }, { x: dx, y: dy }, { radius });
          const share = hit ? hit.distance / Math.hypot(dx, dy) : 1;
          x += dx * share, y += dy * share;
          if (!hit) break;
          const into = dx * hit.normal.x + dy * hit.normal.y;
          dx = (dx - into * hit.normal.x) * (1 - share),
            dy = (dy - into * hit.normal.y) * (1 - share);
        }
        x = Math.fround(x), y = Math.fround(y);
      }
      [x, y].forEach((at, axis) =>
        assertAlmostEquals(at - low, push[axis] < 0 ? radius : 6 - radius, 2e-3, `seed ${seed}`)
      );
    }
  }
});

Deno.test("a grid's sweep() passes the dead, and a bad one is refused", () => {
  const Place = component("Place", { x: "f32", y: "f32" }), world = new Registry();
  const grid = new EntityGrid(world, Place, { cellSize: 2 }),
    from = { x: 0, y: 0 },
    right = { x: 9, y: 0 };
  const [near, far] = [2, 5].map((x) => world.spawn(Place.with({ x })));
  grid.update();
  world.despawn(near);
  assertEquals(grid.sweep(from, right, { radius: 1 }), {
    id: far,
    distance: 4,
    normal: { x: -1, y: 0, z: 0 },
  });
  assertThrows(
    () => grid.sweep(from, right, { radius: -1 }),
    RangeError,
    "Cannot sweep: expected a finite radius",
  );
  for (const x of [NaN, Infinity]) {
    assertThrows(() => grid.sweep(from, { x, y: 0 }), RangeError, "a finite motion");
  }
  assertThrows(() => grid.sweep(from, { x: 1 } as Any), TypeError, "a finite motion");
  assertThrows(() => grid.sweep(from, undefined as Any), TypeError, "Cannot sweep");
  assertThrows(() => grid.sweep({ x: NaN, y: 0 }, right), RangeError, "Cannot sweep");
  assertThrows(() => grid.sweep(from, from, { filter: 1 as Any }), TypeError, "as filter");
});
