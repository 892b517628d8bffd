import { assert, assertEquals } from "@std/assert";
import { seeded } from "../../bench/inputs/random.ts";
import { SpatialHash } from "../../mod.ts";
import { sorted } from "../support/property.ts";

Deno.test("pillars do not share cells for being tall", () => {
  const hash = new SpatialHash({ cellSize: 2 });
  for (let id = 0; id < 2500; id++) {
    const x = 2 * (id % 50), z = 2 * Math.floor(id / 50);
    hash.setBox(id, { x, y: 0, z }, { x: x + 1, y: 100, z: z + 1 });
  }
  assertEquals([hash.stats().load, hash.pairs(0).a.length, hash.pairs(1).a.length], [
    1,
    0,
    2 * 50 * 49,
  ]);
});

Deno.test("boxes of every shape that crowd no cell get one level for each size", () => {
  const random = seeded(2), hash = new SpatialHash({ cellSize: 1 });
  for (let id = 0; id < 3000; id++) {
    const [x, y, z] = [0, 1, 2].map(() => 2000 * random()), side = () => 2 ** (9 * random() - 1);
    hash.setBox(id, { x, y, z }, { x: x + side(), y: y + side(), z: z + side() });
  }
  assertEquals(hash.stats().levels, 9);
});

Deno.test("beams and slabs along every axis give the results of a look at each", () => {
  const random = seeded(4), AXES = ["x", "y", "z"] as const;
  for (const rebuilt of [false, true]) {
    const hash = new SpatialHash({ cellSize: 1 }), ids = Array.from({ length: 600 }, (_, id) => id);
    const at = AXES.map(() => ids.map(() => Math.round(800 * random()) / 8));
    const half = AXES.map(() =>
      ids.map((id) => Math.round((id > 200 && random() < 0.35 ? 200 : 3) * random()) / 8)
    );
    const corner = (id: number, side: number) => {
      const [x, y, z] = at.map((axis, n) => axis[id] + side * half[n][id]);
      return { x, y, z };
    };
    if (rebuilt) {
      hash.rebuild({
        ids,
        x: at[0],
        y: at[1],
        z: at[2],
        halfX: half[0],
        halfY: half[1],
        halfZ: half[2],
      });
    } else for (const id of ids) hash.setBox(id, corner(id, -1), corner(id, 1));
    const gap = (a: number, centre: number[], halves: number[]) =>
      Math.hypot(
        ...at.map((axis, n) => Math.max(Math.abs(axis[a] - centre[n]) - half[n][a] - halves[n], 0)),
      );
    for (const distance of [0, 1.01, 9.01]) {
      const expected = ids.flatMap((a) => {
        const [centre, halves] = [at, half].map((columns) => columns.map((axis) => axis[a]));
        return ids.filter((b) => b > a && gap(b, centre, halves) <= distance).map((b) =>
          1000 * a + b
        );
      });
      const { a, b } = hash.pairs(distance);
      assertEquals(
        sorted(Array.from(a, (id, i) => 1000 * Math.min(id, b[i]) + Math.max(id, b[i]))),
        expected,
      );
    }
    for (let i = 0; i < 200; i++) {
      const [x, y, z] = AXES.map(() => 140 * random() - 20),
        gaps = ids.map((id) => gap(id, [x, y, z], [0, 0, 0]));
      const near = ids.filter((id) => gaps[id] <= 6);
      assertEquals(sorted(hash.inRadius({ x, y, z }, 6)), near);
      // Runs of searches that find nothing, and of searches that do, each start in their own way.
      const filter = (id: number) => i % 20 < 10 ? id % 9 === 0 : true;
      const best = near.filter(filter).sort((a, b) => gaps[a] - gaps[b]).slice(0, 2);
      assertEquals(hash.nearest({ x, y, z }, 2, { filter, maxDistance: 6 }), best);
    }
    assert(hash.stats().levels > 12, `${hash.stats().levels} levels`);
  }
});
