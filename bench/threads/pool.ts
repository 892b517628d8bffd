import { Moon, passes } from "../../examples/terminal/orbits_worker.ts";
import { type Query, Registry, WorkerPool } from "../../mod.ts";
import { type Entrants, type Runner, sum } from "../race.ts";

function moons(run: (query: Query) => void | Promise<void>): Runner {
  const world = new Registry({ shared: true }), query = world.query(Moon);
  for (let i = 0; i < 1_000_000; i++) world.spawn(Moon.with({ x: 1 + i / 1e6, vy: 0.8 }));
  return {
    run: () => run(query),
    result() {
      const bits: number[] = [];
      query.forEachTable((table) => {
        for (const c of Object.values(table.get(Moon))) {
          bits.push(sum(new Uint32Array(c.buffer, c.byteOffset, c.length)));
        }
      });
      return bits;
    },
  };
}

/** A pass that is all arithmetic, over a million rows. */
export function heavyPass(): Entrants {
  return {
    "denizen, 2 workers"() {
      const pool = new WorkerPool<typeof passes>(
        new URL("../../examples/terminal/orbits_worker.ts", import.meta.url),
        { size: 2 },
      );
      return moons((query) => pool.run(query, "orbit", 20));
    },
    "one thread": () => moons((query) => query.forEachTable((table) => passes.orbit(table, 20))),
  };
}
