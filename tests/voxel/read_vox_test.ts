import { assert, assertEquals, assertThrows } from "@std/assert";
import { FormatError, readVox } from "../../mod.ts";
import { damaged } from "../support/damage.ts";
import { DATA, needsData } from "../support/data.ts";
import {
  chunk,
  group,
  layer,
  material,
  model,
  shape,
  shapeWith,
  transform,
  voxFile,
} from "../support/vox_file.ts";

const DOT = model([1, 1, 1], [[0, 0, 0, 1]]);
const CORNER = model([4, 3, 2], [[3, 0, 1, 2]]);

function voxelsOf(bytes: Uint8Array, frame = 0): string[] {
  const found: string[] = [];
  readVox(bytes, { frame }).voxels.forEach((x, y, z, value) =>
    found.push(`${x},${y},${z}=${value}`)
  );
  return found.sort();
}

const PUBLISHED = {
  test_multiple_model_scene: [41, 6053, 104],
  axes: [4, 4372, 10],
  "metal-material": [1, 20, 1],
  placeholder: [1, 4, 1],
};
for (const [name, expected] of Object.entries(PUBLISHED)) {
  Deno.test(`readVox() gives the published counts for ${name}`, needsData, async () => {
    const { models, placements, voxels } = readVox(
      await Deno.readFile(new URL(`vox/${name}.vox`, DATA)),
    );
    const stored = models.reduce((sum, { count }) => sum + count, 0);
    const placed = placements.reduce((sum, { model }) => sum + models[model].count, 0);
    assertEquals([models.length, stored, placements.length], expected);
    assert(voxels.size > placed / 2 && voxels.size <= placed);
  });
}

Deno.test("a file with no palette gets the default one", needsData, async () => {
  const rgba = await Deno.readFile(new URL("vox/default_palette.bytes", DATA));
  assertEquals(
    readVox(voxFile([DOT])).palette,
    readVox(voxFile([DOT, chunk("RGBA", [...rgba])])).palette,
  );
});

Deno.test("the palette is indexed by voxel value, and unknown chunks are skipped", () => {
  const rgba = chunk("RGBA", [1, 2, 3, 4, ...new Array(1020).fill(9)]);
  const { palette, voxels } = readVox(voxFile([chunk("WHAT", [1], DOT), DOT, rgba], 200).buffer);
  assertEquals([palette[0], palette[voxels.get(0, 0, 0)], palette.length], [0, 0x01020304, 256]);
});

Deno.test("without a scene graph each model is a frame, at its own coordinates", () => {
  const bytes = voxFile([CORNER, DOT]);
  assertEquals([0, 1, 5].map((n) => voxelsOf(bytes, n)), [["3,0,1=2"], ["0,0,0=1"], ["0,0,0=1"]]);
  assertEquals(readVox(bytes).models[0].size, { x: 4, y: 3, z: 2 });
});

// Byte 17 is a quarter turn about z, (x, y) to (-y, x). The voxel's centre is at (1.5, -0.5, 0.5).
const SCENE = voxFile([
  CORNER,
  transform(0, 1),
  group(1, [2, 3, 6, 7]),
  transform(2, 5, [{ _t: "10 20 30" }], { _name: "plain" }),
  transform(3, 4, [{ _r: "17", _t: "100 0 0" }], { _name: "turned" }),
  transform(4, 5, [{ _r: "17", _t: "10 0 0" }]),
  shape(5, [0]),
  transform(6, 5, [{}], { _hidden: "1" }),
  transform(7, 5, [{}], {}, 3),
  layer(3, { _hidden: "1" }),
]);

Deno.test("transforms nest and turn about the pivot, shapes are shared, and hidden ones left out", () => {
  assertEquals(voxelsOf(SCENE), ["11,19,30=2", "98,10,0=2"]);
  assertEquals(readVox(SCENE).placements[1], {
    model: 0,
    name: "turned",
    translation: { x: 100, y: 10, z: 0 },
    rotation: [-1, 0, 0, 0, -1, 0, 0, 0, 1],
  });
});

Deno.test("a model holds until the next key, in whatever order the keys are stored", () => {
  const moves = transform(0, 1, [{ _f: "4", _t: "9 0 0" }, { _f: "1", _t: "5 0 0" }]);
  const bytes = voxFile([
    DOT,
    model([1, 1, 1], [[0, 0, 0, 7]]),
    moves,
    shape(1, [0], [1, { _f: "2" }]),
  ]);
  assertEquals([0, 2, 4].flatMap((n) => voxelsOf(bytes, n)), ["5,0,0=1", "6,0,0=7", "9,0,0=7"]);
});

const dot = (value: number) => model([1, 1, 1], [[0, 0, 0, value]]);
const moving = (keys: Record<string, string>[], own = {}) =>
  voxFile([DOT, transform(0, 1, keys, own), shape(1, [0])]);
