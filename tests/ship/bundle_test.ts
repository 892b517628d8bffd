import { assert, assertEquals } from "@std/assert";
import { join } from "node:path";
import { buildLibrary } from "../../scripts/build.ts";
import { bundleImporting, BUNDLES, gzippedSize } from "../../scripts/bundle_size.ts";
import { inTempFolder } from "../../scripts/temp_folder.ts";
import { MOD } from "../support/process.ts";

/** The folders of `src` that left code in a bundle, by the comments that the bundler writes. */
function foldersIn(code: string) {
  return [...new Set(Array.from(code.matchAll(/^\/\/ .*?src\/(\w+)\//gm), (match) => match[1]))]
    .sort();
}

Deno.test("a bundle that imports only Registry holds no voxel, snapshot or thread code", async () => {
  const code = await bundleImporting("{ Registry }", MOD, { minify: false });
  assertEquals(foldersIn(code), [
    "errors",
    "memory",
    "registry",
    "schema",
    "storage",
    "wasm",
  ]);
});

Deno.test("a bundle of Registry and component is within 24 kB gzipped, and holds no kernel code", async () => {
  const bytes = await gzippedSize("{ Registry, component }");
  assert(bytes <= 24_000, `${bytes} bytes`);
  const marks = async (names: string) => {
    const code = await bundleImporting(names, MOD, { minify: true });
    return ["make a kernel", "run a kernel", "trunc_sat_f32x4_s", "WebAssembly.Instance"]
      .filter((mark) => code.includes(mark));
  };
  assertEquals((await marks("{ Registry, kernel }")).length, 4);
  assertEquals(await marks("{ Registry }"), []);
});

Deno.test("a plain game's bundle is within 75 kB gzipped, and within 105 kB with kernel", async () => {
  const [plain, withKernels] = await Promise.all(
    [BUNDLES.plainGame, BUNDLES.withKernels].map(gzippedSize),
  );
  assert(plain <= 75_000 && withKernels <= 105_000, `${plain} and ${withKernels} bytes`);
  const folders = foldersIn(await bundleImporting(BUNDLES.plainGame, MOD, { minify: false }));
  assertEquals(folders.filter((name) => /^(kernel|voxel|mesh|path|threads)$/.test(name)), []);
});

Deno.test("a bundle of SpatialHash and VoxelMap holds no registry code", async () => {
  const code = await bundleImporting("{ SpatialHash, VoxelMap }", MOD, { minify: false });
  assertEquals(foldersIn(code), [
    "bytes",
    "collections",
    "errors",
    "geometry",
    "memory",
    "spatial",
    "voxel",
    "wasm",
  ]);
});

Deno.test("a bundle of the whole main entry point holds nothing of the other two", async () => {
  const folders = foldersIn(await bundleImporting("*", MOD, { minify: false }));
  assertEquals(folders.filter((name) => /^(game|inspector|pixi)$/.test(name)), ["game"]);
});

Deno.test("the one-file build sheds what a game does not import, too", async () => {
  await inTempFolder(async (folder) => {
    await buildLibrary(folder);
    const marks = async (names: string) => {
      const code = await bundleImporting(names, join(folder, "denizen.js"), { minify: false });
      return ["VoxelMap", "diffSnapshots", "RingProducer", "Registry"]
        .filter((name) => code.includes(name));
    };
    assertEquals(await marks("*"), ["VoxelMap", "diffSnapshots", "RingProducer", "Registry"]);
    assertEquals(await marks("{ Registry }"), ["Registry"]);
  });
});
