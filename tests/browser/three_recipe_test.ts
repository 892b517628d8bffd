import { assert, assertEquals } from "@std/assert";
import { join } from "node:path";
import type { Page } from "playwright-core";
import config from "../../deno.json" with { type: "json" };
import { bundle, ROOT } from "../../scripts/deno.ts";
import { inTempFolder } from "../../scripts/temp_folder.ts";
import { DATA, needsData } from "../support/data.ts";
import { MOD } from "../support/process.ts";
import { chunk, model, voxFile } from "../support/vox_file.ts";
import { pixelsOf, withPage } from "./browser.ts";

const PAGE = '<link rel="icon" href="data:,"><body style="margin: 0"></body>';

/** Follows the recipe. It draws a file on black, from a direction. */
const VIEWER = `
  import { readVox } from "@denizen/denizen";
  import { Box3, OrthographicCamera, Scene, Sphere, WebGLRenderer } from "three";

  export function draw(bytes, from) {
    const { voxels, palette } = readVox(Uint8Array.from(bytes)), group = toGroup(voxels, palette);
    group.rotation.x = -Math.PI / 2;
    const { center, radius } = new Box3().setFromObject(group).getBoundingSphere(new Sphere());
    const camera = new OrthographicCamera(-radius, radius, radius, -radius, 0, 4 * radius);
    camera.position.set(...from).setLength(2 * radius).add(center);
    camera.lookAt(center);
    const renderer = new WebGLRenderer({ preserveDrawingBuffer: true });
    renderer.setSize(700, 700);
    document.body.replaceChildren(renderer.domElement);
    renderer.render(new Scene().add(group), camera);
  }`;

async function withRecipe(use: (page: Page) => Promise<void>): Promise<void> {
  const doc = await Deno.readTextFile(new URL("docs/voxels.md", ROOT));
  const recipe = doc.match(/## Drawing with three\.js.*?```ts\n(.*?)```/s)![1];
  const code = (recipe + VIEWER).replaceAll('"@denizen/denizen"', `"${MOD}"`)
    .replaceAll('"three"', `"${config.imports.three}"`);
  await inTempFolder(async (folder) => {
    await Deno.writeTextFile(join(folder, "index.html"), PAGE);
    await Deno.writeTextFile(join(folder, "viewer.ts"), code);
    await bundle(join(folder, "viewer.ts"), join(folder, "viewer.js"));
    await withPage({ folder, path: "" }, use);
  });
}

/** The red, green and blue of a sample of the pixels that a file covers. */
async function draw(page: Page, file: Uint8Array, from: number[]): Promise<number[][]> {
  await page.evaluate(`import("./viewer.js").then((viewer) => viewer.draw([${file}], [${from}]))`);
  return (await pixelsOf(page)).filter((pixel) => pixel << 8 !== 0)
    .map((pixel) => [pixel & 255, pixel >> 8 & 255, pixel >> 16 & 255]);
}

Deno.test("the three.js recipe draws outer faces in their palette colours, and shades corners", async () => {
  // A red bar and a green one behind it, both across chunks, and a blue one on top of the green.
  const bars = [[0, 0, 1], [1, 0, 6], [1, 1, 255]], colours = new Array(1024).fill(0);
  bars.forEach(([, , value], channel) => colours[4 * (value - 1) + channel] = 255);
  const voxels = bars.flatMap((bar) => Array.from({ length: 20 }, (_, x) => [x, ...bar]));
  const file = voxFile([model([20, 2, 2], voxels), chunk("RGBA", colours)]);
  await withRecipe(async (page) => {
    const levelsFrom = async (from: number[]) => {
      const pixels = await draw(page, file, from);
      return [0, 1, 2].map((channel) => new Set(pixels.map((rgb) => rgb[channel]).filter(Boolean)));
    };
    const [red, green, blue] = await levelsFrom([0, 0, -1]);
    assertEquals([red.size, [...green], [...blue]], [0, [231], [231]]);
    const front = await levelsFrom([0, 0, 1]);
    assertEquals([[...front[0]], front[1].size], [[177], 0]);
    const top = await levelsFrom([0, 1, 0.01]);
    assert(top[0].size > 10 && Math.min(...top[0]) < 190, "the red bar darkens towards the blue");
  });
});

Deno.test("the three.js recipe draws a MagicaVoxel scene", needsData, async () => {
  const file = await Deno.readFile(new URL("vox/test_multiple_model_scene.vox", DATA));
  await withRecipe(async (page) => {
    const pixels = await draw(page, file, [2, 2, 3]);
    assert(
      pixels.length > 1000 && new Set(pixels.map(String)).size > 50,
      `${pixels.length} pixels`,
    );
  });
});
