import { assertEquals, assertThrows } from "@std/assert";
import fc from "fast-check";
import { seeded } from "../../bench/inputs/random.ts";
import {
  component,
  EntityGrid,
  gridKernel,
  gridOf,
  kernel,
  Registry,
  snapshot,
} from "../../mod.ts";
import { Burning, Everything, Frozen, Poison } from "../support/components.ts";
import { assertSame, rowsOf } from "../support/paths.ts";
import { check } from "../support/property.ts";

const Body = component("Body", { x: "f32", y: "f32", size: "f32", crowd: "f32" });

Deno.test("sortRows puts each table's bodies in the grid's order, and nothing else changes", () => {
  const count = gridKernel({ b: Body }, {}, ({ b }, _, near) => (b.crowd = near.count()).ge(0));
  const cases = fc.property(
    fc.nat(),
    fc.constantFrom(0, 5, 300, 3000),
    fc.boolean(),
    fc.boolean(),
    fc.boolean(),
    (seed, size, filtered, changed, mixed) => {
      const world = new Registry(), random = seeded(seed);
      const spawn = (i: number) =>
        world.spawn(
          Body.with({ x: 40 * random(), y: 40 * random(), size: mixed && i % 11 === 0 ? 5 : 0 }),
          ...[[], [Everything.with({ f64: i, i8: i % 99, u16: i, string: `${i}` })], [Burning], [
            Poison.with({ dose: i }),
          ]][i % 4],
        );
      const entities = Array.from({ length: size }, (_, i) => spawn(i));
      const query = world.query({ all: [Body], none: filtered ? [Burning] : [] });
      const grid = new EntityGrid(world, Body, {
        cellSize: 2,
        query,
        radius: world.field(Body, "size"),
      });
      grid.update();
      entities.forEach((entity, i) => {
        if (changed && random() < 0.2) {
          [() => world.despawn(entity), () => world.add(entity, Frozen), () => spawn(i)][i % 3]();
        }
      });
      const everywhere = () => grid.inRadius({ x: 0, y: 0 }, Infinity);
      const order = everywhere(), inGrid = new Set(order), all = world.query(Body);
      const hits = count.run(grid, 2),
        before = rowsOf(all),
        values = before.map((e) => world.inspect(e));
      grid.sortRows();
      assertEquals(before.map((e) => world.inspect(e)), values);
      assertSame(rowsOf(all).map((e) => inGrid.has(e) || e), before.map((e) => inGrid.has(e) || e));
      all.forEachTable(({ entities }) => {
        const here = new Set(entities);
        assertSame(
          Array.from(entities).filter((e) => inGrid.has(e)),
          order.filter((e) => here.has(e)),
        );
      });
      assertSame(everywhere(), order);
      assertSame(count.run(grid, 2), hits);
      assertEquals(before.map((e) => world.inspect(e)), values);
    },
  );
  check(cases, 60);
});

Deno.test("sortRows is refused inside a pass", () => {
  const world = new Registry(), grid = new EntityGrid(world, Body, { cellSize: 1 });
  world.spawn(Body);
  assertThrows(() => world.query(Body).each([Body], () => grid.sortRows()), Error, "sortRows");
});

Deno.test("a search that only reads changes neither the order of sortRows nor a search's sums", () => {
  const Rare = component("Rare", { worth: "f32" });
  const add = kernel({ b: Body }, { rare: gridOf({ r: Rare }) }, ({ b }, { rare }) => {
    b.crowd = rare.near(b, 25).sum(({ r }) => r.worth);
  });
  const [blind, looking] = [false, true].map((looks) => {
    const world = new Registry(),
      random = seeded(1),
      grid = new EntityGrid(world, Body, { cellSize: 2 });
    const place = () => ({ x: 90 * random(), y: 90 * random() });
    const entities = Array.from(
      { length: 2000 },
      (_, i) => world.spawn(Body.with(place()), ...i % 40 ? [] : [Rare.with({ worth: random() })]),
    );
    grid.update();
    for (const entity of entities.slice(0, 20)) grid.set(entity, place());
    if (looks) grid.forEachPair(0, () => {});
    grid.sortRows();
    grid.update();
    for (const entity of entities.slice(0, 500)) world.despawn(entity);
    if (looks) grid.forEachPair(0, () => {});
    add.run(world.query(Body), { rare: grid });
    return snapshot(world);
  });
  assertSame(looking, blind);
});
