import { assert, assertEquals } from "@std/assert";
import { seeded } from "../../bench/inputs/random.ts";
import { component, Registry } from "../../mod.ts";
import { Position } from "../support/components.ts";
import { warningsOf } from "../support/console.ts";

Deno.test("waves in ever new tables hold no more memory late than early, met by a pass or not", () => {
  for (const passed of [Position, component("Elsewhere")]) {
    const world = new Registry(), query = world.query(passed), held: number[] = [];
    for (let wave = 0; wave < 60; wave++) {
      const Wave = component(`Wave${wave}`);
      world.spawnMany(50_000, Position, Wave);
      for (let frame = 0; frame < 100; frame++) query.each([], () => {});
      world.query(Wave).despawnAll();
      held.push(world.stats().bytes);
    }
    assert(held[59] < 1.2 * held[19] && held[59] < 15e6, `${held[19]} and then ${held[59]} bytes`);
  }
});

Deno.test("tags that are toggled into ever new tables get one warning, which names them", () => {
  const toggling = (count: number) =>
    warningsOf(() => {
      const world = new Registry(), random = seeded(3), Steady = component("Steady");
      const tags = Array.from({ length: count }, (_, i) => component(`Tag${i}`));
      const entities = world.spawnMany(1000, Steady);
      for (let i = 0; i < 30_000; i++) {
        const entity = entities[Math.floor(1000 * random())],
          tag = tags[Math.floor(count * random())];
        if (!world.remove(entity, tag)) world.add(entity, tag);
      }
    });
  const [warning, ...more] = toggling(20);
  assertEquals([warning.match(/Tag\d+/g)?.length, more, toggling(8)], [20, [], []]);
  assert(warning.includes("{ sparse: true }") && !warning.includes("Steady"), warning);
});

Deno.test("one tag that is removed from many kinds of entity gets no warning", () => {
  const world = new Registry(), Loading = component("Loading");
  const kinds = Array.from({ length: 10 }, (_, i) => component(`Kind${i}`));
  for (let i = 0; i < 1024; i++) world.spawn(Loading, ...kinds.filter((_, bit) => i >> bit & 1));
  const remove = () => [...world.query(Loading)].forEach((entity) => world.remove(entity, Loading));
  assertEquals(warningsOf(remove), []);
});
