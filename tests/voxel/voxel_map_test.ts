import { assert, assertEquals, assertThrows } from "@std/assert";
import fc from "fast-check";
import { type Cell, FormatError, VoxelMap } from "../../mod.ts";
import { damaged, resealed, xxh32 } from "../support/damage.ts";
import { check } from "../support/property.ts";
import { terrain } from "../../bench/inputs/terrain.ts";

const at = (x: number, y: number, z: number): Cell => ({ x, y, z });

function contents(voxels: VoxelMap): Map<string, number> {
  const all = new Map<string, number>();
  voxels.forEach((x, y, z, value) => all.set(`${x},${y},${z}`, value));
  assertEquals(voxels.size, all.size);
  return all;
}

function drain(voxels: VoxelMap): string[] {
  const places = [];
  for (let next; (next = voxels.takeChangedChunk());) places.push(Object.values(next).join());
  return places;
}

Deno.test("a voxel reads 0, then what was written, then 0 after clear()", () => {
  const voxels = new VoxelMap();
  assertEquals(voxels.get(-1, 2, 3), 0);
  voxels.set(-0.5, 2.9, 3, 7);
  assertEquals(voxels.get(-1, 2, 3), 7);
  voxels.clear();
  assertEquals([voxels.get(-1, 2, 3), voxels.size], [0, 0]);
});

Deno.test("voxels 2^10, 2^16 and 2^20 chunks apart stay distinct", () => {
  const voxels = new VoxelMap(), far = [0, 2 ** 14, 2 ** 20, 2 ** 24, -(2 ** 31), 2 ** 31 - 1];
  const cells = far.flatMap((x) => far.flatMap((y) => far.map((z) => [x, y, z] as const)));
  cells.forEach((cell, i) => voxels.set(...cell, 2 ** 32 - 1 - i));
  cells.forEach((cell, i) => assertEquals(voxels.get(...cell), 2 ** 32 - 1 - i));
});

Deno.test("set() and fill() agree with a Map of string keys, and survive saving", () => {
  const near = fc.integer({ min: -18, max: 3 }), side = fc.nat(17);
  const value = fc.oneof(fc.nat(2), fc.nat(40), fc.constant(2 ** 32 - 1));
  const edit = fc.tuple(
    near,
    near,
    near,
    fc.option(fc.tuple(side, side, side), { freq: 2 }),
    value,
  );
  check(
    fc.property(fc.array(edit, { maxLength: 30, size: "max" }), (edits) => {
      const voxels = new VoxelMap(), model = new Map<string, number>();
      for (const [x, y, z, box, value] of edits) {
        const [w, h, d] = box ?? [0, 0, 0];
        if (box) voxels.fill(at(x + 0.5, y, z), at(x + w + 0.5, y + h, z + d), value);
        else voxels.set(x, y, z, value);
        for (let n = 0; n < (w + 1) * (h + 1) * (d + 1); n++) {
          const rest = n / (w + 1) | 0;
          const key = `${x + n % (w + 1)},${y + rest % (h + 1)},${z + (rest / (h + 1) | 0)}`;
          if (value === 0) model.delete(key);
          else model.set(key, value);
        }
      }
      const counts = new Map<number, number>();
      for (const value of model.values()) counts.set(value, (counts.get(value) ?? 0) + 1);
      for (const map of [voxels, VoxelMap.fromBytes(voxels.toBytes())]) {
        assertEquals([contents(map), map.counts()], [model, counts]);
      }
    }),
    40,
  );
});

Deno.test("a chunk widens through every width, narrows again, and goes when empty", () => {
  const voxels = new VoxelMap(), empty = voxels.stats().bytes, sizes = new Set<number>();
  const expected = new Uint32Array(4096);
  const write = (i: number, value: number) => {
    voxels.set(i & 15, i >> 4 & 15, i >> 8, expected[i] = value);
    sizes.add(voxels.stats().bytes);
    if ((i & i - 1) === 0 || i % 500 === 0) assertEquals(voxels.readChunk(0, 0, 0), expected);
  };
  for (let i = 0; i < 4096; i++) write(i, 1000 + i);
  assertEquals(sizes.size, 5);
  write(7, 1);
  for (let i = 4095; i >= 2; i--) write(i, 9);
  assert(voxels.stats().bytes < 4000);
  for (const i of [0, 1]) write(i, 9);
  assertEquals([voxels.stats().uniformChunks, voxels.counts()], [1, new Map([[9, 4096]])]);
  for (let i = 0; i < 4096; i++) write(i, 0);
  assertEquals(voxels.stats(), { size: 0, chunks: 0, uniformChunks: 0, bytes: empty });
});

Deno.test("fill() keeps whole chunks as one value, has a limit, and erases any box", () => {
  const voxels = new VoxelMap(), [min, max] = [at(-2e9, -2e9, -2e9), at(2e9, 2e9, 2e9)];
  voxels.fill(at(0, 0, 0), at(1023, 63, 1023), 3);
  assertThrows(() => voxels.fill(min, max, 1), RangeError, "at most 524288 chunks");
  assertEquals([voxels.size, voxels.stats().uniformChunks], [2 ** 26, 2 ** 14]);
  voxels.fill(min, at(2e9, 62, 2e9), 0);
  assertEquals(voxels.size, 2 ** 20);
  voxels.fill(min, max, 0);
  assertEquals(voxels.stats(), new VoxelMap().stats());
});

