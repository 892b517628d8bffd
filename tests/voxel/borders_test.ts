import { assertEquals, assertThrows } from "@std/assert";
import { seeded } from "../../bench/inputs/random.ts";
import { type Cell, type ChunkMesh, meshChunk, VoxelMap } from "../../mod.ts";
import { assertSame } from "../support/paths.ts";

const AROUND = Array.from(
  { length: 27 },
  (_, n) => [n % 3 - 1, (n / 3 | 0) % 3 - 1, (n / 9 | 0) - 1],
);
const keyOf = ({ x, y, z }: Cell) => `${x},${y},${z}`;

function drain(voxels: VoxelMap, borders = true): Cell[] {
  const taken = [];
  for (let chunk; (chunk = voxels.takeChangedChunk({ borders }));) taken.push(chunk);
  return taken;
}

/** The 27 full chunks around (-1, -1, -1), all drawn. */
function block(): VoxelMap {
  const voxels = new VoxelMap();
  voxels.fill({ x: -32, y: -32, z: -32 }, { x: 15, y: 15, z: 15 }, 1);
  assertEquals(drain(voxels).length, 27);
  return voxels;
}

const EDITS: Record<string, (voxels: VoxelMap, cell: Cell, value: number) => void> = {
  set: (voxels, { x, y, z }, value) => voxels.set(x, y, z, value),
  fill: (voxels, cell, value) => voxels.fill(cell, cell, value),
  writeChunk(voxels, { x, y, z }, value) {
    const values = voxels.readChunk(x >> 4, y >> 4, z >> 4);
    values[(x & 15) + 16 * (y & 15) + 256 * (z & 15)] = value;
    voxels.writeChunk(x >> 4, y >> 4, z >> 4, values);
  },
};

for (const [name, edit] of Object.entries(EDITS)) {
  Deno.test(`borders: ${name}() yields the chunks at the face, edge or corner touched`, () => {
    const voxels = block();
    for (const side of AROUND) {
      const [x, y, z] = side.map((n) => [-16, -9, -1][n + 1]);
      const expected = AROUND.filter((other) => other.every((n, i) => n === 0 || n === side[i]))
        .map((other) => `${other.map((n) => n - 1)}`).sort();
      for (const value of [0, 2]) {
        edit(voxels, { x, y, z }, value);
        assertEquals(drain(voxels).map(keyOf).sort(), expected);
      }
      edit(voxels, { x, y, z }, 2);
      assertEquals(drain(voxels), []);
      edit(voxels, { x, y, z }, 1);
      assertEquals(drain(voxels, false), [{ x: -1, y: -1, z: -1 }]);
    }
  });
}

Deno.test("borders: a whole chunk yields each neighbour that holds anything, once", () => {
  const voxels = block();
  voxels.fill({ x: -16, y: -16, z: -16 }, { x: -1, y: -1, z: -1 }, 2);
  assertEquals(drain(voxels).length, 27);
  voxels.deleteChunk(0, 0, 0);
  assertEquals(drain(voxels).length, 8);
  voxels.deleteChunk(-1, -1, -1);
  assertEquals(drain(voxels).length, 26);
  voxels.clear();
  assertEquals(drain(voxels).length, 25);
});

Deno.test("borders: redrawing what the queue yields equals meshing everything afresh", () => {
  const random = seeded(7), below = (n: number) => Math.floor(random() * n);
  const near = () => [-17, -16, -15, -2, -1, 0, 1, 15, 16][below(9)];
  const voxels = new VoxelMap(), drawn = new Map<string, ChunkMesh>();
  const options = { occlusion: true, seeThrough: new Set([2, 3]) };
  const draw = ({ x, y, z }: Cell) => meshChunk(voxels, x, y, z, options);
  const redraw = (chunk: Cell) => drawn.set(keyOf(chunk), draw(chunk));
  for (let round = 0; round < 30; round++) {
    for (let i = 0; i < 5; i++) {
      const cell = { x: near(), y: near(), z: near() }, { x, y, z } = cell, kind = below(6);
      const max = { x: x + below(17), y: y + below(17), z: z + below(17) };
      if (kind < 3) Object.values(EDITS)[kind](voxels, cell, below(4));
      else if (kind < 5) voxels.fill(cell, max, below(4));
      else voxels.deleteChunk(x >> 4, y >> 4, z >> 4);
      // A frame that runs out of time leaves the rest waiting.
      const chunk = below(2) ? voxels.takeChangedChunk({ borders: true }) : undefined;
      if (chunk) redraw(chunk);
    }
    if (round === 20) voxels.clear();
    drain(voxels).forEach(redraw);
    for (const key of new Set([...drawn.keys(), ...voxels.chunks().map(keyOf)])) {
      const [x, y, z] = key.split(",").map(Number), fresh = draw({ x, y, z });
      for (const name of ["positions", "values", "occlusion"] as const) {
        assertSame(drawn.get(key)![name], fresh[name], `${name} of ${key} in round ${round}`);
      }
    }
  }
});

Deno.test("takeChangedChunk() refuses bad options, and takes nothing then", () => {
  const voxels = new VoxelMap();
  voxels.set(0, 0, 0, 1);
  assertThrows(() => voxels.takeChangedChunk({ borders: 1 as never }), TypeError, "a boolean");
  assertThrows(() => voxels.takeChangedChunk({ border: true } as never), TypeError, '"border"');
  assertEquals(drain(voxels), [{ x: 0, y: 0, z: 0 }]);
});
