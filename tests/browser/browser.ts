import { assertEquals } from "@std/assert";
import { join } from "node:path";
import type { BrowserContextOptions, Page } from "playwright-core";
import { launch } from "../../scripts/chromium.ts";
import { bundle } from "../../scripts/deno.ts";
import { ISOLATION, serve } from "../../scripts/serve.ts";
import { inTempFolder } from "../../scripts/temp_folder.ts";

/** Opens a page of a folder for `use`, and fails if the console shows an error. */
export async function withPage(
  { folder, path, headers = {}, device = {} }: {
    folder: string;
    path: string;
    headers?: Record<string, string>;
    device?: BrowserContextOptions;
  },
  use: (page: Page) => Promise<void>,
): Promise<void> {
  await using server = serve(folder, 0, headers);
  await using browser = await launch();
  const page = await browser.newPage({ viewport: { width: 1280, height: 740 }, ...device });
  const errors: string[] = [];
  page.setDefaultTimeout(90_000);
  page.on("console", (message) => message.type() === "error" && errors.push(message.text()));
  page.on("pageerror", (error) => errors.push(error.stack ?? error.message));
  try {
    await page.goto(`http://127.0.0.1:${server.addr.port}/${path}`);
    await use(page);
  } finally {
    assertEquals(errors, []);
  }
}

/** Opens an empty page in which a module's exports are the global `scene`. */
export async function withScene(
  module: string,
  use: (page: Page) => Promise<void>,
  imports?: object,
): Promise<void> {
  await inTempFolder(async (folder) => {
    await Deno.writeTextFile(join(folder, "index.html"), '<link rel="icon" href="data:,"><body>');
    await bundle(module, join(folder, "scene.js"), { minify: false, imports });
    await withPage({ folder, path: "", headers: ISOLATION }, async (page) => {
      await page.evaluate('import("./scene.js").then((scene) => void (globalThis.scene = scene))');
      await use(page);
    });
  });
}

/** Waits until the text of the element with an id passes `test`, and returns it. */
export async function textOf(page: Page, id: string, test = (text: string) => text !== "") {
  for (const deadline = Date.now() + 90_000;; await page.waitForTimeout(50)) {
    const text = await page.textContent(`#${id}`) ?? "";
    if (test(text)) return text;
    if (Date.now() > deadline) throw new Error(`#${id} stayed at "${text}"`);
  }
}

export async function numberOf(page: Page, id: string, test = (_: number) => true) {
  const parse = (text: string) => parseFloat(text.replaceAll(",", ""));
  return parse(await textOf(page, id, (text) => !isNaN(parse(text)) && test(parse(text))));
}

/** The colours of an even sample of the canvas's pixels, as the screen shows them. */
export async function pixelsOf(page: Page): Promise<number[]> {
  const png = await page.screenshot({ clip: (await page.locator("canvas").boundingBox())! });
  return await page.evaluate(async (base64) => {
    const image = await createImageBitmap(
      await (await fetch(`data:image/png;base64,${base64}`)).blob(),
    );
    const context = new OffscreenCanvas(image.width, image.height).getContext("2d")!;
    context.drawImage(image, 0, 0);
    const { buffer } = context.getImageData(0, 0, image.width, image.height).data;
    return Array.from(new Uint32Array(buffer).filter((_, i) => i % 13 === 0));
  }, png.toString("base64"));
}

/** The share of pixels that differ between two samples. */
export function difference(a: number[], b: number[]): number {
  return a.filter((pixel, i) => pixel !== b[i]).length / a.length;
}

export async function drag(
  page: Page,
  from: number[],
  to: number[],
  button: "left" | "right" = "left",
) {
  await page.mouse.move(from[0], from[1]);
  await page.mouse.down({ button });
  await page.mouse.move(to[0], to[1], { steps: 3 });
  await page.mouse.up({ button });
}
