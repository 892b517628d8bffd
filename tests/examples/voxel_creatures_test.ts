import { assert, assertEquals } from "@std/assert";
import { Called, Creatures, Position } from "../../examples/voxels/creatures.ts";
import { createGenerator } from "../../examples/voxels/generator.ts";
import { Land } from "../../examples/voxels/land.ts";
import type { Cell } from "../../mod.ts";

Object.assign(globalThis, { crossOriginIsolated: false });

const FLOOR = 100;

/** A yard above the terrain, with ten creatures at its west end. */
function yard() {
  const land = new Land(createGenerator()), creatures = new Creatures(land, 10);
  const columns = [-1, 0].flatMap((x) => [-1, 0].map((y) => ({ x, y })));
  for (land.focus(columns, columns); land.waiting > 0;) land.stream();
  const build = (left: number, right: number, near: number, far: number, top: number) => {
    for (let x = left; x <= right; x++) {
      for (let y = near; y <= far; y++) for (let z = FLOOR; z <= top; z++) land.edit(x, y, z, 1);
    }
  };
  build(-15, 14, -7, 6, FLOOR);
  const { world } = creatures, all = [...world.query(Position)];
  all.forEach((e, i) => world.set(e, Position, { x: -8.5, y: i - 4.5, z: FLOOR + 1 }));
  creatures.grid.update();
  /** Runs until none is called, and gives how far from the goal each was when it stopped. */
  const finish = (goal: Cell) => {
    const misses = new Map<number, number>();
    for (let frame = 0; frame < 1200 && misses.size < all.length; frame++) {
      creatures.step(1 / 30);
      for (const entity of all.filter((e) => !misses.has(e) && !world.has(e, Called))) {
        const { x, y } = world.get(entity, Position);
        misses.set(entity, Math.hypot(x - goal.x - 0.5, y - goal.y - 0.5));
      }
    }
    assertEquals(misses.size, all.length);
    return [...misses.values()];
  };
  return { creatures, build, finish };
}

Deno.test("called creatures climb steps, and go round a wall that is built after they set off", () => {
  const { creatures, build, finish } = yard(), goal = { x: 10, y: -3, z: FLOOR + 3 };
  build(5, 14, -7, 6, FLOOR + 1);
  build(8, 14, -7, 6, FLOOR + 2);
  creatures.call(goal, 10);
  creatures.step(1 / 30);
  build(0, 0, -7, 2, FLOOR + 5);
  const misses = finish(goal);
  assert(misses.every((miss) => miss < 1.5), `they stopped ${misses} away`);
});

Deno.test("called creatures give up where there is no way", () => {
  const { creatures, build, finish } = yard(), goal = { x: 10, y: -3, z: FLOOR + 6 };
  build(10, 10, -3, -3, FLOOR + 5);
  creatures.call(goal, 10);
  assert(finish(goal).every((miss) => miss > 3));
});
