/** Prints memory figures as JSON. Run it with `--v8-flags=--expose-gc`. */
import { diffSnapshots, Registry, snapshot } from "../mod.ts";
import { shuffled } from "../tests/support/random.ts";
import { HEIGHT, terrain } from "../tests/support/terrain.ts";
import { movingWorld as bitecsWorld } from "./ecs/bitecs.ts";
import { movingWorld, Position, Velocity } from "./ecs/denizen.ts";

/** The JavaScript heap and the buffers outside it, WebAssembly's too, after collecting garbage. */
async function inUse(): Promise<number> {
  for (let i = 0; i < 4; i++) {
    Reflect.get(globalThis, "gc")();
    await new Promise((resolve) => setTimeout(resolve, 20));
  }
  return Deno.memoryUsage().heapUsed + Deno.memoryUsage().external;
}

const kept: unknown[] = [];
async function cost(build: () => unknown): Promise<number> {
  const before = await inUse();
  kept.push(build());
  return await inUse() - before;
}

function deltaShare(): number {
  const world = new Registry(),
    entities = [...movingWorld(world, 100_000, false)],
    base = snapshot(world);
  for (const i of shuffled(100_000, 9).subarray(0, 1000)) {
    for (const C of [Position, Velocity]) {
      world.set(entities[i], C, { x: i / 3, y: i / 5, z: i / 7 });
    }
  }
  return diffSnapshots(base, snapshot(world)).length / base.length;
}

const ownWorld = new Registry();
terrain(32);
const figures = {
  "1,000,000 entities of six `f32`, bytes each":
    await cost(() => movingWorld(ownWorld, 1e6, false)) / 1e6,
  "The same by `stats()`": ownWorld.stats().bytes / 1e6,
  "The same in bitecs": await cost(() => bitecsWorld(1e6, false)) / 1e6,
  "A 256 × 64 × 256 terrain, % of a dense `Uint16Array`": 100 * await cost(() => terrain(256)) /
    (2 * 256 * HEIGHT * 256),
  "A delta after 1% of 100,000 change all six fields, % of the snapshot": 100 * deltaShare(),
};
console.log(JSON.stringify(figures));
