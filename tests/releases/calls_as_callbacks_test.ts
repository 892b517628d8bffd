// Calls that compiled and ran against 143e11c. Most pass a function as a value, which a parameter or an
// overload that is added later can break. They are checked as they are compiled, so use no cast here.

import { assertEquals } from "@std/assert";
import {
  ChildOf,
  component,
  type Entity,
  EntityGrid,
  findPath,
  load,
  type Path,
  prefab,
  Registry,
  restore,
  snapshot,
  SpatialHash,
  type Term,
  VoxelMap,
} from "../../mod.ts";

const A = component("A", { x: "f32", y: "f32" }), B = component("B");

Deno.test("143e11c: registry calls serve as callbacks, and through call, apply and bind", () => {
  const world = new Registry(), entities: Entity[] = [world.spawn(A), world.spawn(A, B)];
  const [e, parent] = entities, terms: Term[] = [A, B, ChildOf];
  world.link(e, ChildOf, parent);
  const saves: Uint8Array[] = [...[world].map(snapshot), ...Array.from([world], snapshot)];
  assertEquals(saves, [snapshot.call(undefined, world), snapshot.apply(undefined, [world])]);
  const clones: Entity[] = entities.map(world.clone, world);
  clones.push(...Array.from(entities, world.clone, world), world.clone.call(world, e));
  clones.push(...entities.map(world.clone.bind(world)));
  assertEquals([world.size, clones.every(world.isAlive, world)], [9, true]);
  assertEquals([world.has.call(world, e, A), world.has.apply(world, [e, B])], [true, false]);
  assertEquals(terms.map(world.has.bind(world, e)), [true, false, true]);
  assertEquals(Array.from(terms, (term) => world.has.bind(world)(e, term)), [true, false, true]);
  const has: (entity: Entity, term: Term) => boolean = world.has.bind(world);
  const args: Parameters<Registry["has"]> = [e, A];
  assertEquals([has(e, A), world.has(...args)], [true, true]);
  assertEquals(clones.map(world.inspect, world).length, 7);
  assertEquals(clones.map(world.despawn, world), clones.map(() => true));
  assertEquals(entities.filter(world.query(B).has, world.query(B)), [parent]);
  restore.call(undefined, world, saves[0], terms);
  assertEquals(load.call(undefined, world, saves[0], terms).size, 2);
  assertEquals(world.spawn.apply(world, [prefab.call(undefined, A, B)]) > 0, true);
});

Deno.test("143e11c: searches, paths and voxels do too", () => {
  const world = new Registry(), grid = new EntityGrid(world, A, { cellSize: 2 });
  const entity = world.spawn(A.with({ x: 3 })), origin = { x: 0, y: 0 };
  const hash = new SpatialHash({ cellSize: 2 }), out: number[] = [];
  grid.update.call(grid);
  hash.set.call(hash, 7, origin);
  assertEquals(hash.inRadius.call(hash, origin, 1, out), [7]);
  assertEquals(hash.nearest.apply(hash, [origin, 1]), [7]);
  assertEquals([7, 8].map(hash.has, hash), [true, false]);
  assertEquals(grid.raycast.call(grid, origin, { x: 1, y: 0 }, 9)?.id, entity);
  const path: Path | undefined = findPath.call(undefined, origin, { x: 2, y: 0 }, () => true);
  const same: ReturnType<typeof findPath> = path;
  assertEquals(same?.cost, 2);
  const voxels = new VoxelMap();
  voxels.set(0, 0, 0, 1);
  const changed = [0, 1].map(voxels.takeChangedChunk, voxels);
  assertEquals(changed, [{ x: 0, y: 0, z: 0 }, undefined]);
});

Deno.test("143e11c: a subclass overrides calls that have since been widened", () => {
  const heard: string[] = [];
  class World extends Registry {
    override clone(...args: Parameters<Registry["clone"]>): Entity {
      heard.push("clone");
      return super.clone(...args);
    }
    override has(entity: Entity, term: Term): boolean {
      heard.push("has");
      return super.has(entity, term);
    }
  }
  class Land extends VoxelMap {
    override takeChangedChunk() {
      heard.push("take");
      return super.takeChangedChunk();
    }
  }
  const world = new World();
  assertEquals(world.has(world.clone(world.spawn(A)), A), true);
  assertEquals([new Land().takeChangedChunk(), heard], [undefined, ["clone", "has", "take"]]);
});
