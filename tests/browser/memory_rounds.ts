import { component, kernel, Registry, WorkerPool } from "../../mod.ts";
import { Position, Velocity } from "../support/components.ts";
import type { passes } from "../threads/pass_worker.ts";

/** Fills, moves in workers and empties a shared registry, and then takes memories for the page. */
export async function playRounds(module: string, count: number, wanted: number) {
  const world = new Registry({ shared: true }), query = world.query(Position, Velocity);
  const tags = Array.from({ length: 8 }, (_, i) => component(`Tag${i}`));
  const pool = new WorkerPool<typeof passes>(module, { size: 2 });
  const moved = kernel({ p: Position }, {}, ({ p }) => p.x.eq(1)), rounds = [], own = [];
  try {
    while (rounds.length < count) {
      for (const tag of tags) world.spawnMany(20_000, Position, Velocity.with({ x: 2 }), tag);
      await pool.run(query, "move", 0.5);
      rounds.push([moved.run(query).length, moved.ranAs]);
      world.clear();
      world.shrink();
    }
    while (own.length < wanted) own.push(new WebAssembly.Memory({ initial: 1 }));
  } finally {
    pool.dispose();
  }
  return { rounds, own: own.length };
}
