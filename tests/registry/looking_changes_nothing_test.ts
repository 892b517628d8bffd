import { assert, assertEquals } from "@std/assert";
import { seeded } from "../../bench/inputs/random.ts";
import {
  checksum,
  ChildOf,
  component,
  type Entity,
  EntityGrid,
  gridKernel,
  gridOf,
  kernel,
  object,
  prefab,
  Registry,
  relation,
  restore,
  snapshot,
  startThreads,
  type Threads,
  Watcher,
} from "../../mod.ts";

const Place = component("Place", { x: "f32", y: "f32" });
const Mood = component("Mood", { sum: "f32", friend: "entity" });
const Red = component("Red"), Armed = component("Armed", { shots: "u8" });
const Hot = component("Hot", { left: "f32" }, { sparse: true }), Likes = relation("Likes");
const trail = object<number[]>({ codec: { encode: JSON.stringify, decode: JSON.parse } });
const Story = component("Story", { hash: "u32" });
const Notes = component("Notes", { trail }, { defaults: { trail: () => [] } });
const COMPONENTS = [Place, Mood, Red, Armed, Hot], TERMS = [...COMPONENTS, Likes, ChildOf];

const crowd = gridKernel({ p: Place, mood: Mood }, {}, ({ mood }, _, near) => {
  mood.sum = near.sum((other) => other.p.x.div(3));
});
const seek = kernel(
  { p: Place, mood: Mood },
  { grid: gridOf({ p: Place }) },
  ({ p, mood }, { grid }) => {
    mood.friend = grid.near(p, 9).nearest();
    p.x = p.x.add(grid.near(p, 3).sum((other) => other.p.y.div(7)).mod(0.5));
  },
);

function chooser(seed: number) {
  const random = seeded(seed);
  return { random, pick: <T>(items: readonly T[]) => items[Math.floor(random() * items.length)] };
}

/** A game in which the order of every hook and result, and all that a hook sees, goes into the state. */
function newGame(seed: number, size: number) {
  const { random, pick } = chooser(seed), world = new Registry(), story = world.resource(Story);
  const grid = new EntityGrid(world, Place, { cellSize: 2 }), side = 2 * Math.sqrt(size);
  const queries = [[Place], [Red], [Armed, Red], [Hot], [Hot, Armed], [Likes]].map((all) =>
    world.query(...all)
  );
  queries.push(
    world.query({ all: [Place], none: [Hot] }),
    world.query({ any: [Red, Hot], none: [ChildOf] }),
  );
  const tell = (n: number) =>
    story.hash = Math.imul(story.hash ^ story.hash >>> 15 ^ n, 0x2c1b3c6d) + 1;
  const hook = (salt: number) => (entity: Entity) => {
    for (const n of [salt, entity, queries[2].size, queries[3].size]) tell(n);
    if (!world.loading && story.hash % 97 === 0) world.commands.spawn(Red);
  };
  // In some games a far body makes the cells hashed, where searches plant trees.
  const point = () => ({
    x: side * random() * (seed % 2 && random() < 0.03 ? 500 : 1),
    y: side * random(),
  });
  const parts = () => [
    Red,
    Armed.with({ shots: 1 }),
    Hot.with({ left: 2 }),
    prefab(Red, Armed),
    prefab(Red, Hot),
  ];
  const spawn = () => world.spawn(Place.with(point()), Mood, pick(parts()));
  const some = (count: number) => {
    const all = [...queries[0]];
    return new Set(Array.from({ length: count * random() }, () => pick(all)).filter(Boolean));
  };
  const subscribe = (salt: number) =>
    random() < 0.5
      ? world[pick(["onAdd", "onRemove", "onSet"] as const)](pick(TERMS), hook(salt))
      : pick(queries)[pick(["onEnter", "onExit"] as const)](hook(salt));
  const stops = [1, 2, 3, 4].map(subscribe);
  let saved = snapshot(world);
  const moves = [
    () => {
      while (queries[0].size < size) spawn();
      grid.update();
    },
    () => some(size).forEach((entity) => world.despawn(entity)),
    () => some(size / 3).forEach((entity) => grid.set(entity, point())),
    () => some(size / 3).forEach((entity) => grid.set(entity)),
    () => grid.set(spawn()),
    () => some(9).forEach((entity) => grid.delete(entity)),
    () => some(20).forEach((entity) => world.add(entity, pick(parts()))),
    () => some(20).forEach((entity) => world.remove(entity, pick([Red, Armed, Hot]))),
    () =>
      [...some(9)].sort((a, b) => a - b).forEach((e, i, all) =>
        i && world.link(e, pick([Likes, ChildOf]), all[0])
      ),
    () => pick(queries).addToAll(pick(parts())),
    () => pick(queries).removeFromAll(pick([Red, Armed, Hot])),
    () => pick(queries.slice(2, 6)).despawnAll(),
    () => crowd.run(grid, pick([2, 6]), {}),
    () => seek.run(world.query(Place, Mood), { grid }),
    () => grid.sortRows(),
    () => grid.inRadius(point(), pick([5, 300])).forEach(tell),
    () => grid.pairs(1.5).b.forEach(tell),
    () => grid.forEachPairBetween(queries[2], queries[0], 1, (a, b) => tell(a + 2 * b)),
    () => stops.push(subscribe(stops.length)) && pick(stops)(),
    () => random() < 0.2 && world.resource(Notes).trail.push(1),
    () => saved = snapshot(world),
    () => random() < 0.3 && restore(world, saved, [...TERMS, Story, Notes]),
  ];
  moves[0]();
  return { world, grid, queries, side, step: () => void pick(moves)() };
}

