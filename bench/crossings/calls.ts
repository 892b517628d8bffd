// The hot calls. Each makes a function that does its work, leaves the scene as it was, and returns a count.

import {
  checksum,
  ChildOf,
  type Entity,
  gridKernel,
  gridOf,
  kernel,
  load,
  prefab,
  Registry,
  relation,
  Replica,
  restore,
  snapshot,
  Watcher,
} from "../../mod.ts";
import {
  COUNT,
  DEFINITIONS,
  Fresh,
  Position,
  type Scene,
  SIDE,
  Status,
  Tag,
  Velocity,
} from "./scene.ts";

/** It gives `undefined` where the library refuses the call, or the circumstance adds to the job. */
type Call = (scene: Scene) => (() => number) | undefined;

const Likes = relation("Likes");
const Newcomer = prefab(Position, Velocity, Fresh);
const SPOTS = Array.from({ length: 100 }, (_, i) => ({ x: i * 37 % SIDE, y: i * 61 % SIDE }));

const move = kernel({ p: Position, v: Velocity }, {}, ({ p, v }) => {
  v.y = v.x.add(p.x);
  return p.x.lt(2);
});
const aim = kernel(
  { p: Position },
  { grid: gridOf({}) },
  ({ p }, { grid }) => grid.near(p, 2).nearest().isAlive(),
);
const feel = gridKernel({ p: Position, v: Velocity }, {}, (_, __, near) => near.count().gt(9));

function each<T>(items: readonly T[], visit: (item: T) => unknown): () => number {
  return () => {
    let count = 0;
    for (let i = 0; i < items.length; i++) if (visit(items[i])) count++;
    return count;
  };
}

function thenEach(
  items: readonly Entity[],
  first: (item: Entity) => unknown,
  second: (item: Entity) => unknown,
) {
  const passes = [each(items, first), each(items, second)];
  return (): number => passes[0]() + passes[1]();
}

function spawning(world: Registry, spawn: () => Entity): () => number {
  const spawned = new Float64Array(COUNT) as unknown as Entity[];
  return () => {
    for (let i = 0; i < COUNT; i++) spawned[i] = spawn();
    return each(spawned, (entity) => world.despawn(entity))();
  };
}

