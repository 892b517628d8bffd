// Calls that compiled and ran against 41d5437, as in `calls_as_callbacks_test.ts`.

import { assertEquals } from "@std/assert";
import {
  ChildOf,
  component,
  type Entity,
  EntityGrid,
  type F32,
  gridKernel,
  kernel,
  type KernelArguments,
  type KernelFields,
  type KernelParameters,
  type Lookup,
  Registry,
  Replica,
  Schedule,
  snapshot,
  type SnapshotOptions,
  Transforms,
  VoxelMap,
} from "../../mod.ts";

const A = component("A", { x: "f32", y: "f32" }), Offset = component("Offset", A.schema);

Deno.test("41d5437: the calls that it widened keep their last signature", () => {
  const world = new Registry(), [a, b] = world.spawnMany(2, A);
  world.link(a, ChildOf, b);
  assertEquals(world.has.call(world, a, ChildOf, b), true);
  assertEquals(world.has.apply(world, [b, ChildOf, a]), false);
  world.clone.call(world, b, { deep: true });
  const options: Parameters<typeof snapshot>[1] = { only: [A] };
  const typed: SnapshotOptions | undefined = options;
  const replica = new Replica(new Registry(), [A]);
  [snapshot.call(undefined, world, typed)].forEach(replica.apply, replica);
  const copies: Entity[] = [a, b].map(replica.local, replica);
  assertEquals([world.size, new Set(copies).size], [4, 2]);
  const voxels = new VoxelMap();
  voxels.set(1, 1, 1, 1);
  assertEquals(voxels.takeChangedChunk.call(voxels, { borders: true }), { x: 0, y: 0, z: 0 });
});

Deno.test("41d5437: code that is generic over kernels compiles", () => {
  const world = new Registry(), entity = world.spawn(A, Offset.with({ y: 4 }));
  const types = { dt: "f32", table: "f32[]" } as const satisfies KernelParameters;
  const values: KernelArguments<typeof types> = { dt: 2, table: Float32Array.of(3) };
  const first = (table: Lookup<F32>): F32 => table.at(0);
  const move = kernel({ a: A }, types, ({ a }, { dt, table }) => {
    a.x = first(table).mul(dt);
  });
  const count = gridKernel({ a: A }, {}, (_, __, near) => near.count().eq(0));
  const transforms = new Transforms(world, { local: Offset, world: A });
  const grid = new EntityGrid(world, A, { cellSize: 1 });
  new Schedule().add("place", transforms.update.bind(transforms))
    .add("move", () => move.run(world.query(A), values))
    .add("index", grid.update.bind(grid))
    .step();
  assertEquals([world.get(entity, A), [...count.run(grid, 1, {})]], [{ x: 6, y: 4 }, [entity]]);
});

Deno.test("41d5437: a subclass overrides the calls that take options, and a wrapper replaces them", () => {
  const heard: unknown[] = [];
  class World extends Registry {
    override clone(entity: Entity, options?: { deep?: boolean }): Entity {
      heard.push(options?.deep);
      return super.clone(entity, options);
    }
  }
  class Land extends VoxelMap {
    override takeChangedChunk(options: { borders?: boolean } = {}) {
      heard.push(options.borders);
      return super.takeChangedChunk(options);
    }
  }
  const world = new World();
  const [child, parent] = world.spawnMany(2, A);
  world.link(child, ChildOf, parent);
  world.clone(parent, { deep: true });
  const land = new Land();
  land.set(17, 1, 1, 1);
  assertEquals(land.takeChangedChunk({ borders: false }), { x: 1, y: 0, z: 0 });
  assertEquals([heard, world.size], [[true, false], 4]);

  const plain = new Registry();
  const clone = plain.clone.bind(plain);
  plain.clone = (entity, options) => clone(clone(entity, options), options);
  plain.clone(plain.spawn(A));
  assertEquals(plain.size, 3);
});

Deno.test("41d5437: near.sum serves as a callback", () => {
  const world = new Registry();
  const [entity] = [1, 2, 3].map((x) => world.spawn(A.with({ x, y: 1 }), Offset));
  const axes = [(other: KernelFields<{ a: typeof A }>) => other.a.x, () => 10];
  const gather = gridKernel({ a: A, sums: Offset }, {}, ({ sums }, _, near) => {
    sums.x = axes.map(near.sum, near).reduce((total, sum) => total.add(sum));
    [sums.y] = axes.slice(0, 1).map(near.sum.bind(near));
  });
  const grid = new EntityGrid(world, A, { cellSize: 4 });
  grid.update();
  gather.run(grid, 4, {});
  assertEquals(world.get(entity, Offset), { x: 25, y: 5 });
});
