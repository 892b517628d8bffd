// The main job, as a user would write it. Each route of installation runs a copy, so it has no
// annotations and is both JavaScript and TypeScript.
import {
  addScaled,
  component,
  EntityGrid,
  Registry,
  restore,
  snapshot,
  VoxelMap,
} from "@denizen/denizen";

const Position = component("Position", { x: "f32", y: "f32" });
const Velocity = component("Velocity", { x: "f32", y: "f32" }, { defaults: { y: 2 } });
const world = new Registry();
const crowd = Array.from(
  { length: 5000 },
  (_, x) => world.spawn(Position.with({ x }), Velocity),
);
world.query(Position, Velocity).forEachTable((table) => {
  addScaled(table.get(Position).y, table.get(Velocity).y, 1.5);
});
const saved = snapshot(world);
world.clear();
restore(world, saved, [Position, Velocity]);
world.despawn(crowd[10]);
world.spawn(Position);

const grid = new EntityGrid(world, Position, { cellSize: 4 });
grid.update();
const voxels = new VoxelMap();
voxels.set(0, 5, 0, 7);

let refusal;
try {
  // @ts-expect-error: this compiles only if the types were lost on the way.
  world.set(crowd[0], Position, { z: 1 });
} catch (error) {
  refusal = String(error);
}

export const result = {
  moved: world.get(crowd[4999], Position),
  staleIsAlive: world.isAlive(crowd[10]),
  neighbours: grid.inRadius({ x: 10, y: 3 }, 2).length,
  rayDistance: voxels.raycast({ x: 0.5, y: 0.5, z: 0.5 }, { x: 0, y: 1, z: 0 }, 10)?.distance,
  simdTables: world.stats().simdTables,
  refusal,
};
console.log(JSON.stringify(result));
