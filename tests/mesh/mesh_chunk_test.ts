import { assert, assertEquals, assertStrictEquals, assertThrows } from "@std/assert";
import { seeded } from "../../bench/inputs/random.ts";
import { type Cell, type ChunkMesh, meshChunk, type MeshOptions, VoxelMap } from "../../mod.ts";
import { inNewProcess } from "../support/process.ts";

const ARRAYS = ["positions", "normals", "values", "occlusion", "indices"] as const;
const moved = (cell: number[], axis: number, by: number) => cell.with(axis, cell[axis] + by);
const othersOf = (axis: number) => [(axis + 1) % 3, (axis + 2) % 3];
const CORNERS = [[0, 0], [1, 0], [0, 1], [1, 1]];

/** A line for each unit face that a chunk should show, a voxel at a time. */
function plainFaces(voxels: VoxelMap, place: Cell, options: MeshOptions): string[] {
  const at = ([x, y, z]: number[]) =>
    [x, y, z].every((n) => n === (n | 0)) ? voxels.get(x, y, z) : 0;
  const opaque = (cell: number[]) => +(at(cell) !== 0 && !options.seeThrough?.has(at(cell)));
  const faces: string[] = [];
  voxels.readChunk(place.x, place.y, place.z).forEach((value, i) => {
    const cell = [16 * place.x + i % 16, 16 * place.y + (i >> 4) % 16, 16 * place.z + (i >> 8)];
    for (let side = 0; side < 6 && value !== 0; side++) {
      const axis = side >> 1, sign = side % 2 ? 1 : -1, front = moved(cell, axis, sign);
      if (opaque(front) || at(front) === value) continue;
      const [u, v] = othersOf(axis);
      const shades = !options.occlusion ? [] : CORNERS.map(([a, b]) => {
        const one = moved(front, u, 2 * a - 1), other = moved(front, v, 2 * b - 1);
        const sides = opaque(one) + opaque(other);
        return sides === 2 ? 3 : sides + opaque(moved(one, v, 2 * b - 1));
      });
      faces.push([cell, axis, sign, value, opaque(cell), shades].join(" "));
    }
  });
  return faces.sort();
}

function triangleAt({ positions, indices }: ChunkMesh, index: number) {
  const [a, b, c] = [0, 1, 2].map((i) => 3 * indices[index + i])
    .map((at) => [...positions.subarray(at, at + 3)]);
  const area = [0, 1, 2].map(othersOf).map(([u, v]) =>
    ((b[u] - a[u]) * (c[v] - a[v]) - (b[v] - a[v]) * (c[u] - a[u])) / 2 + 0
  );
  return { corner: a, area };
}

/** The same lines from a mesh. Fails unless two triangles, wound about its normal, tile each quad. */
function meshFaces(mesh: ChunkMesh, shaded = false): string[] {
  const faces: string[] = [];
  for (let index = 0; index < mesh.indexCount; index += 6) {
    const six = [...mesh.indices.subarray(index, index + 6)], vertices = [...new Set(six)];
    const read = (array: Float32Array, i: number) => [...array.subarray(3 * i, 3 * i + 3)];
    const points = vertices.map((i) => read(mesh.positions, i));
    const [min, max] = [Math.min, Math.max].map((pick) =>
      [0, 1, 2].map((axis) => pick(...points.map((point) => point[axis])))
    );
    const normal = read(mesh.normals, six[0]), value = mesh.values[six[0]];
    const axis = normal.findIndex((n) => n !== 0), sign = normal[axis], [u, v] = othersOf(axis);
    const width = max[u] - min[u], height = max[v] - min[v];
    assert(vertices.length === 4 && Math.max(...six) < mesh.vertexCount);
    assert(vertices.every((i) => mesh.values[i] === value && mesh.normals[3 * i + axis] === sign));
    for (const at of [index, index + 3]) {
      assertEquals(`${triangleAt(mesh, at).area}`, `${normal.map((n) => n * width * height / 2)}`);
    }
    const [p, q] = points.filter((_, i) => six.indexOf(vertices[i]) < six.lastIndexOf(vertices[i]));
    assert(p[u] !== q[u] && p[v] !== q[v], "the triangles share a diagonal");
    const shadeAt = (s: number, t: number) =>
      points.reduce((sum, point, i) =>
        sum + Math.round(3 * mesh.occlusion[vertices[i]]) *
          (point[u] === min[u] ? width - s : s) * (point[v] === min[v] ? height - t : t), 0) /
      (width * height);
    for (let n = 0; n < width * height; n++) {
      const s = n % width, t = Math.floor(n / width);
      const cell = moved(moved(moved(min, u, s), v, t), axis, sign > 0 ? -1 : 0);
      const shades = shaded ? CORNERS.map(([a, b]) => shadeAt(s + a, t + b)) : [];
      faces.push([cell, axis, sign, value, +(index < mesh.opaqueIndexCount), shades].join(" "));
    }
  }
  return faces.sort();
}