export const CALLS: Record<string, Call> = {
  "spawn and despawn": ({ world }) => spawning(world, () => world.spawn(Newcomer)),
  "spawn of parts": ({ world }) =>
    spawning(world, () => world.spawn(Position.with({ x: 1 }), Fresh)),
  "spawn with a sparse tag": ({ world }) => spawning(world, () => world.spawn(Newcomer, Status)),
  "commands.spawn": ({ world, subjects, fresh }) => () => {
    subjects.each([], () => world.commands.spawn(Newcomer));
    return fresh.despawnAll();
  },
  "clone": ({ world, entities }) => spawning(world, () => world.clone(entities[0])),
  "add and remove": ({ world, entities }) =>
    thenEach(entities, (e) => world.add(e, Tag), (e) => world.remove(e, Tag)),
  "add and remove, sparse": ({ world, entities }) =>
    thenEach(entities, (e) => world.add(e, Status), (e) => world.remove(e, Status)),
  "link and unlink": ({ world, entities }) =>
    thenEach(
      entities,
      (e) => world.link(e, Likes, entities[0]),
      (e) => world.unlink(e, Likes, entities[0]),
    ),
  "despawn a family": ({ world }) => () => {
    const [parent, ...children] = world.spawnMany(200, Newcomer);
    for (const child of children) world.link(child, ChildOf, parent);
    return Number(world.despawn(parent));
  },
  "get and set": ({ world, entities }) =>
    each(entities, (e) => world.set(e, Velocity, world.get(e, Velocity))),
  "has": ({ world, entities }) => each(entities, (e) => world.has(e, Velocity)),
  "an accessor": ({ world, entities }) => {
    const x = world.field(Position, "x");
    return each(entities, (e) => x.get(e) < 9);
  },
  "spawnMany and despawnAll": ({ world, fresh }) => () =>
    world.spawnMany(COUNT, Newcomer).length + fresh.despawnAll(),
  "addToAll and removeFromAll": ({ subjects }) => () => {
    subjects.addToAll(Tag);
    return subjects.removeFromAll(Tag);
  },
  "size": ({ subjects }) => each(SPOTS, () => subjects.size === COUNT),
  "first": ({ subjects }) => each(SPOTS, () => subjects.first()),
  "world.query": ({ world }) => each(SPOTS, () => world.query(Position, Fresh)),
  "each": ({ subjects }) => () => {
    let count = 0;
    subjects.each([Position], (p) => count += Number(p.x < 9));
    return count;
  },
  "for...of": ({ subjects }) => () => [...subjects].length,
  "forEachTable": ({ subjects, circumstance }) =>
    circumstance.none ? undefined : () => {
      let count = 0;
      subjects.forEachTable((table) => count += table.get(Position).x.filter((x) => x < 9).length);
      return count;
    },
  "a kernel": ({ subjects }) => () => move.run(subjects).length,
  "a kernel's search": ({ subjects, grid }) => () => aim.run(subjects, { grid }).length,
  "a grid kernel": ({ grid }) => () => feel.run(grid, 4).length,
  "a watcher": ({ subjects }) => {
    const watcher = new Watcher(subjects, [Position]);
    return () => watcher.poll().changed.length;
  },
  "grid.update": ({ grid }) => () => Number(grid.update() === undefined),
  "grid.set": ({ grid, entities }) => each(entities, (e) => grid.set(e)),
  "inRadius": ({ grid }) => each(SPOTS, (spot) => grid.inRadius(spot, 4).length > 5),
  "inBox": ({ grid }) =>
    each(SPOTS, ({ x, y }) => grid.inBox({ x, y }, { x: x + 7, y: y + 7 }).length > 5),
  "nearest": ({ grid, subjects }) =>
    each(SPOTS, (spot) => grid.nearest(spot, 3, { filter: subjects, maxDistance: 3 }).length === 3),
  "raycast": ({ grid }) =>
    each(SPOTS, (spot) => grid.raycast(spot, { x: 1, y: 1 }, 20, { radius: 0.2 })),
  "sweep": ({ grid }) => each(SPOTS, (spot) => grid.sweep(spot, { x: 2, y: 1 }, { radius: 0.5 })),
  "pairs": ({ grid }) => () => grid.pairs(2).a.length,
  "forEachPairBetween": ({ grid, subjects, world, entities }) => {
    for (const entity of entities.slice(0, 20)) world.add(entity, Status);
    const few = world.query(Status);
    return () => {
      let count = 0;
      grid.forEachPairBetween(few, subjects, 3, (a) => count += Number(grid.set(a) === undefined));
      return count;
    };
  },
  "a partial snapshot": ({ world, subjects }) => () =>
    snapshot(world, { only: [Position], query: subjects }).length,
  "checksum": ({ world, subjects }) => () =>
    Number(checksum(world, { only: [Position], query: subjects }) >= 0),
  "load": ({ world, fresh }) => {
    const other = new Registry();
    other.spawnMany(COUNT, Newcomer);
    const bytes = snapshot(other);
    return () => load(world, bytes, DEFINITIONS).size + fresh.despawnAll();
  },
  "Replica.apply": ({ world }) => {
    const other = new Registry();
    const replica = new Replica(world, [Position, Velocity, Fresh]);
    const [first] = other.spawnMany(COUNT, Newcomer);
    const bytes = snapshot(other);
    return () => {
      replica.apply(bytes);
      return Number(world.isAlive(replica.local(first)));
    };
  },
  "snapshot and restore": ({ world, subjects, circumstance }) =>
    circumstance.crowds ? undefined : () => {
      restore(world, snapshot(world), DEFINITIONS);
      return subjects.size;
    },
  "clear and restore": ({ world, subjects, circumstance }) => {
    const bytes = snapshot(world);
    return circumstance.crowds ? undefined : () => {
      world.clear();
      restore(world, bytes, DEFINITIONS);
      return subjects.size;
    };
  },
};
