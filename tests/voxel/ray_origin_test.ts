import { assert, assertEquals } from "@std/assert";
import fc from "fast-check";
import { type Cell, VoxelMap } from "../../mod.ts";
import { check } from "../support/property.ts";

const at = (x: number, y: number, z: number): Cell => ({ x, y, z });
const point = ([x, y, z]: number[]): Cell => ({ x, y, z });
const triples = (values: number[]) =>
  values.flatMap((x) => values.flatMap((y) => values.map((z) => [x, y, z])));

function mapOf(...solid: number[][]): VoxelMap {
  const voxels = new VoxelMap();
  solid.forEach(([x, y, z], i) => voxels.set(x, y, z, i + 1));
  return voxels;
}

Deno.test("a ray from a face, edge or corner hits at 0 if it enters, and misses if it leaves", () => {
  for (const cell of [[0, 0, 0], [-1, 15, 16], [-16, -17, 5]]) {
    const voxels = mapOf(cell);
    for (const side of triples([-1, 0, 1]).filter((side) => side.some(Boolean))) {
      const origin = point(cell.map((v, a) => v + 0.5 + side[a] / 2)),
        face = side.findIndex(Boolean);
      const normal = point(side.map((v, a) => a === face ? v : 0));
      for (const direction of triples([-2, -1e-310, 0, 1])) {
        if (side.some((v, a) => v !== 0 && direction[a] === 0)) continue;
        const enters = side.every((v, a) => v * direction[a] <= 0);
        assertEquals(
          voxels.raycast(origin, point(direction), enters ? 0 : Infinity),
          enters ? { cell: point(cell), value: 1, normal, distance: 0 } : undefined,
        );
      }
    }
  }
});

Deno.test("a 2D ray leaves one voxel's face and goes on to the next", () => {
  const voxels = mapOf([0, 0, 0], [-20, 0, 0]), origin = { x: 0, y: 0.5 };
  assertEquals(voxels.raycast(origin, { x: -1, y: 0 }, 99)?.distance, 19);
  assertEquals(voxels.raycast(origin, { x: 1, y: 0 }, 99)?.normal, at(-1, 0, 0));
});

Deno.test("a ray from a seam enters by an uncovered face, or starts inside if there is none", () => {
  const voxels = new VoxelMap();
  voxels.fill(at(-20, -3, -20), at(20, -1, 20), 1);
  voxels.fill(at(5, 0, -20), at(5, 3, 20), 2);
  for (const [x, , z] of triples([-1, 0, 1])) {
    assertEquals(voxels.raycast(at(0, 0, 16), at(x, -1, z), 9)?.normal, at(0, 1, 0));
    assertEquals(voxels.raycast(at(0, 0, 16), at(x, 1, z), 2), undefined);
    assertEquals(voxels.raycast(at(0, -1, 16), at(x, -1, z), 9), {
      cell: at(0, -1, 16),
      value: 1,
      normal: at(0, 0, 0),
      distance: 0,
    });
  }
  const inCorner = voxels.raycast(at(5, 0, 0.5), at(1, -1, 0), 9);
  assertEquals([inCorner?.cell, inCorner?.normal], [at(4, -1, 0), at(0, 1, 0)]);
});

Deno.test("a ray from the lowest face of the map does not wrap to the highest", () => {
  const voxels = mapOf([-(2 ** 31), 0, 0], [2 ** 31 - 1, 0, 0]), origin = at(-(2 ** 31), 0.5, 0.5);
  assertEquals(voxels.raycast(origin, at(-1, 0, 0), Infinity), undefined);
  assertEquals(voxels.raycast(origin, at(1, 0, 0), Infinity)?.normal, at(-1, 0, 0));
});

Deno.test("raycast() and sweep() give mirrored results in a mirrored map", () => {
  const triple = (...values: number[]) =>
    fc.array(fc.constantFrom(...values), { minLength: 3, maxLength: 3 });
  let entries = 0;
  check(
    fc.property(
      fc.array(triple(-2, -1, 0, 1), { maxLength: 50, size: "max" }),
      triple(0, 16, -16, 5),
      triple(-1, -0.5, 0, 0.25, 1),
      triple(-2, -1, 0, 1, 3),
      triple(-1, 1),
      (near, shift, offset, direction, signs) => {
        // Within the plane of a face only its positive side counts, which a mirror would swap.
        fc.pre(
          direction.some(Boolean) && direction.every((v, a) => v !== 0 || offset[a] % 1 !== 0),
        );
        const moved = (p: number[]) => p.map((v, a) => v + shift[a]);
        const flip = (p: number[]) => p.map((v, a) => v * signs[a] + 0);
        const flipCell = (p: number[]) => p.map((v, a) => signs[a] < 0 ? -1 - v : v);
        const cells = near.map(moved), origin = moved(offset);
        const voxels = mapOf(...cells), mirror = mapOf(...cells.map(flipCell));

        const slide = (map: VoxelMap, from: number[], by: number[]) =>
          Object.values(map.sweep({ min: point(from), max: point(from) }, point(by)).motion);
        assertEquals(
          slide(mirror, flip(origin), flip(direction)),
          flip(slide(voxels, origin, direction)),
        );

        const hit = voxels.raycast(point(origin), point(direction), Infinity);
        const twin = mirror.raycast(point(flip(origin)), point(flip(direction)), Infinity);
        assertEquals(twin?.distance, hit?.distance);
        if (hit === undefined) return;
        const cell = Object.values(hit.cell), normal = Object.values(hit.normal);
        assertEquals(twin?.normal, point(flip(normal)));
        if (!normal.some(Boolean)) return assertEquals(cell, origin.map(Math.floor));
        assertEquals([twin?.cell, twin?.value], [point(flipCell(cell)), hit.value]);
        const [x, y, z] = cell.map((v, a) => v + normal[a]);
        assertEquals(voxels.get(x, y, z), 0);
        if (hit.distance === 0) entries++;
      },
    ),
    2000,
  );
  assert(entries > 100);
});
