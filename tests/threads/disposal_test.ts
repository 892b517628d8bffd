import { assertEquals } from "@std/assert";
import { inNewProcess } from "../support/process.ts";

Deno.test("a pool and threads can be disposed of by code that is compiled for an engine without Symbol.dispose", async () => {
  // The library sees a `Symbol` that has all but that.
  const prelude = `globalThis.Symbol = new Proxy(Symbol.bind(), {
    get: ((real) => (_, key) => key === "dispose" ? undefined : real[key])(Symbol),
  })`;
  const result = await inNewProcess(async ({ Registry, startThreads, WorkerPool }) => {
    const world = new Registry({ shared: true }), threads = await startThreads(world, { size: 2 });
    const pool = new WorkerPool<{ pass(): void }>("data:text/javascript,", { size: 1 });
    for (const each of [pool, threads]) Reflect.get(each, Symbol.for("Symbol.dispose")).call(each);
    const refusal = await pool.run(world.query(), "pass").catch(String);
    return { lacksIt: Symbol.dispose === undefined, size: threads.size, refusal };
  }, { prelude });
  assertEquals(result, {
    lacksIt: true,
    size: 1,
    refusal: "Error: Cannot run a pass: the pool has been disposed",
  });
});
