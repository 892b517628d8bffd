import {
  assert,
  assertEquals,
  assertRejects,
  assertStringIncludes,
  assertThrows,
} from "@std/assert";
import { EntityGrid, Registry, WorkerPool } from "../../mod.ts";
import { Frozen, Label, Position, Velocity } from "../support/components.ts";
import { collectGarbage, inNewProcess } from "../support/process.ts";
import type { passes } from "./pass_worker.ts";
import { moveInWorkers, PATIENT } from "./scenarios.ts";

const MODULE = new URL("./pass_worker.ts", import.meta.url);

function setUp() {
  const world = new Registry({ shared: true });
  return {
    world,
    query: world.query(),
    entity: world.spawn(Position, Velocity.with({ x: 1 }), Label),
  };
}

Deno.test("workers write every row once, also after tables grow", async () => {
  await collectGarbage();
  assertEquals(await moveInWorkers(MODULE), { right: 61_402, simdTables: 2 });
});

Deno.test("the registry is locked until every pass settles, and commands wait for that", async () => {
  using pool = new WorkerPool<typeof passes>(MODULE, PATIENT);
  const { world, query, entity } = setUp(),
    running = [pool.run(query, "move", 1), pool.run(query, "move", 2)];
  assertThrows(() => world.despawn(entity), Error, "world.commands");
  world.commands.add(entity, Frozen);
  assert(!world.has(entity, Frozen));
  await Promise.all(running);
  assertEquals([world.has(entity, Frozen), world.get(entity, Position).x], [true, 3]);
});

Deno.test("a pass that fails rejects with its error, unlocks, and leaves the pool usable", async () => {
  using pool = new WorkerPool<typeof passes>(MODULE, PATIENT);
  const { world, query, entity } = setUp();
  await assertRejects(() => pool.run(query, "fail"), RangeError, "out of fuel");
  await assertRejects(() => pool.run(query, "read", "hp"), Error, "this table lacks it");
  await assertRejects(() => pool.run(query, "read", "text"), TypeError, "only numeric columns");
  await assertRejects(() => pool.run(query, "later"), TypeError, "must not be async");
  // @ts-expect-error: no such pass
  await assertRejects(() => pool.run(query, "typo"), TypeError, "serves move, shift");
  // @ts-expect-error: not a number
  await assertRejects(() => pool.run(query, "move", () => {}), Error, "cloned");
  await assertRejects(() => pool.run(new Registry().query(), "fail"), Error, "shared: true");
  await pool.run(query, "move", 4);
  assertEquals([world.get(entity, Position).x, world.despawn(entity)], [4, true]);
});

Deno.test("a worker that fails to load rejects the pass and unlocks", async () => {
  const { world, query } = setUp();
  assertThrows(() => new WorkerPool("./passes.ts"), TypeError, "import.meta.url");
  const modules = [[new URL("./absent.ts", import.meta.url), "absent.ts"], [
    "data:text/javascript,throw Error('no start')",
    "no start",
  ]];
  for (const [module, text] of modules) {
    using pool = new WorkerPool(module, { size: 1 });
    await assertRejects(() => pool.run(query, "move"), Error, text as string);
    world.spawn();
  }
});

Deno.test("dispose() ends a pass that never would, out of reach of the rows", async () => {
  const pool = new WorkerPool<typeof passes>(MODULE, { size: 1 }),
    { world, query, entity } = setUp();
  const running = pool.run(query, "spin"),
    pause = () => new Promise((resolve) => setTimeout(resolve, 5));
  while (world.get(entity, Position).x === 0) await pause();
  pool.dispose();
  await assertRejects(() => running, Error, "disposed");
  world.set(entity, Position, { x: 5 });
  await pause();
  assertEquals(world.get(entity, Position).x, 5);
  await assertRejects(() => pool.run(query, "move", 1), Error, "disposed");
});

Deno.test("without shared memory, the error names the two headers", async () => {
  const message = await inNewProcess(({ Registry }) => {
    try {
      return `${new Registry().spawn()} ${new Registry({ shared: true })}`;
    } catch (error) {
      return String(error);
    }
  }, { prelude: "delete globalThis.SharedArrayBuffer" });
  assertStringIncludes(message, "Cross-Origin-Opener-Policy: same-origin");
  assertStringIncludes(message, "Cross-Origin-Embedder-Policy: require-corp");
});

Deno.test("run() copies its argument at once", async () => {
  using pool = new WorkerPool<typeof passes>(MODULE, { size: 1 });
  const { world, query, entity } = setUp(), by = { x: 1 };
  const running = pool.run(query, "shift", by);
  by.x = 100;
  await running;
  assertEquals(world.get(entity, Position).x, 1);
});

Deno.test("a pass that a hook starts sees the rows as the operation leaves them", async () => {
  using pool = new WorkerPool<typeof passes>(MODULE, { size: 1 });
  const { world, query, entity } = setUp(), running: Promise<void>[] = [];
  world.onAdd(Frozen, () => running.push(pool.run(query, "shift", { x: 1 })));
  query.forEachTable(() => {
    world.commands.add(entity, Frozen);
    for (let i = 0; i < 100; i++) world.commands.spawn(Position);
  });
  await Promise.all(running);
  assertEquals([...query].map((each) => world.get(each, Position).x), Array(101).fill(1));
});

Deno.test("a game's own worker can import the passes without becoming a pool's", async () => {
  const code = `import "${MODULE}"; postMessage("mine")`;
  const worker = new Worker(`data:text/javascript,${encodeURIComponent(code)}`, { type: "module" });
  const first = await new Promise((resolve) => worker.onmessage = ({ data }) => resolve(data));
  worker.terminate();
  assertEquals(first, "mine");
});

Deno.test("a grid that is updated while workers move its entities stays within its own memory", async () => {
  const world = new Registry({ shared: true }),
    grid = new EntityGrid(world, Position, { cellSize: 1 });
  world.spawnMany(20_000, Position);
  using pool = new WorkerPool<typeof passes>(MODULE, { ...PATIENT, size: 1 });
  for (let round = 0; round < 5; round++) {
    let done = false;
    const running = pool.run(world.query(Position), "scatter").finally(() => done = true);
    while (!done) {
      for (let i = 0; i < 20; i++) grid.update();
      assertEquals(grid.size, 20_000);
      await new Promise((resolve) => setTimeout(resolve));
    }
    await running;
  }
});