function assertFaces(voxels: VoxelMap, place: Cell, options: MeshOptions): void {
  const mesh = meshChunk(voxels, place.x, place.y, place.z, options);
  const actual = meshFaces(mesh, options.occlusion), expected = plainFaces(voxels, place, options);
  expected.forEach((face, i) => assertStrictEquals(actual[i], face));
  assertEquals(actual.length, expected.length);
}

/** Boxes and specks of the values 1 to 3 and 2³² - 1, in and just around a chunk. */
function clutter(seed: number, { x, y, z }: Cell): VoxelMap {
  const random = seeded(seed), below = (n: number) => Math.floor(random() * n);
  const voxels = new VoxelMap();
  for (let i = 0; i < 300; i++) {
    const [a, b, c] = [x, y, z].map((n) => 16 * n - 2 + below(19)), reach = i < 25 ? 12 : 2;
    const max = { x: a + below(reach), y: b + below(reach), z: c + below(reach) };
    voxels.fill({ x: a, y: b, z: c }, max, [0, 1, 2, 3, 0xffffffff][below(5)]);
  }
  return voxels;
}

for (const occlusion of [false, true]) {
  for (const seeThrough of [undefined, new Set([2, 0xffffffff])]) {
    const name = `occlusion ${occlusion}, see-through ${seeThrough !== undefined}`;
    Deno.test(`meshChunk() shows the faces that a plain walk finds: ${name}`, () => {
      const places = [{ x: 0, y: -1, z: 2 }, { x: -1_048_575, y: 1_048_574, z: -7 }];
      places.forEach((place, i) =>
        assertFaces(clutter(i + 1, place), place, { occlusion, seeThrough })
      );
    });
  }
}

Deno.test("meshChunk() reads palettes of every width, in a chunk and its neighbours", () => {
  for (const distinct of [2, 4, 16, 256, 700]) {
    const random = seeded(distinct), voxels = new VoxelMap();
    for (const [x, y, z] of [[-1, 0, 0], [0, 0, 0], [-2, 0, 0], [-1, 1, 0], [-1, 0, -1]]) {
      // Noise, then runs that fill whole words, then air.
      const values = Uint32Array.from(
        { length: 4096 },
        (_, i) =>
          i < 1024 ? Math.floor(random() * distinct) : i < 2048 || i >= 3840 ? (i / 40 | 0) % 2 : 0,
      );
      voxels.writeChunk(x, y, z, values);
    }
    assertFaces(voxels, { x: -1, y: 0, z: 0 }, { occlusion: true });
  }
});

Deno.test("meshChunk() closes a map's surface around as much volume as it has voxels", () => {
  const voxels = clutter(5, { x: -1, y: 0, z: 1 }), volumes = [0, 0, 0];
  for (const { x, y, z } of voxels.chunks()) {
    const mesh = meshChunk(voxels, x, y, z);
    for (let index = 0; index < mesh.indexCount; index += 3) {
      const { corner, area } = triangleAt(mesh, index);
      area.forEach((part, axis) => volumes[axis] += part * corner[axis]);
    }
  }
  assertEquals(volumes, [voxels.size, voxels.size, voxels.size]);
});

Deno.test("meshChunk() of a full chunk shows only what its neighbours leave open", () => {
  const place = { x: 0, y: 0, z: 0 }, seeThrough = new Set([2, 3]);
  for (const [inner, outer, quads] of [[1, 1, 0], [1, 2, 6], [2, 1, 0], [2, 2, 0], [2, 3, 6]]) {
    const voxels = new VoxelMap();
    voxels.fill({ x: -16, y: -16, z: -16 }, { x: 31, y: 31, z: 31 }, outer);
    voxels.fill(place, { x: 15, y: 15, z: 15 }, inner);
    assertEquals(meshChunk(voxels, 0, 0, 0).indexCount, 0);
    assertEquals(meshChunk(voxels, 0, 0, 0, { seeThrough }).indexCount, 6 * quads);
    for (const [x, y, z] of [[16, 3, 4], [3, -1, 4], [3, 4, 16], [7, 8, 9]]) {
      const before = voxels.get(x, y, z);
      voxels.set(x, y, z, 0);
      assertEquals(meshChunk(voxels, 0, 0, 0).indexCount, x === 7 ? 36 : 6);
      voxels.set(x, y, z, before);
    }
  }
});

