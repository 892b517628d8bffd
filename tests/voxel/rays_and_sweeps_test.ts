import { assert, assertAlmostEquals, assertEquals, assertThrows } from "@std/assert";
import peerRaycast from "fast-voxel-raycast";
import peerSweep from "voxel-aabb-sweep";
import { type Cell, VoxelMap } from "../../mod.ts";
import { seeded } from "../../bench/inputs/random.ts";

const at = (x: number, y: number, z: number): Cell => ({ x, y, z });
const point = ([x, y, z]: number[]): Cell => ({ x, y, z });
const unitBox = (x: number, y: number, z: number) => ({
  min: at(x, y, z),
  max: at(x + 1, y + 1, z + 1),
});

function mapOf(...solid: [number, number, number][]): VoxelMap {
  const voxels = new VoxelMap();
  for (const cell of solid) voxels.set(...cell, 4);
  return voxels;
}

/** Blocks scattered over unequal axes, so that some chunks are empty, near or far from the origin. */
function* scenes() {
  const random = seeded(Number(Deno.env.get("SEED") ?? 1));
  for (let n = 0; n < 30 * Number(Deno.env.get("RUNS") ?? 1); n++) {
    const voxels = new VoxelMap(), shift = [0, -300, 1000][n % 3];
    const place = () => [90, 30, 50].map((size) => shift + (random() - 0.5) * size);
    const vector = (length: number) =>
      [0, 1, 2].map(() => random() < 0.15 ? 0 : (random() - 0.5) * length);
    for (let i = 0; i < 5 + 4 * (n % 30); i++) {
      const min = place();
      voxels.fill(point(min), point(min.map((v) => v + 7 * random())), 1 + i);
    }
    const get = (x: number, y: number, z: number) => voxels.get(x, y, z);
    yield { voxels, get, place, vector, random };
  }
}

Deno.test("raycast() gives the cell, face and distance", () => {
  assertEquals(mapOf([0, 5, 0]).raycast(at(0.5, 0.5, 0.5), at(0, 9, 0), 4.5), {
    cell: at(0, 5, 0),
    value: 4,
    normal: at(0, -1, 0),
    distance: 4.5,
  });
  assertEquals(mapOf([0, 5, 0]).raycast(at(0.5, 0.5, 0.5), at(0, 1, 0), 4.49), undefined);
  assertEquals(mapOf([-3, 0, 0]).raycast(at(0, 0, 0), at(-1, -0, 0), 9)?.distance, 2);
  const inside = mapOf([0, 0, 0]).raycast({ x: 0.5, y: 0.5 }, { x: 1, y: 0 }, 0);
  assertEquals([inside?.distance, inside?.normal], [0, at(0, 0, 0)]);
});

Deno.test("an endless ray ends promptly, among chunks that are far apart", () => {
  const voxels = mapOf([-2e9, -2e9, -2e9], [2e9, 2e9, 2e9], [2e9, 0, 0], [1e9, 1, 0]);
  assertEquals(new VoxelMap().raycast(at(0, 0, 0), at(1, 2, 3), Infinity), undefined);
  assertEquals(voxels.raycast(at(0, 0, 0), at(1, 2, 3), Infinity), undefined);
  assertEquals(voxels.raycast(at(0, 0.5, 0.5), at(1e-300, 0, 0), Infinity)?.distance, 2e9);
  assertThrows(() => voxels.raycast(at(0, 0, 0), at(0, 0, 0), 1), RangeError, "a direction");
  assertThrows(() => voxels.raycast(at(0, 0, 0), at(NaN, 0, 0), 1), RangeError, "got NaN");
});

