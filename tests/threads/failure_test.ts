import { assertEquals, assertRejects, assertThrows } from "@std/assert";
import { Registry, snapshot, WorkerPool } from "../../mod.ts";
import { Frozen, Position } from "../support/components.ts";
import { MOD } from "../support/process.ts";
import { PATIENT } from "./scenarios.ts";

const moduleOf = (code: string) => `data:text/javascript,${encodeURIComponent(code)}`;
const serving = (body: string, before = "") =>
  moduleOf(`import { servePasses } from "${MOD}"; ${before}; servePasses({ pass() { ${body} } })`);

/** Runs a pass that must fail, checks that the registry is unlocked, and gives the error. */
async function failureOf(pool: WorkerPool, text: string) {
  const world = new Registry({ shared: true }), entity = world.spawn(Position);
  const running = pool.run(world.query(), "pass");
  world.commands.add(entity, Frozen);
  const error = await assertRejects(() => running, Error, text);
  assertEquals([world.has(entity, Frozen), world.despawn(entity)], [true, true]);
  snapshot(world);
  return error;
}

/** A stand-in for a worker, which is ready at its third greeting and does `onJob` for a job. */
function fakeWorker(onJob: (worker: EventTarget) => void) {
  let greetings = 0;
  const worker = Object.assign(new EventTarget(), {
    terminate() {},
    postMessage({ denizen }: { denizen: string }) {
      if (denizen === "job") queueMicrotask(() => onJob(worker));
      else if (++greetings === 3) reply(worker, "ready");
    },
  });
  return worker;
}

function reply(worker: EventTarget, denizen: string) {
  worker.dispatchEvent(new MessageEvent("message", { data: { denizen } }));
}

Deno.test("a module that never calls servePasses rejects the pass and unlocks", async () => {
  for (const code of ["", "close()", "setInterval(() => {}, 1e3); await new Promise(() => {})"]) {
    using pool = new WorkerPool(moduleOf(code), { size: 1, startTimeout: 60 });
    await failureOf(pool, "has not called servePasses within 60 ms");
  }
});

Deno.test("a pass that closes its worker rejects, as does every later one", async () => {
  for (const body of ["close()", "self.close(); for (;;);", "Deno.exit(0)", "process.exit(0)"]) {
    using pool = new WorkerPool(serving(body), { size: 1, ...PATIENT });
    await failureOf(pool, "closed itself");
    await failureOf(pool, "closed itself");
  }
});

Deno.test("a worker that is terminated, or whose reply is unreadable, rejects the pass", async () => {
  const worker = new Worker(serving("for (;;);"), { type: "module" });
  using pool = new WorkerPool(() => worker, { size: 1, ...PATIENT });
  worker.addEventListener("message", () => setTimeout(() => worker.terminate()));
  await failureOf(pool, "terminated by something other than its pool");
  for (const [type, text] of [["messageerror", "could not be read"], ["close", "closed itself"]]) {
    const start = () => fakeWorker((worker) => worker.dispatchEvent(new Event(type)));
    using pool = new WorkerPool(start, { size: 2 });
    await failureOf(pool, text);
  }
});

Deno.test("dispose() before the workers have started rejects the pass", async () => {
  const pool = new WorkerPool(serving(""), { size: 1, ...PATIENT }),
    failing = failureOf(pool, "disposed");
  pool.dispose();
  await failing;
});

Deno.test("an error keeps its name and those of its fields that can be cloned", async () => {
  const before = `class Stall extends RangeError { name = "Stall"; at = { x: 1 }; retry = () => {} }
    const errors = [new Stall("no fuel"), new Stall("odd cause", { cause: () => {} }), () => {},
      new DOMException("halt", "AbortError"),
      Object.defineProperty(new Error("sly"), "trap", { enumerable: true, get() { throw 1; } })]`;
  using pool = new WorkerPool(serving("throw errors.shift()", before), { size: 1, ...PATIENT });
  const first = await failureOf(pool, "no fuel"), second = await failureOf(pool, "odd cause");
  assertEquals<unknown>([first.name, { ...first }], ["Stall", {
    at: { x: 1 },
  }]);
  assertEquals<unknown>([second.name, { ...second }], ["Stall", { at: { x: 1 } }]);
  await failureOf(pool, "The pass threw");
  assertEquals((await failureOf(pool, "halt")).name, "AbortError");
  // The getter throws as the error is read, which is the end of the worker.
  await failureOf(pool, "failed");
});

Deno.test("snapshot() is refused while a run is pending", async () => {
  using pool = new WorkerPool(() => fakeWorker((worker) => reply(worker, "done")), { size: 1 });
  const world = new Registry({ shared: true }), before = snapshot(world);
  const running = pool.run(world.query(), "pass");
  assertThrows(() => snapshot(world), Error, "await pool.run first");
  assertThrows(() => snapshot(world, { only: [] }), Error, "await pool.run first");
  await running;
  assertEquals(snapshot(world), before);
});

Deno.test("the time that the main thread is busy does not count against startTimeout", async () => {
  let jobs = 0;
  const start = () => fakeWorker((worker) => (jobs++, reply(worker, "done")));
  using pool = new WorkerPool(start, { size: 1, startTimeout: 400 });
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 450);
  await pool.run(new Registry({ shared: true }).query(), "pass");
  assertEquals(jobs, 1);
});

Deno.test("the function that starts workers must give a new one each time", () => {
  const worker = fakeWorker(() => {}), text = "the function to return a new Worker";
  assertThrows(() => new WorkerPool(() => worker, { size: 2 }), TypeError, text);
  assertThrows(() => new WorkerPool(() => ({ terminate() {} })), TypeError, text);
});

Deno.test("a game's own worker that imports the passes gets and sends only its own messages", async () => {
  const code = `const own = close; await import("${serving("")}");
    onmessage = ({ data }) => postMessage([data, close === own]); postMessage("listening")`;
  const worker = new Worker(moduleOf(code), { type: "module" }), heard: unknown[] = [];
  const sent = [null, "job", { pass: "pass" }];
  await new Promise<void>((resolve) =>
    worker.onmessage = ({ data }) => {
      if (data === "listening") sent.forEach((message) => worker.postMessage(message));
      else if (heard.push(data) === sent.length) resolve();
    }
  );
  worker.terminate();
  assertEquals(heard, sent.map((message) => [message, true]));
});