/** Does one kind of looking at random. */
function newOnlooker({ world, grid, queries, side }: ReturnType<typeof newGame>, seed: number) {
  const { random, pick } = chooser(seed), idle = () => {}, stops: (() => void)[] = [idle];
  const point = () => ({ x: side * random(), y: side * random() });
  const watchers = queries.map((query) => new Watcher(query, [Place, Hot]));
  const often = (look: () => unknown) => () => Array.from({ length: 150 }, look);
  const looks = [
    () => [...pick(queries)].slice(0, 20).map((e) => [world.inspect(e), world.has(e, pick(TERMS))]),
    () => [pick(queries).size, pick(queries).first(), world.hierarchy(pick([Likes, ChildOf]))],
    () => world.query(Place).each([Place], (p) => p.x),
    often(() => world.query(pick(COMPONENTS.slice(0, 4))).forEachTable((table) => table.entities)),
    () => grid.inRadius(point(), 5),
    often(() => grid.inBox({ x: 2 * side, y: 0 }, { x: 400 * side, y: side })),
    often(() => grid.nearest({ x: 300 * side * random(), y: -9 * side }, 2)),
    () => grid.raycast(point(), { x: 1, y: 0.01 }, Infinity, { filter: pick(queries) }),
    () => [
      grid.pairs(pick([1, 9])),
      grid.stats(),
      grid.size,
      grid.contact(1 as Entity, 2 as Entity),
    ],
    () => grid.forEachPair(1, () => grid.has(1 as Entity)),
    () => grid.forEachPairBetween(pick(queries), pick(queries), 1, idle),
    () => pick(watchers).poll(),
    () => stops.push(world[pick(["onAdd", "onRemove", "onSet"] as const)](pick(TERMS), idle)),
    () => stops.push(pick(queries)[pick(["onEnter", "onExit"] as const)](idle)),
    () => stops.push(world[pick(["onLink", "onUnlink"] as const)](pick([Likes, ChildOf]), idle)),
    () => stops.splice(0, 2 * random()).forEach((stop) => stop()),
    () => snapshot(world, { only: [pick(TERMS), Notes], query: pick(queries) }),
    () => [checksum(world), checksum(world, { query: pick(queries) }), world.stats()],
    () => [world.resource(Notes).trail.length, world.resource(Place).x],
  ];
  return () => Array.from({ length: 3 }, () => pick(looks)());
}

async function playBoth(seed: number, size: number, steps: number, withThreads: boolean) {
  const [plain, watched] = [newGame(seed, size), newGame(seed, size)];
  const look = newOnlooker(watched, seed + 1000);
  let threads: Threads | undefined;
  try {
    for (let step = 0; step < steps; step++) {
      if (withThreads && step % 30 === 5) threads = await startThreads(watched.world, { size: 2 });
      if (step % 30 === 25) threads?.dispose();
      look();
      plain.step();
      watched.step();
      const [a, b] = [snapshot(plain.world), snapshot(watched.world)];
      assert(
        a.length === b.length && a.every((byte, i) => byte === b[i]),
        `seed ${seed}, step ${step}`,
      );
    }
  } finally {
    threads?.dispose();
  }
  assertEquals(checksum(watched.world), checksum(plain.world));
}

Deno.test("a game that is looked at in every way has the snapshots of one that is not", async () => {
  const first = Number(Deno.env.get("SEED") ?? 1), runs = 12 * Number(Deno.env.get("RUNS") ?? 1);
  for (let seed = first; seed < first + runs; seed++) await playBoth(seed, 400, 150, false);
});

Deno.test("so does a large one whose threads come and go", async () => {
  await playBoth(2, 6000, 60, true);
});

Deno.test("a search after deaths leaves a grid kernel's sums as they would have been", () => {
  const [a, b] = [false, true].map((looks) => {
    const world = new Registry(),
      grid = new EntityGrid(world, Place, { cellSize: 4 }),
      random = seeded(3);
    const all = Array.from(
      { length: 400 },
      () => world.spawn(Place.with({ x: 30 * random(), y: 30 * random() }), Mood),
    );
    grid.update();
    for (const entity of all.slice(90)) world.despawn(entity);
    if (looks) grid.inRadius({ x: 1, y: 1 }, 2);
    crowd.run(grid, 6, {});
    return all.slice(0, 90).map((entity) => world.get(entity, Mood).sum);
  });
  assertEquals([a, new Set(a).size > 60], [b, true]);
});
