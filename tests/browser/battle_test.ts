import { assert, assertEquals, assertStringIncludes } from "@std/assert";
import type { Page } from "playwright-core";
import { ISOLATION } from "../../scripts/serve.ts";
import { buildSite, SITE } from "../../scripts/site.ts";
import { difference, drag, numberOf, pixelsOf, textOf, withPage } from "./browser.ts";
import { asPhone } from "./touch.ts";

await buildSite(SITE);

const SMALL = { folder: SITE, path: "battle/?size=3000&seed=1", headers: ISOLATION };

async function replays(page: Page): Promise<void> {
  await page.click("#replay");
  const verdict = await textOf(page, "verdict", (text) => text.startsWith("The checksums"));
  const [here, there] = verdict.match(/\b[0-9a-f]{8}\b/g)!;
  assertEquals([verdict.includes("agree"), here], [true, there]);
}

async function movesTheView(page: Page, gesture: () => Promise<void>): Promise<void> {
  const before = await pixelsOf(page);
  await gesture();
  await page.evaluate(() => new Promise((done) => requestAnimationFrame(done)));
  assert(difference(before, await pixelsOf(page)) > 0.1, `${gesture} changed nothing`);
}

Deno.test("the battle takes orders by mouse, pans, zooms, and replays to the same checksum", async () => {
  await withPage(SMALL, async (page) => {
    await numberOf(page, "steps", (steps) => steps > 5);
    assertEquals(await textOf(page, "red"), "1,500 + 3,000");
    await page.mouse.click(500, 300);
    assertStringIncludes(await textOf(page, "message"), "Drag over some blue units first");
    await drag(page, [600, 100], [900, 400]);
    await numberOf(page, "selected", (count) => count > 100 && count < 1000);
    await page.mouse.click(900, 600);
    await numberOf(page, "orders", (count) => count === 1);
    const sent = parseInt(await textOf(page, "message", (text) => text.endsWith("their way.")));
    await numberOf(page, "arrows", (count) => count > 0);
    await textOf(page, "message", (text) => parseInt(text) < sent);
    await numberOf(page, "step-time", (ms) => ms > 0);
    await page.check("#pause");
    await replays(page);
    await page.mouse.move(500, 300);
    await movesTheView(page, () => page.mouse.wheel(0, -400));
    await movesTheView(page, () => drag(page, [500, 300], [620, 380], "right"));
    assertEquals(await numberOf(page, "orders"), 1);
  });
});

Deno.test("the battle takes orders by touch, and two fingers only move the view", async () => {
  await withPage(SMALL, async (page) => {
    const fingers = await asPhone(page);
    await numberOf(page, "steps", (steps) => steps > 5);
    await page.check("#pause");
    await fingers.slide([[220, 50]], [[380, 400]], "touchCancel");
    assertEquals(await numberOf(page, "selected"), 0);
    await fingers.slide([[220, 50]], [[380, 400]]);
    const selected = await numberOf(page, "selected", (count) => count > 20);
    await movesTheView(
      page,
      () => fingers.slide([[100, 200], [200, 200]], [[180, 260], [280, 260]]),
    );
    await movesTheView(
      page,
      () => fingers.slide([[150, 200], [250, 200]], [[100, 200], [300, 200]]),
    );
    assertEquals([await numberOf(page, "selected"), await numberOf(page, "orders")], [selected, 0]);
    await fingers.tap([300, 100]);
    await numberOf(page, "orders", (count) => count === 1);
    await page.uncheck("#pause");
    const steps = await numberOf(page, "steps");
    await numberOf(page, "steps", (now) => now > steps + 10);
    await replays(page);
  });
});
