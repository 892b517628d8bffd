import * as bitecs from "bitecs";
import { createSnapshotDeserializer, createSnapshotSerializer } from "bitecs/serialization";
import * as koota from "koota";
import { ChildOf, Registry, restore, snapshot, Watcher } from "../mod.ts";
import { shuffled } from "./inputs/random.ts";
import { movingWorld as bitecsWorld } from "./ecs/bitecs.ts";
import { movingWorld, Position, useEveryType, Velocity } from "./ecs/denizen.ts";
import { noticing, rollback, smallDelta } from "./saves/rollback.ts";
import { blob, text, textDelta } from "./saves/text.ts";
import { bitecsTick, denizenTick } from "./saves/tick.ts";
import { race, type Runner, sum, totalling } from "./race.ts";

const N = 100_000;
/** bitecs makes a component for each target, so its time grows with the square of the tree. */
const TREE = 2000;
const touched = shuffled(N, 7).subarray(0, N / 100);
useEveryType();

await race("snapshot and restore 100,000", {
  denizen() {
    const world = new Registry(),
      query = movingWorld(world, N, false),
      y = world.field(Velocity, "y");
    return {
      run: () => restore(world, snapshot(world), [Position, Velocity]),
      result: () => [query.size, sum([...query].map((entity) => y.get(entity)))],
    };
  },
  bitecs() {
    // With an identity map it writes into the entities that are there, its fastest way back.
    const [world, ...components] = bitecsWorld(N, false),
      ids = [...bitecs.query(world, components)];
    const save = createSnapshotSerializer(world, components),
      same = new Map(ids.map((id) => [id, id]));
    const open = createSnapshotDeserializer(world, components, same);
    return {
      run: () => void open(save()),
      result: () => [bitecs.query(world, components).length, sum(components[1].y)],
    };
  },
});

await race("snapshot 100,000", {
  denizen() {
    const world = new Registry();
    movingWorld(world, N, false);
    return totalling(() => snapshot(world).length);
  },
});
await race("a restore and eight snapshots of 10,000", rollback(10_000));
await race("checksum of a battle of 24,000", noticing(24_000));
await race("a delta with one spawn among 100,000", smallDelta(N));
await race("save and open 10,000 rows of text", text());
await race("save and open a blob of 4,000,000 bytes", blob());
await race("a one-field delta of 10,000 rows of text", textDelta());
await race("a server's tick for 10,000 visible", { denizen: denizenTick, bitecs: bitecsTick });

await race("write 1% of 100,000 and poll", {
  denizen() {
    const world = new Registry(),
      entities = world.spawnMany(N, Position),
      x = world.field(Position, "x");
    const watcher = new Watcher(world.query(Position), [Position]);
    let frame = 0;
    watcher.poll();
    return totalling(() => {
      frame++;
      for (const i of touched) x.set(entities[i], frame);
      return watcher.poll().changed.length;
    });
  },
  koota() {
    const Place = koota.trait({ x: 0, y: 0, z: 0 }),
      Changed = koota.createChanged(),
      world = koota.createWorld();
    const entities = Array.from({ length: N }, () => world.spawn(Place));
    let frame = 0;
    world.query(Changed(Place));
    return totalling(() => {
      frame++;
      for (const i of touched) entities[i].set(Place, { x: frame });
      return world.query(Changed(Place)).length;
    });
  },
});

/** Builds a tree in which each node has eight children, and despawns its root. */
function tree(nodes: number): Runner {
  const world = new Registry();
  return totalling(() => {
    const entities = [world.spawn()];
    for (let i = 1; i < nodes; i++) {
      world.link(entities[i] = world.spawn(), ChildOf, entities[(i - 1) >> 3]);
    }
    const size = world.size;
    world.despawn(entities[0]);
    return size - world.size;
  });
}

await race("build and despawn a tree of 2,000", {
  denizen: () => tree(TREE),
  bitecs: () =>
    totalling(() => {
      const world = bitecs.createWorld(),
        Parent = bitecs.createRelation({ autoRemoveSubject: true, exclusive: true });
      const ids = [bitecs.addEntity(world)];
      for (let i = 1; i < TREE; i++) {
        bitecs.addComponent(world, ids[i] = bitecs.addEntity(world), Parent(ids[(i - 1) >> 3]));
      }
      bitecs.removeEntity(world, ids[0]);
      return TREE - bitecs.getAllEntities(world).length;
    }),
});
await race("build and despawn a tree of 100,000", { denizen: () => tree(N) });
