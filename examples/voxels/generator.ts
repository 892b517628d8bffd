import { createRing, RingConsumer, RingProducer } from "../../mod.ts";
import { generateColumn, RECORD_LENGTH } from "./terrain.ts";

/** Makes columns. It takes only a few requests at a time, so that the rest can still be cancelled. */
export interface Generator {
  readonly description: string;
  readonly capacity: number;
  request(x: number, y: number): void;
  /** Fills `record` with a finished column, if there is one. */
  take(record: Int32Array): boolean;
}

export function createGenerator(): Generator {
  // WebKitGTK can be isolated and yet have no shared memory.
  return crossOriginIsolated && "SharedArrayBuffer" in globalThis ? inWorker(16) : onThisThread(4);
}

function inWorker(capacity: number): Generator {
  const buffers = [createRing("i32", 2 * capacity), createRing("i32", RECORD_LENGTH * capacity)];
  const requests = new RingProducer(buffers[0]), columns = new RingConsumer(buffers[1]);
  new Worker(new URL("terrain_worker.js", import.meta.url), { type: "module" }).postMessage(
    buffers,
  );
  return {
    description: "in a worker",
    capacity,
    request: (x, y) => void requests.pushRecord([x, y]),
    take: (record) => columns.popRecord(record),
  };
}

function onThisThread(capacity: number): Generator {
  const requests: [number, number][] = [];
  return {
    description: crossOriginIsolated
      ? "on the main thread, as this browser has no shared memory"
      : "on the main thread, as the page is not cross-origin isolated",
    capacity,
    request: (x, y) => void requests.push([x, y]),
    take(record) {
      const next = requests.shift();
      if (next !== undefined) generateColumn(...next, record);
      return next !== undefined;
    },
  };
}
