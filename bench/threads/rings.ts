// Items from a worker to the main thread.

import { RingBuffer } from "ringbuf.js";
import { createRing, RingConsumer } from "../../mod.ts";
import type { Entrants, Runner } from "../race.ts";
import type { Setup } from "./producer_worker.ts";

/** A multiple of the block, so that a block is always pushed whole. */
const CAPACITY = 16_384;

/** Each run has a worker send `total` items, of which `receive` adds up the first of each block. */
async function transfer(
  setup: Setup,
  receive: (worker: Worker) => number | Promise<number>,
): Promise<Runner> {
  const worker = new Worker(new URL("./producer_worker.ts", import.meta.url), {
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

export function rings(block: number, total: number): Entrants {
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
