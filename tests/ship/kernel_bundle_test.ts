import { assertEquals } from "@std/assert";
import { bundleImporting } from "../../scripts/bundle_size.ts";
import { MOD } from "../support/process.ts";

/** By part of kernels that a game may not use: some files that only it needs. */
const PARTS = {
  searches: /src\/kernel\/near\/(near|crowd_search|simd\/\w+|twin\/\w+)\.ts/,
  births: /src\/kernel\/engine\/births\.ts/,
  prints: /src\/kernel\/engine\/prints\.ts/,
  voxels: /src\/voxel\/(raycast|ray_code|image_code)\.ts/,
};

/** The parts that leave code in a bundle, by the comments that the bundler writes. */
async function partsWith(names: string): Promise<string[]> {
  const code = await bundleImporting(`{ ${names} }`, MOD, { minify: false });
  return Object.entries(PARTS).filter(([, files]) => files.test(code)).map(([part]) => part);
}

Deno.test("searches, births, prints and voxels are bundled only with the calls that use them", async () => {
  assertEquals(await partsWith("Registry, EntityGrid, kernel, when, vec"), []);
  assertEquals(await partsWith("kernel, gridOf"), ["searches"]);
  assertEquals(await partsWith("gridKernel"), ["searches"]);
  assertEquals(await partsWith("kernel, spawn"), ["births"]);
  assertEquals(await partsWith("kernel, print"), ["prints"]);
  assertEquals(await partsWith("kernel, VoxelMap"), ["voxels"]);
});
