import { assert, assertEquals } from "@std/assert";
import type { Page } from "playwright-core";
import { buildSite, SITE } from "../../scripts/site.ts";
import { difference, numberOf, pixelsOf, textOf, withPage } from "./browser.ts";

await buildSite(SITE);

/** By program: a piece of its source, and what its status says once the pointer is down. */
const PROGRAMS = {
  wolves: ['prey.claim(Sheep, "eater"', /sheep and [1-9].* wolves/],
  cloth: ["link.a.addTo(Velocity", /^[1-9].* held/],
  bullets: ["targets.near(p, RANGE)", /^[1-9].* hits/],
  mobs: ["function collides", /^[1-9].* columns/],
  life: ["around.offsetTo(other)", /6 species/],
} as const;

async function pressMiddle(page: Page): Promise<void> {
  const { x, y, width, height } = (await page.locator("canvas").boundingBox())!;
  await page.mouse.move(x + width / 2, y + height / 2);
  await page.mouse.down();
}

Deno.test("each program of the gallery runs both ways, shows its kernels and takes the pointer", async () => {
  await withPage({ folder: SITE, path: "gallery/" }, async (page) => {
    for (const [name, [code, status]] of Object.entries(PROGRAMS)) {
      await page.check(`#${name}`);
      await textOf(page, "source", (text) => text.includes(code) && !text.includes("export class"));
      const count = await numberOf(page, "count");
      await page.fill("#size", "1");
      await numberOf(page, "count", (now) => now < count);
      for (const way of ["plain", "kernels"]) {
        await page.check(`#${way}`);
        const before = await pixelsOf(page);
        await pressMiddle(page);
        await textOf(page, "status", (text) => status.test(text));
        await page.mouse.move(200, 250);
        await textOf(page, "step-time", (text) => text.endsWith("ms"));
        assert(difference(before, await pixelsOf(page)) > 0, `${name} by ${way} stands still`);
        await page.mouse.up();
      }
    }
  });
});

Deno.test("the gallery draws its sheep and its wolves, both ways", async () => {
  await withPage({ folder: SITE, path: "gallery/#wolves" }, async (page) => {
    for (const way of ["plain", "kernels"]) {
      await page.check(`#${way}`);
      await page.evaluate("new Promise(requestAnimationFrame)");
      const pixels = await pixelsOf(page);
      const shareOf = (test: (red: number, blue: number) => boolean): number =>
        pixels.filter((pixel) => test(pixel & 255, pixel >> 16 & 255)).length / pixels.length;
      const fleece = shareOf((red, blue) => red > 220 && blue > 210);
      const fur = shareOf((red, blue) => red > 180 && blue < 80);
      assert(fleece > 0.02 && fur > 0.0003, `by ${way}: ${fleece} is fleece and ${fur} is fur`);
    }
  });
});

Deno.test("on a phone the gallery's picture and controls are in sight, and nothing sticks out", async () => {
  const device = { viewport: { width: 390, height: 800 }, hasTouch: true, isMobile: true };
  await withPage({ folder: SITE, path: "gallery/#cloth", device }, async (page) => {
    await textOf(page, "status", (text) => text.includes("held"));
    for (const id of ["screen", "mobs", "step-time", "size", "plain"]) {
      const { x, y, width, height } = (await page.locator(`#${id}`).boundingBox())!;
      assert(x >= 0 && x + width <= 390 && y + height <= 800, id);
    }
    assertEquals(await page.evaluate("document.documentElement.scrollWidth"), 390);
  });
});
