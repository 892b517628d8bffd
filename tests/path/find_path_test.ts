import { assert, assertAlmostEquals, assertEquals, assertThrows } from "@std/assert";
import { findPath, type Path, VoxelMap } from "../../mod.ts";
import { DATA, needsData } from "../support/data.ts";
import { seeded } from "../../bench/inputs/random.ts";

type IsFree = (x: number, y: number, z: number) => boolean;

/** Whether a step between neighbours has a free bounding box. */
function isClear(isFree: IsFree, a: number[], b: number[]): boolean {
  return [a[0], b[0]].every((x) =>
    [a[1], b[1]].every((y) => [a[2], b[2]].every((z) => isFree(x, y, z)))
  );
}

function assertPath(path: Path | undefined, isFree: IsFree, ends: number[][], cost: number): void {
  assert(path !== undefined, `no path for ${ends.join(" to ")}`);
  const cells = path.cells.map(({ x, y, z }) => [x, y, z]);
  assertEquals([cells[0], cells.at(-1)], ends);
  const length = cells.slice(1).reduce((length, cell, i) => {
    const step = cell.map((v, axis) => Math.abs(v - cells[i][axis]));
    assert(Math.max(...step) === 1 && isClear(isFree, cells[i], cell));
    return length + Math.hypot(...step);
  }, 0);
  assertAlmostEquals(path.cost, length, 1e-6);
  assertAlmostEquals(path.cost, cost, 1e-3);
}

async function linesOf(name: string, skip: number): Promise<string[]> {
  return (await Deno.readTextFile(new URL(`paths/${name}`, DATA))).trim().split(/\r?\n/).slice(
    skip,
  );
}

for (const name of ["arena", "lak304d"]) {
  Deno.test(`findPath() gives the published lengths for ${name}`, needsData, async () => {
    const rows = await linesOf(`${name}.map`, 4),
      isFree = (x: number, y: number) => rows[y]?.[x] === ".";
    for (const line of await linesOf(`${name}.map.scen`, 1)) {
      const [x, y, gx, gy, cost] = line.split(/\s+/).slice(4).map(Number);
      const path = findPath({ x, y }, { x: gx, y: gy }, isFree, { diagonal: true });
      assertPath(path, isFree, [[x, y, 0], [gx, gy, 0]], cost);
    }
  });
}

Deno.test("findPath() gives the published lengths for a sample of Simple", needsData, async () => {
  const [[, ...size], ...solid] = (await linesOf("Simple.3dmap", 0)).map((l) =>
    l.split(" ").map(Number)
  );
  const voxels = new VoxelMap();
  for (const [x, y, z] of solid) voxels.set(x, y, z, 1);
  const isFree: IsFree = (...cell) =>
    cell.every((v, a) => v >= 0 && v < size[a]) && !voxels.get(...cell);
  for (const line of (await linesOf("Simple.3dmap.3dscen", 2)).filter((_, i) => i % 40 === 0)) {
    const [x, y, z, gx, gy, gz, cost] = line.split(" ").map(Number);
    const path = findPath({ x, y, z }, { x: gx, y: gy, z: gz }, isFree, { diagonal: true });
    assertPath(path, isFree, [[x, y, z], [gx, gy, gz]], cost);
  }
});

Deno.test("findPath() agrees with relaxing every step, in random rooms", () => {
  const random = seeded(5);
  for (let round = 0; round < 40; round++) {
    const diagonal = round % 2 === 0, depth = round % 4 < 2 ? 1 : 3;
    const cells = Array.from(
      { length: 35 * depth },
      (_, i) => [i % 7 - 9, (i / 7 | 0) % 5, i / 35 | 0],
    )
      .filter(() => random() > 0.3);
    const keys = new Set(cells.map(String)), isFree: IsFree = (...cell) => keys.has(String(cell));
    const costs = cells.map((_, i) => i === 0 ? 0 : Infinity);
    const steps = cells.flatMap((a, i) =>
      cells.map((b, j) => ({ i, j, length: Math.hypot(...a.map((v, axis) => v - b[axis])) }))
        .filter(({ j, length }) => length < (diagonal ? 1.8 : 1.1) && isClear(isFree, a, cells[j]))
    );
    for (const _ of cells) {
      for (const { i, j, length } of steps) costs[j] = Math.min(costs[j], costs[i] + length);
    }
    const [start, ...goals] = cells.map(([x, y, z]) => depth > 1 ? { x, y, z } : { x, y });
    [start, ...goals].forEach((goal, i) => {
      const path = findPath(start, goal, isFree, { diagonal });
      if (costs[i] === Infinity) assertEquals(path, undefined);
      else assertPath(path, isFree, [cells[0], cells[i]], costs[i]);
    });
  }
});

Deno.test("findPath() ends in open space: a walled goal soon, an endless wall at maxVisited", () => {
  let calls = 0;
  const start = { x: 0, y: 0, z: 0 }, goal = { x: 20, y: 0, z: 0 };
  const walled: IsFree = (x, y, z) =>
    ++calls > 0 && Math.max(...[x - 20, y, z].map(Math.abs)) !== 2;
  assertEquals(findPath(start, goal, walled, { diagonal: true }), undefined);
  assert(calls < 100_000);
  calls = 0;
  assertEquals(
    findPath(start, goal, (x) => ++calls > 0 && x !== 10, { maxVisited: 100 }),
    undefined,
  );
  assert(calls < 700);
  assertEquals(findPath({ x: 0, y: 0 }, { x: 20, y: 0 }, (x) => x !== 10), undefined);
});

Deno.test("findPath() goes straight through open space, and refuses bad arguments", () => {
  const start = { x: -0.5, y: 0, z: 0 }, goal = { x: 2999, y: 2000, z: 1000 }, free = () => true;
  assertEquals(findPath(start, goal, free, { maxVisited: 6000 })?.cost, 6000);
  assertEquals(
    findPath(start, goal, free, { diagonal: true, maxVisited: 6000 })?.cells.length,
    3001,
  );
  assertEquals(findPath(start, goal, (x) => x !== 2999), undefined);
  assertThrows(() => findPath(start, { x: NaN, y: 0 }, free), RangeError, "got NaN");
  assertThrows(() => findPath(start, goal, free, { maxVisited: -1 }), RangeError, "maxVisited");
});

Deno.test("findPath() stays in 2D when it starts from a cell of an earlier path", () => {
  const heights = new Set<number>(), goal = { x: 4, y: 0 };
  const isFree = (x: number, y: number, z: number) => (heights.add(z), x !== 2 || y > 3);
  const { cells, cost } = findPath({ x: 0, y: 0 }, goal, isFree)!;
  assertEquals([findPath(cells[1], goal, isFree)?.cost, [...heights]], [cost - 1, [0]]);
});

Deno.test("findPath() keeps to the dimensions that it is given", () => {
  const isFree = (x: number, y: number) => x !== 2 || Math.abs(y) > 5;
  const cost = (z: number | undefined, dimensions?: 2 | 3) =>
    findPath({ x: 0, y: 0, z }, { x: 4, y: 0, z }, (x, y, k) => k !== (z ?? 0) || isFree(x, y), {
      dimensions,
    })?.cost;
  assertEquals([cost(undefined), cost(undefined, 3), cost(7), cost(7, 2)], [16, 6, 6, 16]);
  assertThrows(() => cost(0, 4 as never), RangeError, "2 or 3 dimensions");
  const above = { x: 0, y: 0, z: 1 };
  assertThrows(
    () => findPath({ x: 0, y: 0 }, above, isFree, { dimensions: 2 }),
    RangeError,
    "z = 0",
  );
});
