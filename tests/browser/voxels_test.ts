import { assert, assertEquals, assertStringIncludes } from "@std/assert";
import type { Page } from "playwright-core";
import { ISOLATION } from "../../scripts/serve.ts";
import { buildSite, SITE } from "../../scripts/site.ts";
import { model, voxFile } from "../support/vox_file.ts";
import { drag, numberOf, pixelsOf, textOf, withPage } from "./browser.ts";

await buildSite(SITE);
const ISOLATED = { folder: SITE, path: "voxels/", headers: ISOLATION };

/** Waits until every column in view has been made and drawn. */
async function settle(page: Page): Promise<void> {
  await numberOf(page, "drawn", (count) => count > 0);
  await page.evaluate(() =>
    new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)))
  );
  await numberOf(page, "waiting", (count) => count === 0);
}

/** The place and colour of the voxel in the middle of the canvas. */
async function middle(page: Page): Promise<string[]> {
  await page.mouse.move(500, 400);
  await settle(page);
  return [await textOf(page, "voxel"), await textOf(page, "value")];
}

async function drop(page: Page, name: string, bytes: Uint8Array): Promise<string> {
  const dataTransfer = await page.evaluateHandle(([name, bytes]) => {
    const transfer = new DataTransfer();
    transfer.items.add(new File([Uint8Array.from(bytes)], name));
    return transfer;
  }, [name, [...bytes]] as const);
  await page.dispatchEvent("aside", "drop", { dataTransfer });
  return await textOf(page, "message", (text) => text.includes(name));
}

Deno.test("digging and placing change one voxel, and only its chunks are drawn again", async () => {
  await withPage(ISOLATED, async (page) => {
    const ground = await middle(page), drawn = await numberOf(page, "drawn");
    assertEquals(await textOf(page, "generator"), "in a worker");
    assert(new Set(await pixelsOf(page)).size > 300, "the canvas has few colours");
    await page.check("#place");
    await page.mouse.click(500, 400);
    assertEquals((await middle(page))[1], "#e8604c");
    await page.check("#dig");
    await page.mouse.click(500, 400);
    assertEquals(await middle(page), ground);
    await page.mouse.click(500, 400);
    assert((await middle(page))[0] !== ground[0]);
    const redrawn = await numberOf(page, "drawn") - drawn;
    assert(redrawn >= 3 && redrawn <= 12, `${redrawn} chunks were drawn again`);
  });
});

Deno.test("edits survive panning far away and back, and saving and loading", async () => {
  await withPage(ISOLATED, async (page) => {
    await page.click("#load");
    assertStringIncludes(await textOf(page, "message"), "Nothing has been saved");
    const ground = await middle(page), chunks = await numberOf(page, "chunks");
    await page.check("#place");
    await page.mouse.click(500, 400);
    const placed = await middle(page);
    for (const [from, to] of [[900, 100], [100, 900]]) {
      for (let i = 0; i < 4; i++) await drag(page, [from, 300], [to, 300]);
      assertEquals((await middle(page))[1] === placed[1], from === 100);
      assert(await numberOf(page, "chunks") < 2.5 * chunks, "far chunks are not dropped");
    }
    await page.click("#save");
    await page.reload();
    assertEquals(await middle(page), ground);
    await page.click("#load");
    assertEquals([await middle(page), await numberOf(page, "creatures")], [placed, 2500]);
    const close = await numberOf(page, "chunks");
    await page.mouse.wheel(0, 400);
    await numberOf(page, "chunks", (count) => count > 1.3 * close);
  });
});

Deno.test("called creatures come to the pointer", async () => {
  await withPage(ISOLATED, async (page) => {
    await settle(page);
    await page.check("#call");
    await page.mouse.click(500, 400);
    await numberOf(page, "travelling", (count) => count > 40);
    await textOf(page, "residents", (text) => /\d/.test(text));
  });
});

Deno.test("without isolation the page says so, places a dropped file and reports a bad one", async () => {
  await withPage({ folder: SITE, path: "" }, async (page) => {
    await page.click("text=An endless world");
    await settle(page);
    assertStringIncludes(await textOf(page, "generator"), "on the main thread");
    const tower = voxFile([model([1, 1, 9], Array.from({ length: 9 }, (_, z) => [0, 0, z, 1]))]);
    assertStringIncludes(await drop(page, "<b>cut</b>.vox", tower.subarray(0, 40)), "cut short");
    assertEquals([await page.locator("#message b").count(), await numberOf(page, "edits")], [0, 0]);
    assertEquals(await drop(page, "tower.vox", tower), "Placed 9 voxels from tower.vox.");
    await numberOf(page, "edits", (count) => count === 9);
  });
});
