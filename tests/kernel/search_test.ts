import fc from "fast-check";
import { seeded } from "../../bench/inputs/random.ts";
import { component, type Entity, EntityGrid, gridOf, kernel, Registry } from "../../mod.ts";
import { assertSame, PATHS, runBy } from "../support/paths.ts";
import { check } from "../support/property.ts";

const { fround } = Math;
const Place = component("Place", { x: "f64", y: "f64", z: "f64", size: "f32" });
const Prey = component("Prey", { worth: "f32" });
// deno-fmt-ignore
const Hunter = component("Hunter", {
  x: "f32", y: "f32", z: "f32", far: "f32", nearest: "entity", richest: "entity", count: "f32", sum: "f32",
});
const TYPES = { prey: gridOf({ p: Prey }) };

Deno.test("searches of any grid agree with brute force, and both paths add in one order", () => {
  const kernels = PATHS.map(() => [
    kernel({ h: Hunter }, TYPES, ({ h }, { prey }) => {
      h.nearest = prey.near(h, h.far).nearest();
    }),
    kernel({ h: Hunter }, TYPES, ({ h }, { prey }) => {
      h.richest = prey.near(h, h.far).where(({ p }) => p.worth.gt(0.8)).nearest();
    }),
    kernel({ h: Hunter }, TYPES, ({ h }, { prey }) => {
      h.count = prey.near(h, h.far).count();
      h.sum = prey.near(h, h.far).sum(({ p }) => p.worth);
    }),
  ]);
  const cases = fc.property(
    fc.nat(),
    fc.constantFrom(0, 50, 900, 900, 4500),
    fc.constantFrom(1e-20, 1, 1, 1, 1e17),
    fc.constantFrom(undefined, undefined, undefined, "radius", "halfX"),
    fc.constantFrom("fresh", "fresh", "deaths", "moves", "outlier"),
    fc.boolean(),
    fc.boolean(),
    (seed, count, scale, sized, history, deep, lattice) => {
      const world = new Registry(), random = seeded(seed), side = deep ? 14 : 50;
      const along = () =>
        scale * (lattice ? Math.floor(side * random()) - 9 : side * random() + 900);
      const place = () => ({ x: along(), y: along(), z: deep ? along() : 0 });
      const places = new Map<Entity, { x: number; y: number; z: number }>();
      for (let i = 0; i < count; i++) {
        const at = i === 0 && history === "outlier" ? { x: 1e6 * scale, y: 0, z: 0 } : place();
        // Sizes are whole, so that the middle of a box is exactly its position.
        const size = lattice && scale === 1 ? [0, 1, 1, 9][i % 4] : 0;
        places.set(
          world.spawn(
            Place.with({ ...at, size }),
            ...(seed % 3 === 0 ? i % 40 === 0 : i % 9) ? [Prey.with({ worth: random() })] : [],
          ),
          at,
        );
      }
      const options = sized === undefined ? {} : { [sized]: world.field(Place, "size") };
      const prey = new EntityGrid(world, Place, {
        cellSize: scale * [0.9, 4][seed % 2],
        ...options,
      });
      const hunters = [...places.keys()].slice(0, 30).concat(...world.spawnMany(30, Hunter));
      for (const hunter of hunters) {
        const far = scale * [0, 1, 2, 5, 30, 1e3, Infinity][Math.floor(7 * random())];
        world.add(
          hunter,
          Hunter.with({
            ...places.get(hunter) ?? place(),
            ...random() < 0.2 ? { x: -200 * scale } : {},
            far,
          }),
        );
      }
      prey.update();
      for (const entity of [...places.keys()].slice(30).filter(() => random() < 0.4)) {
        if (history === "deaths") world.despawn(entity), world.spawn(seed % 3 ? Prey : Place);
        if (history === "moves") prey.set(entity, places.set(entity, place()).get(entity));
      }
      const expected = hunters.flatMap((hunter) => {
        const h = world.get(hunter, Hunter);
        const found = [...places].flatMap(([entity, at]) => {
          const [x, y, z] = (["x", "y", "z"] as const).map((a) =>
            fround(fround(h[a] - fround(at[a])) ** 2)
          );
          const square = fround(fround(x + y) + z);
          return entity !== hunter && square <= fround(h.far ** 2) && world.has(entity, Prey)
            ? [{ entity, square }]
            : [];
        }).sort((a, b) => a.square - b.square || a.entity - b.entity).map(({ entity }) => entity);
        return [
          found[0] ?? 0,
          found.find((e) => world.get(e, Prey).worth > fround(0.8)) ?? 0,
          found.length,
        ];
      });
      const sums = PATHS.map((path, p) => {
        for (const each of kernels[p]) runBy(path, each, world.query(Hunter), { prey });
        const all = hunters.map((hunter) => world.get(hunter, Hunter));
        assertSame(all.flatMap((h) => [h.nearest, h.richest, h.count]), expected, path);
        return all.map(({ sum }) => sum);
      });
      assertSame(sums[0], sums[1]);
    },
  );
  check(cases, 70);
});
