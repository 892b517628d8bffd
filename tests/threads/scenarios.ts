// What both Deno and Chromium run with real workers.
import { createRing, Registry, RingConsumer, RingProducer, WorkerPool } from "../../mod.ts";
import { Everything, Position, Velocity } from "../support/components.ts";
import type { passes } from "./pass_worker.ts";

/** Under `deno test` each worker checks its module's types first, which is slow with a cold cache. */
export const PATIENT = { startTimeout: 120_000 };

/** Sends 1, 2, 3 ... to a worker and back through two tiny rings, and counts what returns in order. */
export async function echo(module: URL | string, total: number) {
  const buffers = [createRing("f64", 61), createRing("u32", 47)],
    worker = new Worker(module, { type: "module" });
  const to = new RingProducer(buffers[0]), from = new RingConsumer(buffers[1]);
  await new Promise((ready) => worker.onmessage = ready);
  worker.postMessage(buffers);
  let sent = 0, inOrder = 0, received = 0;
  for (let idle = 0;;) {
    while (sent < total && to.push(sent + 1)) if (++sent === total) to.close();
    idle = from.drain((value) => inOrder += Number(value === ++received)) > 0 ? 0 : idle + 1;
    // Mostly it spins, for speed, and often enough it sleeps.
    if (idle > 3000 && await from.waitAsync() === "closed") break;
  }
  worker.terminate();
  return { received, inOrder };
}

/** Moves entities in workers while their tables grow, and counts those that end up right. */
export async function moveInWorkers(module: URL | string) {
  const world = new Registry({ shared: true }), query = world.query(Position, Velocity);
  const pool = new WorkerPool<typeof passes>(module, { size: 3, ...PATIENT }),
    expected = new Map<number, number>();
  for (const count of [1, 700, 30_000]) {
    world.spawnMany(count, Position, Velocity.with({ x: 2 }));
    world.spawnMany(count, Position, Velocity.with({ x: 2 }), Everything);
    await pool.run(query, "move", 0.5);
    for (const entity of query) expected.set(entity, (expected.get(entity) ?? 0) + 1);
  }
  pool.dispose();
  const right = [...query].filter((entity) => {
    const runs = expected.get(entity)!, all = world.tryGet(entity, Everything);
    return world.get(entity, Position).x === runs &&
      (!all || all.entity === entity && all.i16 === -runs);
  });
  return { right: right.length, simdTables: world.stats().simdTables };
}
