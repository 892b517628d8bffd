import { RingBuffer } from "ringbuf.js";
import { Moon, passes } from "../examples/terminal/orbits_worker.ts";
import { createRing, type Query, Registry, RingConsumer, WorkerPool } from "../mod.ts";
import { type Entrants, race, type Runner, sum } from "./race.ts";
import type { Setup } from "./threads/producer_worker.ts";

/** A multiple of the block, so that a block is always pushed whole. */
const CAPACITY = 16_384;

/** Each run has a worker send `total` items, of which `receive` adds up the first of each block. */
async function transfer(
  setup: Setup,
  receive: (worker: Worker) => number | Promise<number>,
): Promise<Runner> {
  const worker = new Worker(new URL("./threads/producer_worker.ts", import.meta.url), {
    type: "module",
  });
  await new Promise((ready) => worker.onmessage = ready);
  worker.postMessage(setup);
  let total = 0;
  return {
    async run() {
      worker.postMessage("go");
      total += await receive(worker);
    },
    result: () => total,
  };
}

function rings(block: number, total: number): Entrants {
  const items = new Int32Array(block);
  return {
    denizen() {
      const buffer = createRing("i32", CAPACITY), ring = new RingConsumer(buffer);
      return transfer({ means: "denizen", buffer, block, total }, () => {
        let seen = 0;
        for (let left = total; left > 0;) {
          const first = block === 1 ? ring.pop() : ring.popMany(items) > 0 ? items[0] : undefined;
          if (first === undefined) continue;
          seen += first;
          left -= block;
        }
        return seen;
      });
    },
    "ringbuf.js"() {
      const buffer = RingBuffer.getStorageForCapacity(CAPACITY, Int32Array),
        ring = new RingBuffer(buffer, Int32Array);
      return transfer({ means: "ringbuf.js", buffer, block, total }, () => {
        let seen = 0;
        for (let left = total; left > 0;) {
          if (ring.pop(items) === 0) continue;
          seen += items[0];
          left -= block;
        }
        return seen;
      });
    },
    postMessage: block > 1
      ? undefined
      : () =>
        transfer({ means: "postMessage", block, total }, (worker) =>
          new Promise((resolve) => {
            let seen = 0;
            worker.onmessage = ({ data }) => (seen += data, data === total - 1 && resolve(seen));
          })),
  };
}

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

await race("ring, 100,000 items one at a time", rings(1, 100_000));
await race("ring, 4,096 blocks of 256", rings(256, 1_048_576));
await race("a heavy pass over 1,000,000", {
  "denizen, 2 workers"() {
    const pool = new WorkerPool<typeof passes>(
      new URL("../examples/terminal/orbits_worker.ts", import.meta.url),
      { size: 2 },
    );
    return moons((query) => pool.run(query, "orbit", 20));
  },
  "one thread": () => moons((query) => query.forEachTable((table) => passes.orbit(table, 20))),
});