Deno.test("meshChunk() merges a box into six quads, and a chequerboard not at all", () => {
  const voxels = new VoxelMap();
  voxels.fill({ x: 1, y: 0, z: 5 }, { x: 15, y: 6, z: 7 }, 9);
  assertEquals(meshChunk(voxels, 0, 0, 0, { occlusion: true }).vertexCount, 24);
  voxels.writeChunk(
    0,
    0,
    0,
    Uint8Array.from({ length: 4096 }, (_, i) => (i ^ i >> 4 ^ i >> 8) & 1),
  );
  assertEquals(meshChunk(voxels, 0, 0, 0).vertexCount, 2048 * 24);
});

Deno.test("meshChunk() does not wrap around at the ends of 32 bits", () => {
  const voxels = new VoxelMap();
  for (const x of [-(2 ** 31), 2 ** 31 - 1]) voxels.set(x, 0, 0, 1);
  for (const { x } of voxels.chunks()) {
    const mesh = meshChunk(voxels, x, 0, 0, { occlusion: true });
    assertEquals([mesh.vertexCount, mesh.positions[0]], [24, Math.sign(x) * 2 ** 31]);
    assert(mesh.occlusion.every((shade) => shade === 0));
  }
});

Deno.test("meshChunk() fills the arrays of out, and replaces only those too short", () => {
  const place = { x: 0, y: 0, z: 0 }, voxels = clutter(3, place);
  const out = meshChunk(new VoxelMap(), 0, 0, 0);
  assertEquals([out.vertexCount, out.indexCount, out.positions.length], [0, 0, 0]);
  assertFaces(voxels, place, { out, occlusion: true });
  const before = { ...out };
  for (const x of [-1, 9, 1, 0]) {
    assertStrictEquals(meshChunk(voxels, x, 0, 0, { out }), out);
    assertFaces(voxels, { ...place, x }, { out, occlusion: true });
    for (const name of ARRAYS) assertStrictEquals(out[name], before[name]);
  }
});

Deno.test("meshChunk() gives one buffer to transfer, and refills a mesh that has lost it", () => {
  const place = { x: 0, y: 0, z: 0 }, voxels = clutter(4, place);
  const out = meshChunk(voxels, 0, 0, 0, { occlusion: true });
  structuredClone(out, { transfer: [out.positions.buffer as ArrayBuffer] });
  assertEquals(ARRAYS.map((name) => out[name].length), [0, 0, 0, 0, 0]);
  assertFaces(voxels, place, { out, occlusion: true });
});

Deno.test("meshChunk() refuses bad arguments", () => {
  const voxels = new VoxelMap();
  assertThrows(() => meshChunk({} as never, 0, 0, 0), TypeError, "a VoxelMap");
  for (const n of [0.5, NaN, 2 ** 27]) {
    assertThrows(() => meshChunk(voxels, 0, 0, n), RangeError, "as its place");
  }
  for (
    const options of [{ occlusion: 1 }, { seeThrough: [1] }, { out: {} }, { out: null }, { ao: 1 }]
  ) {
    assertThrows(
      () => meshChunk(voxels, 0, 0, 0, options as never),
      TypeError,
      Object.keys(options)[0],
    );
  }
});

Deno.test("meshChunk() with out makes no garbage once it is compiled", async () => {
  const bytes = await inNewProcess(({ meshChunk, VoxelMap }) => {
    const voxels = new VoxelMap();
    voxels.fill({ x: 0, y: 0, z: 0 }, { x: 9, y: 3, z: 9 }, 1);
    const options = { out: meshChunk(voxels, 0, 0, 0), occlusion: true };
    return Array.from({ length: 30 }, () => {
      const before = Deno.memoryUsage().heapUsed;
      for (let i = 0; i < 200; i++) meshChunk(voxels, 0, 0, 0, options);
      return (Deno.memoryUsage().heapUsed - before) / 200;
    });
  }, { v8: ["--single-threaded"] });
  // A round with a collection in it shrinks the heap, and says nothing.
  assert(bytes.some((each) => each >= 0 && each < 16), `bytes for each call: ${bytes}`);
});
