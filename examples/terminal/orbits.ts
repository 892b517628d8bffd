// One pass, on one thread and on every core. Run it with: deno run -R examples/terminal/orbits.ts
import { Registry, restore, snapshot, WorkerPool } from "../../mod.ts";
import { Moon, passes } from "./orbits_worker.ts";

const world = new Registry({ shared: true }), moons = world.query(Moon);
for (let i = 0; i < 200_000; i++) world.spawn(Moon.with({ x: 1 + i / 200_000, vy: 0.8 }));
const start = snapshot(world);

async function time(name: string, pass: () => void | Promise<void>): Promise<Uint8Array> {
  restore(world, start, [Moon]);
  const before = performance.now();
  await pass();
  console.log(`${name}: ${(performance.now() - before).toFixed(0)} ms`);
  return snapshot(world);
}

// `using` stops the workers at the end, so that the process can exit.
using pool = new WorkerPool<typeof passes>(new URL("./orbits_worker.ts", import.meta.url));
const alone = await time(
  "One thread",
  () => moons.forEachTable((table) => passes.orbit(table, 300)),
);
const together = await time("The pool", () => pool.run(moons, "orbit", 300));
console.log(`The results are equal: ${alone.every((byte, i) => byte === together[i])}`);
