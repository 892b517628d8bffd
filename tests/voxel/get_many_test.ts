import { assert, assertEquals, assertStrictEquals, assertThrows } from "@std/assert";
import { seeded } from "../../bench/inputs/random.ts";
import { component, Registry, VoxelMap } from "../../mod.ts";
import { assertSame } from "../support/paths.ts";
import { inNewProcess } from "../support/process.ts";

const valueAt = (x: number, y: number, z: number) =>
  x >= -20 && x < 40 && y >= -5 && y < 20 && z >= -17 && z < 3
    ? (x + 20) % [2, 3, 13, 200, 900][x + 32 >> 4] *
      (x < 16 ? 1 : 0x10001 * (y + 6) + 61 * z + 9999)
    : 0;

function terrain(): VoxelMap {
  const voxels = new VoxelMap();
  for (let n = 0; n < 60 * 25 * 20; n++) {
    const x = n % 60 - 20, y = (n / 60 | 0) % 25 - 5, z = (n / 1500 | 0) - 17;
    voxels.set(x, y, z, valueAt(x, y, z));
  }
  return voxels;
}

function columnsOf(count: number): number[][] {
  const random = seeded(count + 1);
  return [[-40, 100], [-20, 60], [-36, 60]].map(([least, span]) =>
    Array.from({ length: count }, () => least + Math.floor(random() * span * 4) / 4)
  );
}

/** Checks both kinds of read against a model. */
function assertReads(voxels: VoxelMap, [x, y, z]: ArrayLike<number>[], model = valueAt): void {
  const expected = Array.from(
    x,
    (_, i) => model(Math.floor(x[i]), Math.floor(y[i]), Math.floor(z?.[i] ?? 0)),
  );
  assertSame(voxels.getMany({ x, y, z }), expected, "getMany");
  assertSame(Array.from(x, (_, i) => voxels.get(x[i], y[i], z?.[i] ?? 0)), expected, "get");
}

for (const shape of ["compact", "sparse"]) {
  Deno.test(`getMany() reads a ${shape} map by every type and length of column`, () => {
    const voxels = terrain();
    if (shape === "sparse") voxels.set(1e6, -1e6, 1e6, 1);
    for (const count of [0, 1, 8193, 63, 64, 65, 66, 4095, 4096, 4097]) {
      const columns = columnsOf(count), singles = columns.map((c) => Float32Array.from(c));
      assertReads(voxels, singles);
      assertReads(voxels, singles.slice(0, 2));
      assertReads(voxels, [singles[0], columns[1], singles[2]]);
    }
    const types = [
      Float64Array,
      Int32Array,
      Uint32Array,
      Int16Array,
      Uint16Array,
      Int8Array,
      Uint8Array,
    ];
    for (const Type of types) {
      assertReads(
        voxels,
        columnsOf(500).map((c) => new Type(Type === Uint32Array ? c.map(Math.abs) : c)),
      );
    }
  });
}

Deno.test("get() and getMany() follow edits to a map that has been read a lot", () => {
  const random = seeded(2), below = (n: number) => Math.floor(random() * n);
  const voxels = new VoxelMap(), model = new Map<string, number>();
  const columns = columnsOf(2500).map((column) => Float32Array.from(column));
  for (let round = 0; round < 80; round++) {
    const x = below(6) - 3, y = below(3) - 1, z = below(3) - 2;
    const [i, j, k] = round % 3 === 2
      ? Object.values(voxels.chunks()[0] ?? { x, y, z })
      : [x, y, z];
    const value = round % 3 === 2 ? 0 : round + 1;
    voxels.writeChunk(i, j, k, new Uint32Array(4096).fill(value));
    model.set(`${i},${j},${k}`, value);
    if (round === 50) voxels.clear(), model.clear();
    assertReads(voxels, columns, (x, y, z) => model.get(`${x >> 4},${y >> 4},${z >> 4}`) ?? 0);
  }
});

Deno.test("getMany() floors tiny fractions, and reaches both ends of 32 bits", () => {
  for (const cell of [-(2 ** 31), 2 ** 31 - 128, -1, 0]) {
    const voxels = new VoxelMap();
    voxels.set(cell, cell, cell, 7);
    for (const edges of [[-(2 ** 31), 2 ** 31 - 128], [2 ** 31 - 128, 128 - 2 ** 31, -1e-40, -0]]) {
      const column = Float32Array.from({ length: 5000 }, (_, i) => edges[i % edges.length]);
      assertReads(voxels, [column, column, column], (x) => x === cell ? 7 : 0);
    }
  }
});

Deno.test("getMany() takes a table's columns, and leaves the rest of a longer out", () => {
  const Position = component("Position", { x: "f32", y: "f32", z: "f32" });
  const world = new Registry(), voxels = terrain(), out = new Uint32Array(5001).fill(99);
  world.spawnMany(5000, Position);
  world.query(Position).forEachTable((table) => {
    const position = table.get(Position);
    position.x.fill(17.5);
    assertStrictEquals(voxels.getMany(position, out), out);
  });
  assertSame(out, [...Array(5000).fill(valueAt(17, 0, 0)), 99]);
});

Deno.test("getMany() works without WebAssembly", async () => {
  const values = await inNewProcess(({ VoxelMap }) => {
    const voxels = new VoxelMap(), x = Float32Array.from({ length: 5000 }, (_, i) => i % 4 - 1.5);
    voxels.set(-1, -1, 0, 7);
    return [...voxels.getMany({ x, y: x }).subarray(-4)];
  }, { prelude: "delete globalThis.WebAssembly" });
  assertEquals(values, [0, 7, 0, 0]);
});

Deno.test("getMany() refuses bad input, and leaves out as it was", () => {
  const voxels = terrain(), out = new Uint32Array(9000).fill(99);
  for (const count of [8195, 3, 65]) {
    for (const bad of [NaN, Infinity, -Infinity, 2 ** 31, -(2 ** 32)]) {
      for (const axis of [0, 1, 2]) {
        const columns = [0, 1, 2].map(() => new Float32Array(count)), [x, y, z] = columns;
        columns[axis][count - 1] = bad;
        assertThrows(() => voxels.getMany({ x, y, z }, out), RangeError, `got ${bad}`);
      }
    }
  }
  const x = [1, 2];
  assertThrows(() => voxels.getMany({ x, y: [1] }, out), RangeError, "2 items in y");
  assertThrows(() => voxels.getMany({ x, y: x, z: [1, 2, 3] }, out), RangeError, "2 items in z");
  assertThrows(() => voxels.getMany({ x, y: [1, "2" as never] }, out), TypeError, '"2"');
  assertThrows(() => voxels.getMany({ x } as never, out), TypeError, "a column y");
  assertThrows(() => voxels.getMany(null as never, out), TypeError, "columns");
  assertThrows(() => voxels.getMany({ x, y: x }, out.subarray(0, 1)), RangeError, "room for 2");
  assertThrows(() => voxels.getMany({ x, y: x }, [0, 0] as never), TypeError, "a Uint32Array");
  assert(out.every((value) => value === 99));
});
