import { checkFunction, show } from "../errors/refusal.ts";
import type { Table } from "../storage/table.ts";
import { memoryOf, WasmMemory } from "../wasm/wasm_memory.ts";
import { type Job, type Port, WORKER_NAME } from "./job.ts";
import { RowRange } from "./row_range.ts";

/** Table passes by name. Each gets a range of rows as its table, and the argument given to `run`. */
export type Passes = Readonly<Record<string, (table: Table, argument: never) => void>>;

/**
 * Makes the module that calls it a worker for a `WorkerPool`. It returns `passes`, whose type the
 * pool can take. Outside a pool it does nothing else, so the game may import the module too.
 */
export function servePasses<P extends Passes>(passes: P): P {
  for (const [name, pass] of Object.entries(passes)) checkFunction(`serve the pass ${name}`, pass);
  if (Reflect.get(globalThis, "name") !== WORKER_NAME) return passes;
  const port = globalThis as unknown as Port;
  port.addEventListener("message", ({ data }) => {
    const job = data as Job;
    try {
      work(passes, job);
      port.postMessage({ denizen: "done" });
    } catch (error) {
      // The other workers take no more ranges.
      Atomics.store(job.taken, 0, job.ranges.length);
      try {
        port.postMessage({ denizen: "failed", error });
      } catch {
        port.postMessage({ denizen: "failed", error: new Error(`The pass threw ${show(error)}`) });
      }
    }
  });
  port.postMessage({ denizen: "ready" });
  return passes;
}

function work(passes: Passes, { pass, argument, tables, ranges, taken }: Job): void {
  if (!Object.hasOwn(passes, pass)) {
    throw new TypeError(
      `Cannot run ${show(pass)}: the worker serves ${Object.keys(passes).join(", ")}`,
    );
  }
  const buffers = tables.map(({ memory }) =>
    memory instanceof SharedArrayBuffer
      ? memory
      : (memoryOf(memory.buffer) ?? new WasmMemory(memory)).views.buffer
  );
  for (let at: number; (at = 3 * Atomics.add(taken, 0, 1)) < ranges.length;) {
    const [table, start, end] = ranges.slice(at, at + 3);
    const rows = new RowRange(buffers[table], tables[table], start, end - start);
    const result: unknown = passes[pass](rows, argument as never);
    if (result instanceof Promise) {
      result.catch(() => {});
      throw new TypeError(`Cannot run ${show(pass)}: a pass must not be async`);
    }
  }
}