const placed = (bytes: Uint8Array, frame: number) => readVox(bytes, { frame }).placements[0];
const xAt = (bytes: Uint8Array, ...frames: number[]) =>
  frames.map((frame) => placed(bytes, frame).translation.x);

Deno.test("of overlapping models the first wins in version 200, and the last in 150", () => {
  const scene = [dot(0), dot(5), dot(6), dot(7), group(0, [1, 2, 3, 4])];
  const shapes = [0, 1, 2, 3].map((n) => shape(n + 1, [n]));
  for (const [version, winner] of [[200, 5], [150, 7]]) {
    const { voxels, placements } = readVox(voxFile([...scene, ...shapes], version));
    assertEquals([voxels.get(0, 0, 0), placements.map(({ model }) => model)], [winner, [
      0,
      1,
      2,
      3,
    ]]);
  }
});

Deno.test("between keys a translation is interpolated and cut toward zero, and a rotation holds", () => {
  const bytes = moving([{ _t: "0 0 -1", _r: "17" }, { _f: "10", _t: "25 -25 0" }]);
  assertEquals(placed(bytes, 5).translation, { x: 12, y: -12, z: 0 });
  assertEquals(placed(bytes, 9).rotation, [0, -1, 0, 1, 0, 0, 0, 0, 1]);
  assertEquals(xAt(bytes, 0, 9, 10, 99), [0, 22, 25, 25]);
  assertEquals(xAt(moving([{ _f: "2", _t: "25 0 0" }, { _f: "12" }]), 0, 7), [25, 12]);
  assertEquals(xAt(moving([{}, { _f: "49", _t: "49 0 0" }]), 1, 2), [1, 2]);
});

Deno.test("of two keys at one frame the first counts, and a damaged key spares earlier frames", () => {
  const keys = [{}, { _f: "2", _t: "8 0 0" }, { _f: "2", _t: "99 0 0" }, { _f: "6", _t: "?" }];
  const bytes = moving(keys as Record<string, string>[]);
  assertEquals(xAt(bytes, 1, 2, 5), [4, 8, 8]);
  assertThrows(() => placed(bytes, 6), FormatError, '_t is "?"');
});

Deno.test("_loop repeats a transform or a shape from its first key through its last", () => {
  const keys = [{ _f: "2", _t: "0 0 0" }, { _f: "5", _t: "30 0 0" }];
  assertEquals(xAt(moving(keys, { _loop: "1" }), 0, 1, 2, 5, 6, 7, 4005), [
    20,
    30,
    0,
    30,
    0,
    10,
    30,
  ]);
  for (const _loop of ["0", "", "?"]) assertEquals(xAt(moving(keys, { _loop }), 0, 6), [0, 30]);
  const bytes = voxFile([DOT, DOT, shapeWith(0, { _loop: "1" }, [0], [1, { _f: "2" }])]);
  assertEquals([0, 1, 2, 3, 4, 5].map((frame) => placed(bytes, frame).model), [0, 0, 1, 0, 0, 1]);
});

Deno.test("frameCount runs through the last visible key, or counts models without a scene", () => {
  const hidden = transform(2, 3, [{ _f: "50" }, { _f: "?" }], { _hidden: "1" });
  const files = [
    voxFile([]),
    SCENE,
    voxFile([DOT, DOT, DOT]),
    moving([{ _f: "10" }, {}]),
    voxFile([
      DOT,
      group(0, [1, 2]),
      transform(1, 3, [{ _f: "4" }]),
      hidden,
      shape(3, [0, { _f: "6" }]),
    ]),
  ];
  assertEquals(files.map((bytes) => readVox(bytes).frameCount), [1, 1, 3, 11, 7]);
});

Deno.test("skipOutside leaves out voxels beyond their model's size, and counts them", () => {
  const stray = model([3, 2, 1], [[3, 0, 0, 1], [2, 1, 0, 2], [0, 2, 0, 3], [0, 0, 0, 4]]);
  const bytes = voxFile([stray, model([1, 1, 1], [[0, 0, 1, 5]])]);
  const { models, voxels, skipped } = readVox(bytes, { skipOutside: true });
  assertEquals([skipped, voxels.size, voxels.get(2, 1, 0)], [3, 2, 2]);
  assertEquals(models.map(({ count, data }) => [count, ...data]), [[2, 2, 1, 0, 2, 0, 0, 0, 4], [
    0,
  ]]);
  assertEquals(readVox(SCENE, { skipOutside: true }).skipped, 0);
  assertThrows(() => readVox(bytes, { skipOutside: false }), FormatError, "skipOutside");
  // @ts-expect-error: it is a boolean
  assertThrows(() => readVox(bytes, { skipOutside: "no" }), TypeError, 'skipOutside, got "no"');
});