Deno.test("whole chunks are read and written with x fastest", () => {
  const voxels = new VoxelMap(), values = new Uint16Array(4096).map((_, i) => i);
  voxels.writeChunk(-1, 0, 2, values);
  assertEquals([voxels.get(-16 + 3, 2, 32 + 1), voxels.chunks()], [3 + 32 + 256, [at(-1, 0, 2)]]);
  const out = voxels.readChunk(-1, 0, 2);
  assertEquals([...out], [...values]);
  voxels.deleteChunk(-1, 0, 2);
  assert(voxels.readChunk(-1, 0, 2, out).every((value) => value === 0));
});

Deno.test("changed chunks queue once each, and only for a real change", () => {
  const voxels = new VoxelMap();
  voxels.set(20, 0, 0, 1);
  assertEquals(drain(voxels), ["1,0,0"]);
  voxels.set(20, 0, 0, 1);
  voxels.set(99, 0, 0, 0);
  voxels.fill(at(20, 0, 0), at(20, 0, 0), 1);
  voxels.writeChunk(1, 0, 0, voxels.readChunk(1, 0, 0));
  assertEquals(drain(voxels), []);
  voxels.set(0, -1, 0, 2);
  voxels.fill(at(15, -1, 0), at(16, -1, 0), 2);
  assertEquals(drain(voxels), ["0,-1,0", "1,-1,0"]);
  voxels.clear();
  assertEquals(drain(voxels).sort(), ["0,-1,0", "1,-1,0", "1,0,0"]);
});

Deno.test("bad voxels are refused, and change nothing", () => {
  const voxels = new VoxelMap();
  for (const value of [-1, 1.5, 2 ** 32, NaN]) {
    assertThrows(() => voxels.set(0, 0, 0, value), RangeError, `got ${value}`);
    assertThrows(() => voxels.fill(at(0, 0, 0), at(1, 1, 1), value), RangeError);
    const values = [...new Array(4095).fill(1), value];
    assertThrows(() => voxels.writeChunk(0, 0, 0, values), RangeError, `got ${value}`);
  }
  assertThrows(() => voxels.get(0, NaN, 0), RangeError, "got NaN");
  assertThrows(() => voxels.set(0, 0, 2 ** 31, 1), RangeError, "32-bit");
  assertThrows(() => voxels.fill(at(0, 1, 0), at(1, 0, 1), 1), RangeError, "min <= max");
  assertThrows(() => voxels.writeChunk(0, 0, 0, [1]), RangeError, "4096 values, got 1");
  assertThrows(() => voxels.readChunk(2 ** 27, 0, 0), RangeError, "as its place");
  assertEquals(voxels.size, 0);
});

function sample(): VoxelMap {
  const voxels = new VoxelMap();
  voxels.fill(at(-16, 0, 0), at(2, 15, 15), 5);
  voxels.set(2 ** 31 - 1, -(2 ** 31), 40, 2 ** 32 - 1);
  return voxels;
}

Deno.test("the fixture of format version 1 opens, and is what is written", async () => {
  const bytes = await Deno.readFile(new URL("../fixtures/voxel_map_v1.bin", import.meta.url));
  assertEquals(contents(VoxelMap.fromBytes(bytes)), contents(sample()));
  assertEquals(sample().toBytes(), bytes);
  assertEquals([xxh32(new Uint8Array(0)), xxh32(Uint8Array.of(97, 98, 99))], [
    0x02cc5d05,
    0x32d153ff,
  ]);
  assertEquals(resealed(bytes.slice()), bytes);
});

Deno.test("fromBytes() names what is wrong with its input", () => {
  const bytes = sample().toBytes(), open = (bytes: Uint8Array) => () => VoxelMap.fromBytes(bytes);
  assertThrows(open(bytes.subarray(0, 99)), FormatError, "cut short, at 99");
  assertThrows(open(bytes.with(0, 0)), FormatError, "no voxel map");
  assertThrows(open(bytes.with(4, 2)), FormatError, "format version 2");
  assertThrows(open(bytes.with(50, 99)), FormatError, "checksum");
  assertThrows(open("DNZV" as never), TypeError, "a Uint8Array");
});

Deno.test("damaged bytes are refused, or with a mended checksum give a sound map", () => {
  const voxels = new VoxelMap();
  for (let i = 0; i < 12; i++) voxels.set(5 * i, -i, i, 1 + i ** 5);
  let opened = 0;
  for (const bytes of damaged(voxels.toBytes(), 1500)) {
    assertThrows(() => VoxelMap.fromBytes(bytes), FormatError);
    try {
      contents(VoxelMap.fromBytes(resealed(bytes)));
      opened++;
    } catch (error) {
      if (!(error instanceof FormatError)) throw error;
    }
  }
  assert(opened > 50);
});

Deno.test("a terrain of five kinds takes under a quarter of a dense Uint16Array", () => {
  const { bytes } = terrain(256).stats();
  assert(bytes < 256 * 64 * 256 * 2 / 4, `${bytes} bytes`);
});
