import { assert, assertEquals } from "@std/assert";
import { Registry } from "../../mod.ts";
import { Frozen, Health } from "../support/components.ts";
import { inNewProcess } from "../support/process.ts";

Deno.test("entities that lost their last component in bulk outlive the dropping of every other table", () => {
  const world = new Registry(), [a, b] = world.spawnMany(2, Frozen);
  world.query(Frozen).removeFromAll(Frozen);
  world.shrink();
  world.add(a, Health);
  assertEquals([world.inspect(a), world.inspect(b)], [{ Health: { hp: 100 } }, {}]);
});

Deno.test("memory stays flat under toggled tags, is given back, and is what stats() says", async () => {
  const runs = await inNewProcess(async ({ component, Registry }) => {
    const held = async () => {
      for (let i = 0; i < 2; i++) {
        await new Promise((resolve) => setTimeout(resolve, 0));
        (globalThis as unknown as { gc(): void }).gc();
      }
      const { heapUsed, external } = Deno.memoryUsage();
      return heapUsed + external;
    };
    const runs = [];
    for (const hooked of [false, true]) {
      const Body = component("Body", { x: "f32" }), start = await held();
      const tags = Array.from({ length: 20 }, (_, i) => component(`Tag${i}`));
      const world = new Registry(),
        query = world.query(Body),
        entities = world.spawnMany(1000, Body);
      for (const tag of hooked ? tags : []) {
        world.onAdd(tag, () => {}), world.onRemove(tag, () => {});
      }
      const measure = async () => ({ real: await held() - start, said: world.stats().bytes });
      let seed = 1;
      const below = (limit: number) => (seed = seed * 48271 % 2147483647) % limit;
      const play = (frames: number) => {
        for (let i = 0; i < 100 * frames; i++) {
          const entity = entities[below(1000)], tag = tags[below(20)];
          if (!world.remove(entity, tag)) world.add(entity, tag);
          if (i % 100 === 0) query.forEachTable(() => {});
        }
        return measure();
      };
      const early = await play(100), late = await play(200);
      world.clear();
      world.shrink();
      runs.push({ early, late, after: await measure() });
    }
    return runs;
  });
  assertEquals(runs.length, 2);
  for (const { early, late, after } of runs) {
    const figures = JSON.stringify({ early, late, after });
    assert(late.real < 1.4 * early.real, figures);
    assert(late.said > 0.6 * late.real && late.said < 1.5 * late.real, figures);
    assert(after.real < 0.2 * late.real && after.said < 100_000, figures);
  }
});