Deno.test("materials are given by voxel value, and damaged ones are left out", () => {
  const { materials } = readVox(voxFile([
    DOT,
    chunk("MATL", [1]),
    chunk("MATL", material(2, { _type: "_metal" }).slice(12, -1)),
    ...[-1, 0, 256, 257].map((id) => material(id, {})),
    material(3, { _type: "_glass", _media_type: "_scatter", _ior: "0.3", _g: "-1e-2" }),
    material(255, { _rough: "?", _spec: "" }),
  ]));
  assertEquals([...materials], [
    [3, { type: "glass", mediaType: "scatter", properties: { ior: 0.3, g: -0.01 } }],
    [255, { type: "diffuse", mediaType: undefined, properties: {} }],
  ]);
});

Deno.test("paletteOrder follows a sound IMAP, which changes no value or colour", () => {
  const plain = Array.from({ length: 256 }, (_, place) => (place + 1) % 256);
  const order = [2, 3, 1, ...plain.slice(3)], bytes = voxFile([DOT, chunk("IMAP", order)]);
  const { paletteOrder, palette, voxels } = readVox(bytes), without = readVox(voxFile([DOT]));
  bytes.fill(0);
  assertEquals([[...paletteOrder], palette, voxels.get(0, 0, 0)], [order, without.palette, 1]);
  assertEquals([...without.paletteOrder], plain);
  for (const imap of [[], order.slice(1), [...order, 0], order.with(0, 3)]) {
    assertEquals([...readVox(voxFile([DOT, chunk("IMAP", imap)])).paletteOrder], plain);
  }
});

Deno.test(
  "readVox() gives the materials and palette order of published files",
  needsData,
  async () => {
    const read = async (name: string) =>
      readVox(await Deno.readFile(new URL(`vox/${name}.vox`, DATA)));
    const { materials, voxels } = await read("metal-material");
    const metal = materials.get(85);
    assertEquals([metal?.type, metal?.properties.weight, [...voxels.counts().keys()]], [
      "metal",
      0.526316,
      [85],
    ]);
    assertEquals((await read("axes")).materials.size, 255);
    const { paletteOrder } = await read("test_multiple_model_scene");
    assertEquals([...paletteOrder.subarray(0, 4)], [79, 12, 5, 3]);
  },
);

Deno.test("a scene 20,000 nodes deep needs no stack", () => {
  const chain = Array.from({ length: 20_000 }, (_, i) => transform(i, i + 1, [{ _t: "1 0 0" }]));
  assertEquals(voxelsOf(voxFile([DOT, ...chain, shape(20_000, [0])])), ["20000,0,0=1"]);
});

Deno.test("readVox() names the cause when it refuses a file", () => {
  const doubling = (
    levels: number,
  ) => [...Array.from({ length: levels }, (_, i) => group(i, [i + 1, i + 1])), shape(levels, [0])];
  const many = (size: number, count: number) =>
    model([size, size, size], Array.from({ length: count }, () => [0, 0, 0, 1]));
  const refusals: [Uint8Array, string][] = [
    [new Uint8Array(0), "cut short"],
    [SCENE.subarray(0, 200), "cut short"],
    [SCENE.with(0, 80), 'does not start with "VOX "'],
    [voxFile([DOT], 99), "version 99"],
    [voxFile([DOT.slice(24)]), "no SIZE chunk"],
    [voxFile([model([1, 1, 1], [[0, 1, 0, 1]])]), "voxel (0, 1, 0) is outside its model"],
    [voxFile([DOT, transform(0, 1), group(1, [0])]), "loops through node 0"],
    [voxFile([DOT, transform(0, 8)]), "no scene node 8"],
    [voxFile([DOT, shape(0, [3])]), "no model 3"],
    [voxFile([DOT, transform(0, 1, [{ _r: "3" }]), shape(1, [0])]), "3 is no rotation"],
    [voxFile([DOT, transform(0, 1, [{ _t: "1 x 2" }]), shape(1, [0])]), '_t is "1 x 2"'],
    [voxFile([DOT, transform(0, 1, [{ _t: "0 0 3000000000" }]), shape(1, [0])]), "32-bit"],
    [voxFile([DOT, ...doubling(60)]), "limit of 1048576 nodes"],
    [voxFile([many(1, 20_000), ...doubling(13)]), "voxels, past the limit"],
    [voxFile([many(256, 5000), ...doubling(8)]), "chunks, past the limit"],
  ];
  for (const [bytes, cause] of refusals) assertThrows(() => readVox(bytes), FormatError, cause);
});

Deno.test("a damaged file is either read or refused with a FormatError", () => {
  let refused = 0;
  for (const bytes of damaged(SCENE, 4000)) {
    try {
      assert(readVox(bytes).voxels.size <= 8);
    } catch (error) {
      if (!(error instanceof FormatError)) throw error;
      refused++;
    }
  }
  assert(refused > 1000);
});
