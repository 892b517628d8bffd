import { assert, assertAlmostEquals, assertEquals, assertThrows } from "@std/assert";
import { seeded } from "../../bench/inputs/random.ts";
import { component, EntityGrid, Registry, SpatialHash } from "../../mod.ts";
import type { Any } from "../support/refusals.ts";
import { slide } from "./slide.ts";

const UP = { x: 0, y: 1, z: 0 };
const LEFT = { x: -1, y: 0, z: 0 };
const HERO = { halfX: 0.5, halfY: 1 };

const asPoint = ([x, y, z]: number[]) => ({ x, y, z });

Deno.test("a box's sweep() agrees with small steps among points, spheres and boxes, in 2D and 3D", () => {
  const random = seeded(Number(Deno.env.get("SEED") ?? 1));
  let hits = 0;
  for (let scene = 0; scene < 24 * Number(Deno.env.get("RUNS") ?? 1); scene++) {
    const axes = 2 + scene % 2;
    const vector = (size: number, least = 0): number[] =>
      [0, 1, 2].map((axis) => axis < axes ? least + size * random() : 0);
    const bodies = Array.from({ length: 60 }, (_, id) => ({
      centre: vector(axes === 2 ? 40 : 18),
      half: vector(id % 4 < 2 ? 0 : 1.5),
      radius: id % 2 ? random() : 0,
    }));
    const hash = new SpatialHash({ cellSize: 0.5 + 4 * random() });
    const [x, y, z] = [0, 1, 2].map((axis) => bodies.map(({ centre }) => centre[axis]));
    const [halfX, halfY, halfZ] = [0, 1, 2].map((axis) => bodies.map(({ half }) => half[axis]));
    const radii = bodies.map(({ radius }) => radius);
    hash.rebuild({ ids: [...bodies.keys()], x, y, z, halfX, halfY, halfZ, radius: radii });
    for (let i = 0; i < 20; i++) {
      const from = vector(axes === 2 ? 40 : 18);
      const motion = vector(16, -8);
      const half = vector(i % 4 ? 1 : 3, 0.05);
      const radius = i % 5 ? 0 : random();
      const length = Math.hypot(...motion);
      /** From the mover to a body, negative if they overlap, once it has gone a distance and then been nudged. */
      const gapTo = (id: number, distance: number, nudge = [0, 0, 0]): number => {
        const body = bodies[id];
        let squared = 0;
        let most = -Infinity;
        for (let axis = 0; axis < axes; axis++) {
          const at = from[axis] + motion[axis] * distance / length + 1e-6 * nudge[axis];
          const out = Math.abs(at - body.centre[axis]) - body.half[axis] - half[axis];
          if (out > 0) squared += out * out;
          most = Math.max(most, out);
        }
        return Math.sqrt(squared) + Math.min(most, 0) - body.radius - radius;
      };
      const stops = bodies.map((_, id) => {
        const gap = gapTo(id, 0);
        if (gap <= 0) return gapTo(id, 1e-6) < gap - 1e-12 ? 0 : Infinity;
        for (let distance = gap; distance <= length; distance += 0.02) {
          if (gapTo(id, distance) < -1e-4) return distance;
        }
        return Infinity;
      });
      const options = { halfX: half[0], halfY: half[1], halfZ: half[2], radius };
      const hit = hash.sweep(asPoint(from), asPoint(motion), options);
      // The steps may pass over a graze, which is then still a touch.
      assert((hit?.distance ?? Infinity) <= Math.min(...stops));
      if (hit === undefined) continue;
      hits++;
      const { id, distance, normal: { x, y, z } } = hit;
      assert(distance <= length && x * motion[0] + y * motion[1] + z * motion[2] < 0);
      if (distance === 0) assertEquals(stops[id], 0);
      else assertAlmostEquals(gapTo(id, distance), 0, 1e-9);
      assertAlmostEquals(gapTo(id, distance, [x, y, z]) - gapTo(id, distance), 1e-6, 1e-9);
    }
  }
  assert(hits > 200, `${hits} hits`);
});

/** Tiles from -10 to 10 whose tops are at 0. `order` says at which end their ids start. */
function tiledFloor(order: number): SpatialHash {
  const hash = new SpatialHash({ cellSize: 2 });
  for (let x = -10; x < 10; x++) hash.setBox(order * x, { x, y: -1 }, { x: x + 1, y: 0 });
  return hash;
}

