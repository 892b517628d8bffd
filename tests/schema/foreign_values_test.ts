import { assertEquals, assertThrows } from "@std/assert";
import { ObservablePoint, Point } from "pixi.js";
import { component, EntityGrid, Registry, relation } from "../../mod.ts";

const SCHEMA = { x: "f32", y: "f32" } as const;
const POINTS = [new Point(3, 4), new ObservablePoint({ _onUpdate() {} }, 3, 4)];

Deno.test("a Pixi point gives its x and y to every call that takes values", () => {
  for (const point of POINTS) {
    for (const sparse of [false, true]) {
      const Spot = component("Spot", SCHEMA, { sparse, defaults: point });
      const Plain = component("Plain", SCHEMA, { sparse }), Offset = relation("Offset", SCHEMA);
      const world = new Registry(),
        [a, b] = world.spawnMany(2, Plain, Spot),
        c = world.spawn(Plain.with(point));
      world.set(a, Plain, point);
      world.link(a, Offset, b, point);
      world.commands.link(b, Offset, c, point);
      world.link(c, Offset, a);
      world.setLink(c, Offset, a, point);
      const links = [[a, b], [b, c], [c, a]].map(([from, to]) => world.getLink(from, Offset, to));
      assertEquals(
        [world.get(a, Plain), world.get(b, Spot), world.get(c, Plain), ...links],
        Array(6).fill({ x: 3, y: 4 }),
      );
    }
  }
});

Deno.test("a Pixi point serves a grid", () => {
  const Spot = component("Spot", SCHEMA);
  for (const point of POINTS) {
    const world = new Registry(),
      hero = world.spawn(Spot),
      grid = new EntityGrid(world, Spot, { cellSize: 1 });
    grid.set(hero, point);
    assertEquals([grid.inRadius(point, 0.5), grid.inRadius({ x: 0, y: 0 }, 0.5)], [[hero], []]);
  }
});

Deno.test("a misspelt field of a plain object is refused, and so is an instance with no field", () => {
  const Spot = component("Spot", SCHEMA), world = new Registry(), hero = world.spawn(Spot);
  assertThrows(
    () => world.set(hero, Spot, { x: 1, why: 2 } as never),
    TypeError,
    "Spot.why to 2: no such field",
  );
  assertThrows(
    () => world.set(hero, Spot, Float32Array.of(1, 2) as never),
    TypeError,
    "some of x, y",
  );
  assertEquals(world.get(hero, Spot), { x: 0, y: 0 });
});

Deno.test("a vector whose prototype is an object literal counts as an instance too", () => {
  const Spot = component("Spot", SCHEMA), world = new Registry();
  const byGetters = {
    get x() {
      return 3;
    },
    get y() {
      return 4;
    },
  };
  const vectors = [
    Object.assign(Object.create({ length() {} }), { x: 3, y: 4, observers: [] }),
    Object.assign(Object.create(byGetters), { _cache: 0 }),
    Object.create(byGetters),
  ];
  for (const vector of vectors) {
    assertEquals(world.get(world.spawn(Spot.with(vector)), Spot), { x: 3, y: 4 });
  }
});
