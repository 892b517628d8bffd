import { assertEquals } from "@std/assert";
import { seeded } from "../../bench/inputs/random.ts";
import { withoutWasm } from "../../bench/inputs/without_wasm.ts";
import { component, type Entity, EntityGrid, gridKernel, Registry } from "../../mod.ts";
import { Burning, Frozen, Label } from "../support/components.ts";
import { PATHS } from "../support/paths.ts";
import { sorted } from "../support/property.ts";

/** The bits of `mask` make the position, the size and the heat sparse, and filter by a sparse tag. */
function scene(mask: number) {
  const option = (bit: number) => ({ sparse: (mask >> bit & 1) === 1 });
  const Spot = component("Spot", { x: "f32", y: "i16" }, option(0));
  const Size = component("Size", { radius: "f64" }, option(1));
  const Heat = component("Heat", { own: "u8", near: "f32" }, option(2));
  const world = new Registry(),
    random = seeded(mask + 1),
    below = (n: number) => Math.floor(n * random());
  const entities = Array.from({ length: 120 }, () =>
    world.spawn(...[
      Spot.with({ x: below(40), y: below(15) }),
      Size.with({ radius: below(3) }),
      Heat.with({ own: below(9), near: -1 }),
      Burning,
      Frozen,
      Label,
    ].filter((_, i) => random() < (i < 3 ? 0.8 : 0.3))));
  const query = mask & 8 ? world.query({ none: [Burning] }) : undefined;
  const grid = new EntityGrid(world, Spot, {
    cellSize: 4,
    query,
    radius: world.field(Size, "radius"),
  });
  const indexed = () => entities.filter((e) => world.has(e, Spot) && query?.has(e) !== false);
  const apart = (a: Entity, { x, y }: { x: number; y: number }) =>
    Math.sqrt((world.get(a, Spot).x - x) ** 2 + (world.get(a, Spot).y - y) ** 2);
  return { world, grid, entities, indexed, apart, Spot, Size, Heat };
}

Deno.test("EntityGrid honours a sparse query, position and size", () => {
  for (const mask of [1, 2, 3, 8, 9, 10, 11]) {
    const { world, grid, entities, indexed, apart, Spot, Size } = scene(mask);
    const radius = (entity: Entity) => world.tryGet(entity, Size)?.radius ?? 0;
    const verify = () => {
      for (const point of [{ x: 5, y: 5 }, { x: 30, y: 12 }]) {
        assertEquals(
          sorted(grid.inRadius(point, 6.1)),
          indexed().filter((e) => apart(e, point) <= 6.1 + radius(e)),
        );
      }
    };
    grid.update();
    verify();
    for (const entity of indexed().filter((entity) => entity % 3 === 0)) {
      if (!world.remove(entity, Size)) world.add(entity, Size.with({ radius: 5 }));
      if (entity % 2 === 0) world.add(entity, Burning);
      grid.set(entity);
    }
    verify();
    for (const entity of entities.slice(0, 30)) {
      entity % 2 ? world.despawn(entity) : world.remove(entity, Spot);
    }
    grid.update();
    verify();
    const pairs: number[] = [], [first, second] = [world.query(Frozen, Burning), world.query(Size)];
    grid.forEachPairBetween(first, second, 2.1, (a, b) => pairs.push(1000 * a + b));
    assertEquals(
      sorted(pairs),
      indexed().filter((a) => first.has(a)).flatMap((a) =>
        indexed().filter((b) =>
          a !== b && second.has(b) && apart(a, world.get(b, Spot)) <= 2.1 + radius(a) + radius(b)
        )
          .map((b) => 1000 * a + b)
      ),
    );
  }
});

for (const path of PATHS) {
  Deno.test(`a grid kernel by ${path} honours sparse terms and components, as they are at the run`, () => {
    for (const mask of [1, 4, 7, 8, 12, 15]) {
      const { world, grid, entities, indexed, apart, Spot, Heat } = scene(mask);
      const feel = gridKernel({ heat: Heat }, {}, ({ heat }, _, near) => {
        const sum = heat.near = near.sum((other) => other.heat.own.toF32());
        return sum.gt(20);
      });
      grid.update();
      for (const meddle of [false, true]) {
        for (const entity of meddle ? indexed().slice(0, 30) : []) {
          if (entity % 3 === 0) world.despawn(entity);
          else if (entity % 3 === 1) world.remove(entity, Heat);
          else grid.set(entity);
        }
        const crowd = indexed().filter((entity) => world.has(entity, Heat));
        const expected = entities.map((a) =>
          !crowd.includes(a) ? world.tryGet(a, Heat)?.near : crowd
            .filter((b) => a !== b && apart(a, world.get(b, Spot)) <= 4.1)
            .reduce((sum, b) => sum + world.get(b, Heat).own, 0)
        );
        const hits = path === "simd" ? feel.run(grid, 4.1) : withoutWasm(() => feel.run(grid, 4.1));
        assertEquals([feel.ranAs, entities.map((e) => world.tryGet(e, Heat)?.near)], [
          path,
          expected,
        ]);
        assertEquals(sorted(hits), crowd.filter((entity) => world.get(entity, Heat).near > 20));
      }
    }
  });
}