Deno.test("raycast() agrees with fast-voxel-raycast, through corners too", () => {
  let hits = 0;
  for (const { voxels, get, place, vector, random } of scenes()) {
    for (let i = 0; i < 300; i++) {
      const onLattice = i % 3 === 0, max = 120 * random();
      const origin = onLattice ? place().map(Math.round) : place();
      const direction = onLattice ? vector(2).map(Math.sign) : vector(2);
      if (direction.every((v) => v === 0)) continue;
      const position = [0, 0, 0], normal = [0, 0, 0];
      const value = peerRaycast(get, origin, direction, max, position, normal);
      // The peer also hits voxels that a ray only touches at its origin; see ray_origin_test.ts.
      if (onLattice && value !== 0 && position.every((v, a) => v === origin[a])) continue;
      const hit = voxels.raycast(point(origin), point(direction), max);
      assertEquals(hit?.value ?? 0, value);
      if (hit === undefined) continue;
      assertAlmostEquals(hit.distance, Math.hypot(...position.map((v, a) => v - origin[a])), 1e-9);
      assertEquals([hit.normal, get(hit.cell.x, hit.cell.y, hit.cell.z)], [point(normal), value]);
      hits++;
    }
  }
  assert(hits > 500);
});

Deno.test("a box on a floor slides over every seam", () => {
  const voxels = new VoxelMap();
  voxels.fill(at(-40, -1, -40), at(40, -1, 40), 1);
  for (const y of [0, -1e-6]) {
    assertEquals(voxels.sweep(unitBox(10, y, 0), at(10, -0.1, 0)), {
      motion: at(10, 0, 0),
      blocked: { x: false, y: true, z: false },
    });
  }
});

Deno.test("a box stops at a wall at any speed, and stays there when rounding puts it inside", () => {
  const voxels = mapOf([50, 0, 0], [-5000, 0, 0]);
  assertEquals(voxels.sweep(unitBox(0, 0, 0), at(1000, 0, 0)).motion, at(49, 0, 0));
  assertEquals(voxels.sweep(unitBox(0, 0, 0), at(-2e9, 0, 0)).motion, at(-4999, 0, 0));
  for (const [x, speed] of [[49 + 1e-6, 3], [-4999 - 2e-4, -3]]) {
    const { motion, blocked } = voxels.sweep(unitBox(x, 0, 0), at(speed, 0, 0));
    assertEquals([motion.x, blocked.x], [0, true]);
    assertEquals(voxels.sweep(unitBox(x, 0, 0), at(-speed, 0, 0)).motion.x, -speed);
  }
  const flat = voxels.sweep({ min: { x: 0, y: 0.5 }, max: { x: 0, y: 0.5 } }, { x: 99, y: 0 });
  assertEquals(flat.motion, at(50, 0, 0));
});

Deno.test("a huge box or a huge motion is prompt, and a bad one is refused", () => {
  const voxels = mapOf([0, 0, 0], [1e9, 1e9, 1e9]),
    huge = { min: at(-5e8, -5e8, -5e8), max: at(5e8, 5e8, 5e8) };
  assertEquals(voxels.sweep(huge, at(6e8, 7e8, 8e8)).motion, at(5e8, 7e8, 8e8));
  assertEquals(voxels.sweep(unitBox(5, 0, 0), at(1e9, -1e9, 3)).motion, at(1e9, -1e9, 3));
  assertThrows(() => voxels.sweep(huge, at(2e9, 0, 0)), RangeError, "32-bit");
  assertThrows(() => voxels.sweep(huge, at(NaN, 0, 0)), RangeError, "got NaN");
});

Deno.test("sweep() agrees with voxel-aabb-sweep", () => {
  let blocks = 0;
  for (const { voxels, get, place, vector, random } of scenes()) {
    for (let i = 0; i < 100; i++) {
      const base = place(), size = i % 10 ? 3 : 25, motion = vector(i % 2 ? 12 : 150);
      const max = base.map((v) => v + 0.1 + size * random()),
        blocked = { x: false, y: false, z: false };
      const result = voxels.sweep({ min: point(base), max: point(max) }, point(motion));
      let moved = [0, 0, 0];
      const box = { base, max, translate: (by: number[]) => moved = [...by] };
      peerSweep(get, box, motion, (_: number, axis: 0 | 1 | 2, __: number, left: number[]) => {
        left[axis] = 0;
        blocked[(["x", "y", "z"] as const)[axis]] = true;
        blocks++;
      });
      assertEquals(result.blocked, blocked);
      Object.values(result.motion).forEach((v, axis) => assertAlmostEquals(v, moved[axis], 1e-6));
    }
  }
  assert(blocks > 500);
});
