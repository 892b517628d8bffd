import { assert, assertEquals, assertThrows } from "@std/assert";
import { FormatError, readVox } from "../../mod.ts";
import { damaged } from "../support/damage.ts";
import { DATA, needsData } from "../support/data.ts";
import { chunk, group, layer, model, shape, transform, voxFile } from "../support/vox_file.ts";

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

Deno.test("a key frame holds until the next", () => {
  const moves = transform(0, 1, [{ _f: "4", _t: "9 0 0" }, { _f: "1", _t: "5 0 0" }]);
  const bytes = voxFile([
    DOT,
    model([1, 1, 1], [[0, 0, 0, 7]]),
    moves,
    shape(1, [0], [1, { _f: "2" }]),
  ]);
  assertEquals([0, 2, 4].flatMap((n) => voxelsOf(bytes, n)), ["5,0,0=1", "5,0,0=7", "9,0,0=7"]);
});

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
