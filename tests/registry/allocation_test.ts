import { assert, assertEquals } from "@std/assert";
import { Registry } from "../../mod.ts";
import { Position, Velocity } from "../support/components.ts";
import { inNewProcess } from "../support/process.ts";

// Whether a large handle is boxed depends on what V8 inlines, so this holds for the pinned version.
const ignore = !Deno.version.v8.startsWith("15.0.");

Deno.test(
  "steady passes, spawns, despawns, adds and removes allocate nothing",
  { ignore },
  async () => {
    // The young generation is made large, so that no collection hides an allocation.
    // V8 inlines up to 920 bytes of bytecode. A lower limit shows that there is room to spare.
    const v8 = [
      "--min-semi-space-size=64",
      "--no-concurrent-recompilation",
      "--max-inlined-bytecode-size-cumulative=800",
    ];
    const bytes = await inNewProcess(({ addScaled, component, prefab, Registry }) => {
      const Body = component("Body", { x: "f32", v: "f32", kind: "u8" }), Tag = component("Tag");
      const Bullet = prefab(Body.with({ v: 1.5 }), component("Harmful"));
      const world = new Registry(), query = world.query(Body), x = world.field(Body, "x");
      world.spawnMany(5000, Body);
      const entities = world.spawnMany(1000, Bullet);
      const visit: Parameters<typeof query.forEachTable>[0] = (table) =>
        addScaled(table.get(Body).x, table.get(Body).v, 0.5);
      const steps = [
        () => {
          for (let i = 0; i < 1000; i++) world.despawn(entities[i]);
        },
        () => {
          for (let i = 0; i < 1000; i++) entities[i] = world.spawn(Bullet);
        },
        () => {
          for (let i = 0; i < 1000; i++) world.add(entities[i], Tag);
        },
        () => {
          for (let i = 0; i < 1000; i++) world.remove(entities[i], Tag);
        },
        () => {
          for (let i = 0; i < 1000; i++) x.set(entities[i], x.get(entities[i]) + 0.25);
        },
        () => {
          for (let i = 0; i < 100; i++) query.forEachTable(visit);
        },
      ];
      const totals = steps.map(() => 0);
      for (let frame = 0; frame < 1000; frame++) {
        steps.forEach((step, i) => {
          const before = Deno.memoryUsage().heapUsed;
          step();
          if (frame >= 990) totals[i] += Deno.memoryUsage().heapUsed - before;
        });
      }
      return totals.map((total) => total / 10);
    }, { v8 });
    assertEquals(bytes.length, 6);
    // The reading itself takes a few hundred bytes. One boxed number a call would take 1,600 or more.
    assert(bytes.every((count) => Math.abs(count) < 1000), `Bytes for each step: ${bytes}`);
  },
);

Deno.test("a million entities of six f32 take at most 60 bytes each", () => {
  const world = new Registry();
  for (let i = 0; i < 1_000_000; i++) world.spawn(Position, Velocity);
  const bytes = world.stats().bytes / world.size;
  assert(bytes > 24 && bytes <= 60, `${bytes} bytes each`);
});
