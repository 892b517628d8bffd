/** Measures the figure that its argument names, and prints it as JSON, or with none lists the names. Run it with `--v8-flags=--expose-gc`. */
import {
  addScaled,
  ChildOf,
  component,
  diffSnapshots,
  EntityGrid,
  Registry,
  snapshot,
  SpatialHash,
  Watcher,
} from "../../mod.ts";
import { seeded, shuffled } from "../inputs/random.ts";
import { statusGame } from "../game/everyday.ts";
import { bitecsTick, denizenTick, type Tick } from "../saves/tick.ts";
import { points, RADIUS } from "../space/points.ts";
import { HEIGHT, terrain } from "../inputs/terrain.ts";
import { movingWorld as bitecsWorld } from "../registry/bitecs.ts";
import { movingWorld, Position, Velocity } from "../registry/denizen.ts";

export interface MemoryFigures {
  /** Bytes for each of 1,000,000 entities of six `f32`. */
  readonly entity: number;
  readonly bitecsEntity: number;
  /** A terrain as a share of a dense array, and a delta as a share of its snapshot. */
  readonly terrain: number;
  readonly delta: number;
  /** Frames of churn so far, and the bytes that the game then holds. */
  readonly churn: readonly (readonly [number, number])[];
  readonly statuses: readonly (readonly [number, number])[];
  /** Bytes for each point of a spatial hash. */
  readonly point: number;
  /** Bytes sent in a server's tick. */
  readonly tick: number;
  readonly bitecsTick: number;
}

// Deno's own count leaves out WebAssembly memory, so each is noted as it is made.
const memories: WeakRef<ArrayBufferLike>[] = [];
WebAssembly.Memory = new Proxy(WebAssembly.Memory, {
  construct(Memory, args): WebAssembly.Memory {
    const memory: WebAssembly.Memory = Reflect.construct(Memory, args);
    memories.push(new WeakRef(memory.buffer));
    return memory;
  },
});

/** The bytes up to the last that is not 0. The pages beyond have never been written, and cost nothing. */
function usedOf(buffer: ArrayBufferLike = new ArrayBuffer(0)): number {
  const words = new Int32Array(buffer);
  let used = words.length;
  while (used > 0 && words[used - 1] === 0) used--;
  return 4 * used;
}

/** The JavaScript heap, the buffers outside it and WebAssembly memory, after collecting garbage. */
async function inUse(): Promise<number> {
  for (let i = 0; i < 4; i++) {
    await new Promise((resolve) => setTimeout(resolve, 20));
    Reflect.get(globalThis, "gc")();
  }
  const { heapUsed, external } = Deno.memoryUsage();
  return memories.reduce((sum, ref) => sum + usedOf(ref.deref()), heapUsed + external);
}

const kept: unknown[] = [];
async function cost(build: () => unknown): Promise<number> {
  const before = await inUse();
  kept.push(build());
  return await inUse() - before;
}

function deltaShare(): number {
  const world = new Registry(), entities = [...movingWorld(world, 100_000, false)];
  const base = snapshot(world);
  for (const i of shuffled(100_000, 9).subarray(0, 1000)) {
    for (const C of [Position, Velocity]) {
      world.set(entities[i], C, { x: i / 3, y: i / 5, z: i / 7 });
    }
  }
  return diffSnapshots(base, snapshot(world)).length / base.length;
}

/** One frame of a game of 5,000 entities, in which 1% are replaced, linked and tagged. */
function churningGame(): () => void {
  const world = new Registry(), random = seeded(10), Hurt = component("Hurt");
  const all = movingWorld(world, 5000, false), entities = [...all];
  const grid = new EntityGrid(world, Position, { cellSize: 4 });
  const watcher = new Watcher(world.query(Hurt)), root = world.spawn();
  const any = (): number => Math.floor(random() * entities.length);
  return () => {
    all.forEachTable((table) => addScaled(table.get(Position).x, table.get(Velocity).x, 0.01));
    for (let n = 0; n < 50; n++) {
      const i = any(), place = Position.with({ x: 200 * random(), y: 200 * random() });
      world.despawn(entities[i]);
      entities[i] = world.spawn(place, Velocity);
      if (n % 2 === 0) world.link(entities[i], ChildOf, root);
      const other = entities[any()];
      if (!world.remove(other, Hurt)) world.add(other, Hurt);
    }
    grid.update();
    watcher.poll();
  };
}

async function overFrames(game: () => () => void, stops: number[]): Promise<[number, number][]> {
  const before = await inUse(), frame = game(), samples: [number, number][] = [];
  let frames = 0;
  for (const stop of stops) {
    for (; frames < stop; frames++) frame();
    samples.push([frames, await inUse() - before]);
  }
  kept.push(frame);
  return samples;
}

function rebuiltHash(): SpatialHash {
  const hash = new SpatialHash({ cellSize: RADIUS }), { x, y } = points(1e6, "even");
  hash.rebuild({ ids: Float64Array.from(x, (_, i) => i), x, y });
  return hash;
}

function sentBy(tick: Tick): number {
  for (let i = 0; i < 10; i++) tick.run();
  return tick.sent;
}

const MEASURES: { [Name in keyof MemoryFigures]: () => Promise<MemoryFigures[Name]> | number } = {
  churn: () => overFrames(churningGame, [1000, 10_000, 100_000]),
  statuses: () => overFrames(() => statusGame(10_000, false).run, [1000, 10_000]),
  point: async () => await cost(rebuiltHash) / 1e6,
  tick: () => sentBy(denizenTick()),
  bitecsTick: () => sentBy(bitecsTick()),
  async terrain(): Promise<number> {
    // The first use compiles code, which is no part of a terrain's cost.
    terrain(32);
    return await cost(() => terrain(256)) / (2 * 256 * HEIGHT * 256);
  },
  entity: async () => await cost(() => movingWorld(new Registry(), 1e6, false)) / 1e6,
  bitecsEntity: async () => await cost(() => bitecsWorld(1e6, false)) / 1e6,
  delta: deltaShare,
};
const [name] = Deno.args as (keyof MemoryFigures | undefined)[];
console.log(JSON.stringify(name === undefined ? Object.keys(MEASURES) : await MEASURES[name]()));