Deno.test("a box that rests on tiles slides along them, leaves them, and meets only their tops", () => {
  for (const hash of [tiledFloor(1), tiledFloor(-1)]) {
    // Its side is on a seam, nearly on one, and between two.
    for (const x of [0.5, 0.5 + 1e-8, 0.5 - 1e-8, 0.2]) {
      for (const y of [1, 1 - 6e-8, 1 + 1e-15]) {
        for (const [dx, dy] of [[9, 0], [-20, 0], [0, 1], [5, 1e-4], [5, -1e-16], [0, 0]]) {
          assertEquals(hash.sweep({ x, y }, { x: dx, y: dy }, HERO), undefined);
        }
        for (const [dx, dy] of [[0, -1], [1, -1], [-0.01, -1], [2, -1e-7], [0, -1e-8]]) {
          const { distance, normal } = hash.sweep({ x, y }, { x: dx, y: dy }, HERO)!;
          assertEquals([distance < 1e-6, normal], [true, UP]);
        }
      }
    }
    for (const dx of [-4, -2, 2, 4]) {
      assertEquals(hash.sweep({ x: 0.5, y: 3 }, { x: dx, y: -4 }, HERO)?.normal, UP);
    }
  }
});

Deno.test("a box stops at a wall, falls past a ledge, and fits a shaft of its own width", () => {
  const hash = tiledFloor(1);
  hash.setBox(20, { x: 6, y: 0 }, { x: 6, y: 9 });
  const run = (options: object) => hash.sweep({ x: 0, y: 1 }, { x: 1e6, y: 0 }, options);
  assertEquals(run(HERO), { id: 20, distance: 5.5, normal: LEFT });
  assertEquals(run({ ...HERO, filter: (id: number) => id !== 20 }), undefined);
  assertEquals(hash.sweep({ x: 5.5, y: 1 }, { x: 0, y: 20 }, HERO), undefined);
  const fall = (x: number) => hash.sweep({ x, y: 4 }, { x: 0, y: -9 }, HERO);
  assertEquals([fall(10.49), fall(10.5)], [{ id: 9, distance: 3, normal: UP }, undefined]);
  hash.delete(2);
  assertEquals([fall(2.5), fall(2.51)?.id], [undefined, 3]);
});

Deno.test("a box that starts inside a body is stopped only if it would go deeper", () => {
  const hash = new SpatialHash({ cellSize: 2 });
  hash.setBox(1, { x: -9, y: -5 }, { x: 9, y: 0 });
  const sweep = (x: number, y: number) => hash.sweep({ x: 0, y: 0.7 }, { x, y }, HERO);
  assertEquals([sweep(3, 0), sweep(0, 1)], [undefined, undefined]);
  assertEquals(sweep(3, -1), { id: 1, distance: 0, normal: UP });
});

Deno.test("a box with a float32 position keeps its whole speed along the tiles of a room, in 2D and 3D", () => {
  const random = seeded(2);
  for (let room = 0; room < 12; room++) {
    const axes = 2 + room % 2;
    const low = [0, -77.7, 1000.1][room % 3];
    const side = room < 6 ? 1 : 0.7;
    const onAxes = (get: (axis: number) => number): number[] =>
      [0, 1, 2].map((axis) => axis < axes ? get(axis) : 0);
    const hash = new SpatialHash({ cellSize: 2 });
    for (let id = 0; id < 7 ** axes; id++) {
      const tile = onAxes((axis) => Math.floor(id / 7 ** axis) % 7 - 1);
      if (tile.every((n) => n >= 0 && n < 5)) continue;
      // As a grid has them, from float32 centres, so their faces are not quite level.
      const corner = (sign: number) =>
        asPoint(onAxes((axis) => Math.fround(low + side * (tile[axis] + 0.5)) + sign * side / 2));
      hash.setBox(random(), corner(-1), corner(1));
    }
    const half = onAxes(() => side * (random() < 0.5 ? 0.5 : 0.1 + random()));
    const options = { halfX: half[0], halfY: half[1], halfZ: half[2] };
    let at = onAxes(() => low + 2.5 * side);
    for (let leg = 0; leg < 8; leg++) {
      const push = onAxes(() => (random() < 0.5 ? -1 : 1) * (random() < 0.5 ? 0.25 : random()));
      for (let frame = 0; frame < 30; frame++) {
        const next = slide(hash, at, push, options, 4).map(Math.fround);
        for (let axis = 0; axis < axes; axis++) {
          const pushed = Math.max(at[axis] + push[axis], low + half[axis]);
          assertAlmostEquals(next[axis], Math.min(pushed, low + 5 * side - half[axis]), 1e-3);
        }
        at = next;
      }
    }
  }
});

