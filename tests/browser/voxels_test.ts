import { assert, assertEquals, assertStringIncludes } from "@std/assert";
import { Buffer } from "node:buffer";
import { gunzipSync } from "node:zlib";
import type { Page } from "playwright-core";
import { Called, DEFINITIONS, Position } from "../../examples/voxels/creatures.ts";
import { Registry, restore } from "../../mod.ts";
import { ISOLATION } from "../../scripts/serve.ts";
import { buildSite, SITE } from "../../scripts/site.ts";
import { model, voxFile } from "../support/vox_file.ts";
import { drag, numberOf, pixelsOf, textOf, withPage } from "./browser.ts";
import { asPhone } from "./touch.ts";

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

Deno.test("a voxel is drawn where it is picked, in its own colour", async () => {
  await withPage(ISOLATED, async (page) => {
    await settle(page);
    const countOf = (pixels: number[]) =>
      pixels.filter((abgr) => (abgr & 0xff) > 0 && (abgr & 0xffff00) === 0).length;
    await page.mouse.move(500, 400);
    await page.mouse.wheel(0, -2000);
    await settle(page);
    assertEquals(countOf(await pixelsOf(page)), 0);
    await page.check("#place");
    await page.fill("#colour", "#ff0000");
    await page.mouse.click(500, 400);
    await page.hover("aside");
    await settle(page);
    // At this zoom a lone voxel covers 9,350 pixels, and one pixel in 13 is sampled.
    const red = 13 * countOf(await pixelsOf(page));
    assert(red > 3000 && red < 10_000, `${red} pixels are red`);
  });
});

Deno.test("a save of version 0.1 opens whole, with its creatures still on their way", async () => {
  const file = await Deno.readFile(new URL("../fixtures/voxels_page_v1.json.gz", import.meta.url));
  const text = gunzipSync(file).toString();
  await withPage(ISOLATED, async (page) => {
    await settle(page);
    // In one task, so that no frame comes between loading and saving again.
    const again = await page.evaluate((text) => {
      localStorage.setItem("denizen-voxels", text);
      for (const id of ["load", "save"]) document.getElementById(id)!.click();
      return localStorage.getItem("denizen-voxels")!;
    }, text);
    const [before, after] = [text, again].map((json) => {
      const { edits, entities, view } = JSON.parse(json), world = new Registry();
      restore(world, Buffer.from(entities, "base64"), DEFINITIONS, { dropUnknown: true });
      const places = new Map([...world.query(Position)].map((e) => [e, world.get(e, Position)]));
      const goals = [...world.query(Called)].map((e) => world.get(e, Called))
        .map(({ x, y, z }) => `${x}, ${y}, ${z}`);
      return { kept: { edits, view, places }, goals };
    });
    assertEquals(after.kept, before.kept);
    // The save has 115 that wait for a path, and 4 that have one.
    assertEquals([before.goals.length, after.goals], [115, Array(119).fill(before.goals[0])]);
    await numberOf(page, "edits", (count) => count === 2);
    await numberOf(page, "travelling", (count) => count > 0 && count < 100);
  });
});

Deno.test("fingers pick, dig, pan and zoom the land, and place a chosen file", async () => {
  await withPage(ISOLATED, async (page) => {
    const { tap, slide } = await asPhone(page);
    const pick = async (x: number, y: number) => (await tap([x, y]), await textOf(page, "voxel"));
    await settle(page);
    assertStringIncludes(await page.innerText("aside"), "pinch");
    assertEquals(await page.isVisible(".for-mouse"), false);
    await page.check("#look");
    const ground = await pick(200, 200), beside = await pick(244, 200);
    assertEquals(new Set([ground, beside, "none"]).size, 3);

    await page.check("#dig");
    await slide([[200, 200]], [[200, 200]], "touchCancel");
    await slide([[100, 100]], [[100, 150]]);
    await slide([[170, 250], [230, 250]], [[140, 250], [260, 250]]);
    await page.check("#look");
    assertEquals([await pick(200, 250), await pick(288, 250)], [ground, beside]);
    assertEquals(await numberOf(page, "edits"), 0);
    await page.check("#dig");
    await tap([200, 250]);
    assertEquals(await numberOf(page, "edits"), 1);

    const buffer = Buffer.from(voxFile([model([1, 1, 2], [[0, 0, 0, 1], [0, 0, 1, 1]])]));
    await page.check("#look");
    for (const [x, edits] of [[60, 3], [330, 5]]) {
      await tap([x, 350]);
      const [chooser] = await Promise.all([
        page.waitForEvent("filechooser"),
        page.click("#choose"),
      ]);
      await chooser.setFiles({ name: "post.vox", mimeType: "application/octet-stream", buffer });
      await numberOf(page, "edits", (count) => count === edits);
    }
  });
});

Deno.test("a tower hides the land and the creatures behind it", async () => {
  await withPage(ISOLATED, async (page) => {
    await settle(page);
    const cells = Array.from({ length: 16 * 16 * 40 }, (_, n) => [n & 15, n >> 4 & 15, n >> 8, 1]);
    await drop(page, "white.vox", voxFile([model([16, 16, 40], cells)]));
    await settle(page);
    const wall = (await pixelsOf(page)).filter((_, i) =>
      Math.abs(13 * i % 990 - 495) < 140 && Math.abs(13 * i / 990 - 150) < 70
    );
    const coloured = wall.filter((abgr) => (abgr & 0xff) !== (abgr >> 16 & 0xff)).length;
    assert(coloured < wall.length / 50, `${coloured} of ${wall.length} pixels show through`);
  });
});

Deno.test("the page falls back where it is isolated but has no SharedArrayBuffer", async () => {
  await withPage({ ...ISOLATED, path: "" }, async (page) => {
    await page.addInitScript("delete globalThis.SharedArrayBuffer");
    await page.click("text=Voxels");
    await numberOf(page, "drawn", (count) => count > 0);
    assert((await page.innerText("aside")).includes("this browser has no shared memory"));
  });
});
