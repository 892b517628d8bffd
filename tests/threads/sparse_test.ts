import { assertEquals, assertRejects } from "@std/assert";
import { Registry, WorkerPool } from "../../mod.ts";
import { Burning, Poison, Position } from "../support/components.ts";
import type { passes } from "./pass_worker.ts";
import { PATIENT } from "./scenarios.ts";

Deno.test("workers write a sparse component alone, and refuse it beside another term", async () => {
  using pool = new WorkerPool<typeof passes>(new URL("./pass_worker.ts", import.meta.url), PATIENT);
  const world = new Registry({ shared: true });
  const entities = [...world.spawnMany(3000, Poison, Position), ...world.spawnMany(5, Poison)];
  const running = pool.run(world.query(Poison), "weaken");
  world.commands.remove(entities[0], Poison);
  await running;
  for (
    const query of [world.query(Poison, Position), world.query({ all: [Poison], none: [Burning] })]
  ) {
    await assertRejects(() => pool.run(query, "weaken"), TypeError, "use query.each");
  }
  assertEquals(entities.map((entity) => world.tryGet(entity, Poison)?.dose), [
    undefined,
    ...Array(3004).fill(-1),
  ]);
});

Deno.test("table.has() in a worker refuses what it cannot know of a sparse component", async () => {
  using pool = new WorkerPool<typeof passes>(new URL("./pass_worker.ts", import.meta.url), PATIENT);
  const world = new Registry({ shared: true });
  world.spawn(Poison, Position);
  await assertRejects(
    () => pool.run(world.query(Position), "ask"),
    Error,
    "check for Poison in a worker",
  );
  await assertRejects(
    () => pool.run(world.query(Poison), "ask"),
    Error,
    "check for Position in a worker",
  );
});