Deno.test("a grid sweeps a box past the dead, and refuses a bad half", () => {
  const Place = component("Place", { x: "f32", y: "f32" });
  const world = new Registry();
  const grid = new EntityGrid(world, Place, { cellSize: 2 });
  const [near, far] = [2, 5].map((x) => world.spawn(Place.with({ x, y: 0.9 })));
  const sweep = (options: Any) => grid.sweep({ x: 0, y: 0 }, { x: 9, y: 0 }, options);
  grid.update();
  world.despawn(near);
  assertEquals(sweep(HERO), { id: far, distance: 4.5, normal: LEFT });
  assertEquals(sweep({ halfY: 1 }), { id: far, distance: 5, normal: LEFT });
  assertEquals(sweep({ halfY: 1e200 }), { id: far, distance: 5, normal: LEFT });
  for (const name of ["halfX", "halfY", "halfZ"]) {
    const text = `Cannot sweep: expected a finite ${name} of 0 or more`;
    for (const half of [-1, NaN, Infinity]) {
      assertThrows(() => sweep({ [name]: half }), RangeError, text);
    }
    assertThrows(() => sweep({ [name]: "1" }), TypeError, text);
  }
  assertThrows(() => sweep({ half: 1 }), TypeError, "one of filter, radius, halfX, halfY, halfZ");
});

Deno.test("a box that has sunk a little into a floor slides over its seams, and stops at a step", () => {
  const hash = new SpatialHash({ cellSize: 2 });
  for (let x = 0; x < 12; x++) hash.setBox(x, { x, y: -1 }, { x: x + 1, y: x === 9 ? 0.02 : 0 });
  for (const depth of [1e-5, 0.01, 0.1]) {
    let at = [0.5, 1 - depth, 0];
    for (let step = 0; step < 100; step++) at = slide(hash, at, [0.1, -0.1, 0], HERO, 3);
    assertAlmostEquals(at[0], 8.5, 1e-6);
    assertAlmostEquals(at[1], 1 - depth, 1e-6);
  }
  // A body that the filter refuses is no floor.
  const filter = (id: number) => id !== 0;
  const hit = hash.sweep({ x: 0.3, y: 0.99 }, { x: 1, y: 0 }, { ...HERO, filter });
  assertEquals([hit?.id, hit?.normal], [1, LEFT]);
});

Deno.test("a box that starts inside a flat body, in any plane, goes no deeper", () => {
  const hash = new SpatialHash({ cellSize: 2 });
  hash.setBox(1, { x: 5, y: 0, z: -5 }, { x: 6, y: 0, z: 5 });
  hash.setBox(2, { x: 20, y: -1 }, { x: 30, y: 0 });
  const across = { halfX: 0.5, halfZ: 0.5 };
  assertEquals(hash.sweep({ x: 4.51, y: 0 }, { x: 9, y: 0 }, across), {
    id: 1,
    distance: 0,
    normal: LEFT,
  });
  assertEquals(hash.sweep({ x: 4.51, y: 0 }, { x: -9, y: 0 }, across), undefined);
  const fall = hash.sweep({ x: 25, y: 0.7 }, { x: 0, y: -9 }, { ...HERO, halfZ: 0.1 });
  assertEquals(fall, { id: 2, distance: 0, normal: UP });
});

Deno.test("a box that has sunk into one body is still stopped by a ledge and by a lintel", () => {
  const hash = new SpatialHash({ cellSize: 2 });
  hash.setBox(1, { x: -2, y: 15 }, { x: -0.44, y: 25 });
  hash.setBox(2, { x: 0.45, y: -1 }, { x: 2, y: 0 });
  assertEquals(hash.sweep({ x: 0, y: 20 }, { x: 0, y: -30 }, HERO)?.id, 2);
  hash.setBox(3, { x: 10, y: -1 }, { x: 30, y: 0 });
  hash.setBox(4, { x: 20, y: 1.79 }, { x: 21, y: 3 });
  assertEquals(hash.sweep({ x: 15, y: 0.89 }, { x: 9, y: 0 }, HERO)?.id, 4);
  hash.setBox(5, { x: 40, y: 0 }, { x: 50, y: 0 });
  assertEquals(hash.sweep({ x: 42, y: 0 }, { x: 1, y: 0 }, HERO), undefined);
});

Deno.test("a box that has sunk into a floor and a wall slides over the seams of both", () => {
  const hash = new SpatialHash({ cellSize: 2 }), halves = { ...HERO, halfZ: 0.5 };
  for (let z = 0; z < 9; z++) {
    hash.setBox(z, { x: -5, y: -1, z }, { x: 5, y: z === 0 ? -0.04 : 0, z: z + 1 });
    hash.setBox(20 + z, { x: 0.49, y: 0, z }, { x: 2, y: 5, z: z + 1 });
  }
  let at = [0, 0.95, 0.8];
  for (let step = 0; step < 50; step++) at = slide(hash, at, [0, 0, 0.1], halves, 4);
  assertAlmostEquals(at[2], 5.8, 1e-9);
});
