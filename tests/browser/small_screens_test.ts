import { assert, assertEquals } from "@std/assert";
import type { Page } from "playwright-core";
import { ISOLATION } from "../../scripts/serve.ts";
import { buildSite, SITE } from "../../scripts/site.ts";
import { numberOf, pixelsOf, textOf, withPage } from "./browser.ts";

await buildSite(SITE);

/** What a phone's browser leaves to the page, upright and on its side. */
const PHONES = [{ width: 390, height: 664 }, { width: 360, height: 560 }, {
  width: 667,
  height: 320,
}];

function onPhone(
  path: string,
  viewport: typeof PHONES[number],
  use: (page: Page) => Promise<void>,
) {
  const device = { viewport, hasTouch: true, isMobile: true };
  return withPage({ folder: SITE, path, headers: ISOLATION, device }, use);
}

/** Those of some elements that are not wholly on the screen, without scrolling. */
async function outOfSight(page: Page, ids: string[]): Promise<string[]> {
  const screen = page.viewportSize()!;
  const boxes = await Promise.all(ids.map((id) => page.locator(`#${id}`).boundingBox()));
  return ids.filter((_, i) => {
    const { x, y, width, height } = boxes[i]!;
    return x < 0 || y < 0 || x + width > screen.width + 1 || y + height > screen.height + 1;
  });
}

Deno.test("the battle opens on both armies on a phone", async () => {
  await onPhone("battle/?size=20000&seed=1", PHONES[0], async (page) => {
    await page.check("#pause");
    await numberOf(page, "steps");
    const pixels = await pixelsOf(page);
    // In grass and rocks, neither red nor blue is well above green.
    const shareOf = (shift: number) =>
      pixels.filter((pixel) => (pixel >> shift & 255) > (pixel >> 8 & 255) + 8).length /
      pixels.length;
    const [red, blue] = [shareOf(0), shareOf(16)];
    assert(red > 0.085 && blue > 0.085, `${red} is red, and ${blue} is blue`);
  });
});

Deno.test("each example shows its picture and its main controls on a phone", async () => {
  const controls = {
    "battle/?size=200": ["pause", "replay", "again"],
    "swarm/": ["pause", "clear", "paint", "pan"],
    "voxels/": ["look", "dig", "place", "call"],
    "survivors/": ["resume", "load", "pause", "inspect"],
  };
  for (const [path, ids] of Object.entries(controls)) {
    await onPhone(path, PHONES[0], async (page) => {
      await page.waitForSelector("canvas");
      for (const viewport of PHONES) {
        await page.setViewportSize(viewport);
        assertEquals(await outOfSight(page, ["stage", ...ids]), [], `${path} at ${viewport.width}`);
      }
    });
  }
});

Deno.test("no menu of survivors lies over the hero, or off the screen", async () => {
  await withPage({ folder: SITE, path: "survivors/" }, async (page) => {
    const isClear = async (title: string, ids: string[]) => {
      await textOf(page, "title", (text) => text === title);
      for (const { width, height } of [...PHONES, { width: 1280, height: 720 }]) {
        await page.setViewportSize({ width, height });
        assertEquals(await outOfSight(page, ids), []);
        // The hero is in the middle, and is largest at the start.
        const radius = 0.7 * Math.sqrt(width * height) / 36;
        for (const id of ids) {
          const box = (await page.locator(`#${id}`).boundingBox())!;
          const gap = Math.max(box.y - height / 2, height / 2 - box.y - box.height);
          assert(gap > radius, `${id} is ${gap} from the middle at ${width} × ${height}`);
        }
      }
    };
    const enter = async (name: string, value: string) => {
      const box = page.locator("label", { hasText: new RegExp(`^${name}$`) }).locator("input");
      await box.fill(value);
      await box.press("Enter");
    };
    await isClear("Survivors", ["title", "hint", "choices", "message"]);
    await page.click("#inspect");
    await enter("steps", "1");
    await enter("offer", "12345");
    await page.click("#inspect");
    await isClear("Level up", ["title", "offer-1", "offer-2", "offer-3"]);
    await page.click("#inspect");
    await enter("steps", "18000");
    await page.click("#inspect");
    await isClear("You survived", ["title", "choices"]);
  });
});
