// Uses of `sweep`, `raycast` and a grid's `delete` that compiled and ran against 2c54570. They are checked as
// they are compiled, so use no cast here.

import { assertEquals } from "@std/assert";
import {
  type BodyFilter,
  type Box,
  component,
  type Entity,
  EntityGrid,
  type Point,
  Registry,
  SpatialHash,
  type SweepHit,
  type SweepResult,
  type VoxelHit,
  VoxelMap,
} from "../../mod.ts";

const BOX = { min: { x: 0, y: 0 }, max: { x: 1, y: 1 } };
const EYE = { x: 0.5, y: 0.5 };
const RIGHT = { x: 9, y: 0 };
const LEFT = { x: -9, y: 0 };

function walled<Voxels extends VoxelMap>(voxels: Voxels): Voxels {
  voxels.set(5, 0, 0, 1);
  return voxels;
}

const travel = ({ motion }: SweepResult): number => motion.x;
const distanceOf = (hit: { distance: number } | undefined): number | undefined => hit?.distance;

Deno.test("2c54570: a voxel map's sweep and raycast serve as callbacks", () => {
  const voxels = walled(new VoxelMap());
  const sweep = voxels.sweep.bind(voxels, BOX);
  const cast = voxels.raycast.bind(voxels, EYE, RIGHT);
  assertEquals([RIGHT, LEFT].map(sweep).map(travel), [4, -9]);
  assertEquals(Array.from([RIGHT, LEFT], sweep).map(travel), [4, -9]);
  assertEquals([1, 9].map(cast).map(distanceOf), [undefined, 4.5]);
  assertEquals(Array.from([1, 9], cast).map(distanceOf), [undefined, 4.5]);
  // Here the index is the distance, and the array comes after it.
  const ahead = voxels.raycast.bind(voxels, { x: 4.5, y: 0.5 });
  assertEquals([RIGHT, RIGHT].map(ahead).map(distanceOf), [undefined, 0.5]);
  assertEquals([LEFT].map(voxels.raycast.bind(voxels, EYE, RIGHT, 9)).map(distanceOf), [4.5]);
  // These hand over a key in place of an index.
  new Set([RIGHT]).forEach(sweep);
  new Map([["far", 9]]).forEach(cast);
  new Map([[9, RIGHT]]).forEach(ahead);
});

Deno.test("2c54570: they go through call, apply and spread arguments", () => {
  const voxels = walled(new VoxelMap());
  const move: Parameters<VoxelMap["sweep"]> = [BOX, RIGHT];
  const ray: Parameters<VoxelMap["raycast"]> = [EYE, RIGHT, 9];
  const pair: [Box, Point] = move;
  const triple: [Point, Point, number] = ray;
  const sweep: (box: Box, motion: Point, index: number) => SweepResult = voxels.sweep.bind(voxels);
  const results: ReturnType<VoxelMap["sweep"]>[] = [
    voxels.sweep(...move),
    voxels.sweep.call(voxels, ...pair),
    voxels.sweep.apply(voxels, move),
  ];
  const hits: ReturnType<VoxelMap["raycast"]>[] = [
    voxels.raycast(...ray),
    voxels.raycast.call(voxels, ...triple),
    voxels.raycast.apply(voxels, ray),
  ];
  assertEquals(results.map(travel), [4, 4, 4]);
  assertEquals(hits.map(distanceOf), [4.5, 4.5, 4.5]);
  assertEquals(travel(sweep(BOX, RIGHT, 0)), 4);
});

Deno.test("2c54570: a subclass overrides them, also with parameters of its own", () => {
  class Forwarding extends VoxelMap {
    override sweep(...move: Parameters<VoxelMap["sweep"]>): SweepResult {
      return super.sweep(...move);
    }
    override raycast(origin: Point, direction: Point, maxDistance = 9): VoxelHit | undefined {
      return super.raycast(origin, direction, maxDistance);
    }
  }
  class Scaling extends VoxelMap {
    override sweep(box: Box, motion: Point, dt = 1): SweepResult {
      return super.sweep(box, { x: motion.x * dt, y: motion.y * dt });
    }
    override raycast(origin: Point, direction: Point, far: number, options?: { zoom: number }) {
      return super.raycast(origin, direction, far * (options?.zoom ?? 1));
    }
  }
  const forwarding = walled(new Forwarding());
  const scaling = walled(new Scaling());
  const maps: VoxelMap[] = [forwarding, scaling];
  assertEquals(maps.map((voxels) => travel(voxels.sweep(BOX, RIGHT))), [4, 4]);
  assertEquals(travel(scaling.sweep(BOX, RIGHT, 1 / 3)), 3);
  assertEquals(distanceOf(forwarding.raycast(EYE, RIGHT)), 4.5);
  assertEquals(distanceOf(scaling.raycast(EYE, RIGHT, 1, { zoom: 5 })), 4.5);
});

Deno.test("2c54570: a hash's sweep is bound, spread and overridden", () => {
  class Padded extends SpatialHash {
    override sweep(
      from: Point,
      motion: Point,
      options: { filter?: BodyFilter | undefined; radius?: number | undefined } = {},
    ): SweepHit | undefined {
      return super.sweep(from, motion, { ...options, radius: (options.radius ?? 0) + 1 });
    }
  }
  const hash: SpatialHash = new Padded({ cellSize: 2 });
  hash.setBox(1, { x: 5, y: 0 }, { x: 6, y: 1 });
  const options: Parameters<SpatialHash["sweep"]>[2] = { radius: 1 };
  const move: Parameters<SpatialHash["sweep"]> = [EYE, RIGHT, options];
  const hits = [
    hash.sweep(...move),
    hash.sweep.apply(hash, move),
    ...[options].map(hash.sweep.bind(hash, EYE, RIGHT)),
  ];
  assertEquals(hits.map(distanceOf), [2.5, 2.5, 2.5]);
  assertEquals(distanceOf(hash.raycast(EYE, RIGHT, 9, options)), 3.5);
});

Deno.test("2c54570: a grid's delete serves as a callback, and is overridden", () => {
  class Counting extends EntityGrid {
    deleted = 0;
    override delete(entity: Entity): boolean {
      this.deleted++;
      return super.delete(entity);
    }
  }
  const Place = component("Place", { x: "f32", y: "f32" });
  const world = new Registry();
  const grid = new Counting(world, Place, { cellSize: 2 });
  const [a, b] = world.spawnMany(2, Place);
  grid.update();
  assertEquals([a, b, a].map(grid.delete, grid), [true, true, false]);
  assertEquals([grid.deleted, grid.size], [3, 0]);
});

Deno.test("2c54570: a function that stands in for sweep or raycast gets its parameters' types", () => {
  const voxels = walled(new VoxelMap()), original = voxels.sweep.bind(voxels);
  const expected = [voxels.sweep(BOX, RIGHT), voxels.raycast(EYE, RIGHT, 9)];
  voxels.sweep = (box, motion) => original(box, motion);
  const eye: Pick<VoxelMap, "raycast"> = {
    raycast: (at, way, far) => voxels.raycast(at, way, far),
  };
  assertEquals([voxels.sweep(BOX, RIGHT), eye.raycast(EYE, RIGHT, 9)], expected);
});
