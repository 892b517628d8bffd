import { assert, assertEquals } from "@std/assert";
import { buildSite, SITE } from "../../scripts/site.ts";
import { ISOLATION } from "../../scripts/serve.ts";
import { difference, drag, numberOf, pixelsOf, textOf, withPage } from "./browser.ts";
import { asPhone } from "./touch.ts";

await buildSite(SITE);

Deno.test("the swarm draws 100,000 entities that move, collide and respawn", async () => {
  await withPage({ folder: SITE, path: "swarm/?count=100000" }, async (page) => {
    assertEquals(await numberOf(page, "entities"), 100_000);
    await numberOf(page, "collisions", (count) => count > 100);
    const before = await pixelsOf(page), respawned = await numberOf(page, "respawned");
    assert(new Set(before).size > 5000, "the canvas has few colours");
    await numberOf(page, "respawned", (count) => count > respawned);
    assert(difference(before, await pixelsOf(page)) > 0.2, "the entities stand still");
    for (const part of ["simulation", "grid", "drawing"]) {
      await numberOf(page, `${part}-time`, (ms) => ms > 0);
    }
  });
});

Deno.test("the swarm opens with a count of its own, and also runs by plain loops", async () => {
  await withPage({ folder: SITE, path: "swarm/" }, async (page) => {
    const count = await numberOf(page, "entities");
    assert(count >= 1000 && count <= 1_000_000, `${count} entities`);
    assertEquals(await page.inputValue("#count"), String(count));
    await page.fill("#count", "20000");
    await page.check("#loops");
    const respawned = await numberOf(page, "respawned");
    await numberOf(page, "respawned", (now) => now > respawned + 100);
    await numberOf(page, "collisions", (now) => now > 100);
  });
});

Deno.test("a clicked entity keeps its handle across rows, and stays dead in a reused slot", async () => {
  await withPage({ folder: SITE, path: "swarm/?count=3000" }, async (page) => {
    await numberOf(page, "entities");
    // Any entity may be about to die of old age, so this looks for one that has time left.
    await page.check("#pause");
    for (let x = 100; x < 900; x += 40) {
      await page.mouse.click(x, 150);
      await page.evaluate(() => new Promise(requestAnimationFrame));
      if (parseFloat((await textOf(page, "state")).slice(10)) > 8) break;
    }
    await page.uncheck("#pause");
    const handle = await textOf(page, "handle"), row = await numberOf(page, "row");
    await numberOf(page, "row", (now) => now !== row);
    await page.click("#despawn");
    await textOf(page, "story", (text) => text.includes(`belongs to ${Number(handle) + 2 ** 24}`));
    assertEquals([await textOf(page, "handle"), await textOf(page, "state")], [handle, "dead"]);
  });
});

Deno.test("the swarm's controls paint walls, show the grid and change the count", async () => {
  await withPage({ folder: SITE, path: "swarm/?count=3000" }, async (page) => {
    const title = await numberOf(page, "walls");
    await drag(page, [200, 100], [600, 120]);
    const painted = await numberOf(page, "walls", (count) => count > title + 50);
    await drag(page, [200, 100], [600, 120], "right");
    await numberOf(page, "walls", (count) => count < painted - 50);
    await page.click("#clear");
    await numberOf(page, "walls", (count) => count === 0);

    await page.check("#pause");
    const plain = await pixelsOf(page);
    await page.check("#overlay");
    assert(difference(plain, await pixelsOf(page)) > 0.03, "the overlay is not drawn");
    for (const count of [20_000, 1000]) {
      await page.fill("#count", String(count));
      await numberOf(page, "entities", (now) => now === count);
    }
  });
});

Deno.test("the grid's squares stay large enough to see, and come down to single cells", async () => {
  await withPage({ folder: SITE, path: "swarm/?count=100000" }, async (page) => {
    await numberOf(page, "entities");
    await page.check("#pause");
    const plain = await pixelsOf(page);
    await page.check("#overlay");
    assertEquals(await textOf(page, "square"), "16 × 16 cells");
    const fullest = await numberOf(page, "fullest", (count) => count > 100_000 / (39 * 29));
    const covered = difference(plain, await pixelsOf(page));
    assert(covered > 0.1 && covered < 0.7, `the overlay covers ${covered} of the canvas`);
    await page.mouse.move(500, 200);
    await page.mouse.wheel(0, -3000);
    await textOf(page, "square", (text) => text === "one cell");
    assert(await numberOf(page, "fullest") < fullest / 4);
    await page.mouse.wheel(0, 9000);
    await numberOf(page, "fullest", (count) => count === fullest);
  });
});

Deno.test("fingers pick, paint, erase, zoom and pan the swarm", async () => {
  await withPage({ folder: SITE, path: "swarm/?count=3000" }, async (page) => {
    const { tap, slide } = await asPhone(page), title = await numberOf(page, "walls");
    assertEquals((await page.innerText("aside")).match(/click|scroll|right-/i), null);
    await page.check("#pause");
    await tap([100, 130]);
    const handle = await textOf(page, "handle");
    assert(handle !== "none", "a tap picks nothing");
    assertEquals(await numberOf(page, "walls"), title);

    await slide([[60, 120]], [[300, 130]]);
    assert(await numberOf(page, "walls") > title + 50, "a drag paints nothing");
    await page.check("#erase");
    await slide([[60, 120]], [[300, 130]]);
    assertEquals(await numberOf(page, "walls"), title);

    await page.check("#paint");
    await page.check("#overlay");
    await textOf(page, "square", (text) => text === "8 × 8 cells");
    await slide([[175, 230], [215, 230]], [[115, 230], [275, 230]]);
    assertEquals(await textOf(page, "square"), "2 × 2 cells");
    const zoomed = await pixelsOf(page);
    await page.check("#pan");
    await slide([[100, 200]], [[300, 300]]);
    assert(difference(zoomed, await pixelsOf(page)) > 0.1, "a drag does not pan");
    assertEquals([await numberOf(page, "walls"), await textOf(page, "handle")], [title, handle]);
  });
});

Deno.test("the swarm's switch starts and stops threads, and it draws from their memory", async () => {
  await withPage({ folder: SITE, path: "swarm/?count=40000", headers: ISOLATION }, async (page) => {
    const cores = Math.min(await page.evaluate<number>("navigator.hardwareConcurrency"), 8);
    await numberOf(page, "thread-count", (count) => count === cores);
    const before = await pixelsOf(page), respawned = await numberOf(page, "respawned");
    await numberOf(page, "respawned", (now) => now > respawned + 1000);
    assert(difference(before, await pixelsOf(page)) > 0.03, "the picture stands still");
    await page.uncheck("#threads");
    await numberOf(page, "thread-count", (count) => count === 1);
    await page.check("#threads");
    await numberOf(page, "thread-count", (count) => count === cores);
  });
});
