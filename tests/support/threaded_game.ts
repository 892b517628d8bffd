// A game that is large enough for threads to share every kind of work. It uses nothing of the host's.
import {
  component,
  EntityGrid,
  entityOf,
  gridKernel,
  gridOf,
  kernel,
  random,
  Registry,
  restore,
  snapshot,
  startThreads,
  vec,
  VoxelMap,
  when,
} from "../../mod.ts";

const Body = component("Body", { x: "f32", y: "f32", heat: "f32", hits: "u16", foe: "entity" });
const Big = component("Big"), Stunned = component("Stunned", {}, { sparse: true });
const Totals = component("Totals", { heat: "f32" });

/** The sum of the bytes of snapshots and of returned entities, in order, as one hash. */
export async function threadedGame(size: number) {
  const wander = kernel({ b: Body }, { step: "u32", land: "voxels" }, ({ b }, { step, land }) => {
    const angle = random(step).mul(7);
    vec(angle.cos(), angle.sin()).scale(land.at(b).toF32().add(0.5)).add(b).storeIn(b);
    return angle.lt(0.01);
  });
  const hunt = kernel(
    { b: Body },
    { prey: gridOf({}), totals: "entity" },
    ({ b }, { prey, totals }) => {
      when(b.foe.isAlive().not().or(b.hits.mod(4).eq(0)), () => b.foe = prey.near(b, 6).nearest());
      // Enough arithmetic that it is shared in spite of its fetches.
      for (let i = 0; i < 8; i++) b.heat = b.heat.add(b.foe.get(Body).heat).sin();
      b.foe.addTo(Body, { hits: 1, heat: b.heat });
      totals.addTo(Totals, {
        heat: b.heat.add(
          prey.near(b, 1).sum((other) => b.x.mul(entityOf(other).isAlive().select(1, 0))),
        ),
      });
    },
  );
  const jostle = gridKernel({ b: Body }, {}, ({ b }, _, near) => {
    b.heat = near.sum((other) => other.b.x.sub(b.x).mul(other.b.heat.add(1)));
    return near.count().gt(9);
  });
  const world = new Registry(),
    land = new VoxelMap(),
    prey = new EntityGrid(world, Body, { cellSize: 2 });
  const all = world.query(Body), awake = world.query({ all: [Body], none: [Stunned] });
  let hash = 0, spawned = 0, saved = snapshot(world), totals = world.spawn(Totals);
  const mix = (numbers: ArrayLike<number>) => {
    for (let i = 0; i < numbers.length; i++) {
      hash = Math.imul(hash ^ (hash >>> 15) ^ numbers[i], 0x2c1b3c6d) + 1 | 0;
    }
  };
  const spawn = (count: number) => {
    for (const end = spawned + count; spawned < end; spawned++) {
      const at = Body.with({ x: spawned * 7919 % 40_009 / 100, y: spawned * 613 % 30_011 / 100 });
      world.spawn(at, ...spawned % 9 === 0 ? [Big] : [], ...spawned % 50 === 0 ? [Stunned] : []);
    }
  };
  land.fill({ x: 0, y: 0 }, { x: 99, y: 99 }, 1);
  spawn(9000);
  prey.update();
  const threads = await startThreads(world, { size });
  for (let step = 0; step < 14; step++) {
    if (step === 2 || step === 11) spawn(38_000);
    if (step === 4) saved = snapshot(world);
    if (step === 7) restore(world, saved, [Body, Big, Stunned, Totals]);
    if (step === 9) world.clear(), totals = world.spawn(Totals), spawn(700);
    for (const entity of wander.run(awake, { step, land })) mix([entity]), world.despawn(entity);
    prey.update();
    if (step % 3 === 0) prey.sortRows();
    mix(jostle.run(prey, 2));
    hunt.run(all, { prey, totals });
    mix(snapshot(world));
    // A worker gets its code as mail, which some hosts deliver only between tasks.
    await new Promise((resolve) => setTimeout(resolve));
  }
  const result = { hash, size: threads.size, reason: threads.reason };
  threads.dispose();
  return result;
}

export const onThreeThreads = () => threadedGame(3);
