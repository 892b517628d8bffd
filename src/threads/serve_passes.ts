import { checkFunction, isError, show } from "../errors/refusal.ts";
import { isInstance } from "../memory/is_instance.ts";
import type { Table } from "../storage/table.ts";
import { memoryOf, WasmMemory } from "../wasm/wasm_memory.ts";
import {
  type GREETING,
  type Job,
  type Port,
  type PortEvent,
  type Reply,
  WORKER_NAME,
} from "./job.ts";
import { RowRange } from "./row_range.ts";

/** A worker's global scope, with what some hosts add to it. */
interface WorkerScope extends Port {
  readonly name?: string;
  readonly Bun?: { readonly isMainThread: boolean };
  readonly Deno?: object;
  readonly process?: object;
}

/** How long a worker with no name waits to hear from a pool. */
const GREETING_MS = 5000;

/** Table passes by name. Each gets a range of rows as its table, and the argument given to `run`. */
export type Passes = Readonly<Record<string, (table: Table, argument: never) => void>>;

/**
 * Makes the module that calls it a worker for a `WorkerPool`. It returns `passes`, whose type the
 * pool can take. Outside a pool it has no effect, so the game may import the module too.
 *
 * @example
 * ```ts
 * import { component, servePasses, type Table } from "@denizen/denizen";
 *
 * export const Heat = component("Heat", { degrees: "f32" });
 * export const passes = servePasses({
 *   cool(table: Table, rate: number): void {
 *     const { degrees } = table.get(Heat);
 *     for (let i = 0; i < table.length; i++) degrees[i] *= Math.exp(-rate);
 *   },
 * });
 * ```
 */
export function servePasses<P extends Passes>(passes: P): P {
  for (const [name, pass] of Object.entries(passes)) checkFunction(`serve the pass ${name}`, pass);
  const scope = globalThis as unknown as WorkerScope;
  if (typeof scope.postMessage !== "function" || "document" in scope || scope.Bun?.isMainThread) {
    return passes;
  }
  let greeted = false;
  const listener = ({ data }: PortEvent): void => {
    const { denizen } = (data ?? {}) as Partial<Job | typeof GREETING>;
    if (denizen === "job") serve(scope, passes, data as Job);
    if (denizen !== "hello" || greeted) return;
    greeted = true;
    reportClosing(scope);
    scope.addEventListener(
      "messageerror",
      () =>
        scope.postMessage(
          failure(new Error("Cannot run a pass: its argument could not be read in the worker")),
        ),
    );
    scope.postMessage({ denizen: "ready" });
  };
  scope.addEventListener("message", listener);
  // It may be a game's own worker, which a listener would keep alive.
  if (scope.name !== WORKER_NAME) {
    setTimeout(() => greeted || scope.removeEventListener("message", listener), GREETING_MS);
  }
  return passes;
}

function serve(port: Port, passes: Passes, job: Job): void {
  try {
    work(passes, job);
    port.postMessage({ denizen: "done" });
  } catch (error) {
    // The other workers take no more ranges.
    Atomics.store(job.taken, 0, job.ranges.length);
    port.postMessage(failure(error));
  }
}

/** A reply with as much of an error as can be cloned. */
function failure(error: unknown): Reply {
  if (!isError(error)) {
    return {
      denizen: "failed",
      error: canClone(error) ? error : new Error(`The pass threw ${show(error)}`),
    };
  }
  const fields = Object.entries({ ...error, name: error.name }).filter(([, value]) =>
    canClone(value)
  );
  return {
    denizen: "failed",
    error: canClone(error) ? error : new Error(error.message),
    fields: Object.fromEntries(fields),
  };
}

function canClone(value: unknown): boolean {
  try {
    structuredClone(value);
    return true;
  } catch {
    return false;
  }
}

/** No event tells a pool that its worker has closed, so each way to do that tells it first. */
function reportClosing(scope: WorkerScope): void {
  for (
    const [owner, name] of [[scope, "close"], [scope.Deno, "exit"], [
      scope.process,
      "exit",
    ]] as const
  ) {
    const close = owner && Reflect.get(owner, name);
    if (typeof close !== "function") continue;
    const value = (...given: unknown[]): unknown => {
      scope.postMessage({ denizen: "closed" });
      return close.apply(owner, given);
    };
    Reflect.defineProperty(owner!, name, { value, writable: true, configurable: true });
  }
}

function work(passes: Passes, { pass, argument, tables, ranges, taken }: Job): void {
  if (!Object.hasOwn(passes, pass)) {
    throw new TypeError(
      `Cannot run ${show(pass)}: the worker serves ${Object.keys(passes).join(", ")}`,
    );
  }
  const buffers = tables.map(({ memory }) =>
    isInstance(memory, SharedArrayBuffer)
      ? memory
      : (memoryOf(memory.buffer) ?? new WasmMemory(memory)).views.buffer
  );
  const take = (): number => 3 * Atomics.add(taken, 0, 1);
  for (let at = take(); at < ranges.length; at = take()) {
    const [table, start, end] = ranges.slice(at, at + 3);
    const rows = new RowRange(buffers[table], tables[table], start, end - start);
    const result: unknown = passes[pass](rows, argument as never);
    if (isInstance(result, Promise)) {
      result.catch(() => {});
      throw new TypeError(`Cannot run ${show(pass)}: a pass must not be async`);
    }
  }
}
