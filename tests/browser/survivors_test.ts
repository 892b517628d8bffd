import { assert, assertEquals } from "@std/assert";
import type { Page } from "playwright-core";
import { buildSite, SITE } from "../../scripts/site.ts";
import { numberOf, textOf, withPage } from "./browser.ts";

await buildSite(SITE);

interface Controls {
  /** Works a button of the page, or the key that stands for it. */
  press(id: string): Promise<void>;
  /** Holds the player's way to the right, or lets go. */
  walk(held: boolean): Promise<void>;
}

/** Plays a run. The inspector reads the world, and brings on a level and the end, whatever the balance. */
async function playThrough(page: Page, { press, walk }: Controls): Promise<void> {
  const shows = async (title: string) => {
    await page.locator("#menu").waitFor();
    await textOf(page, "title", (text) => text === title);
  };
  const [list, details] = [0, 1].map((i) => page.locator("details").nth(i));
  const field = (name: string) =>
    details.locator("label", { hasText: new RegExp(`^${name}$`) }).locator("input").first();
  const inspect = async <T>(query: string, use: () => Promise<T>): Promise<T> => {
    await press("inspect");
    await list.locator("input").fill(query);
    await list.locator("button[aria-pressed]").first().click();
    const result = await use();
    await details.locator("p").click();
    await press("inspect");
    await list.waitFor({ state: "detached" });
    return result;
  };
  const enter = async (name: string, value: number) => {
    await field(name).fill(String(value));
    await field(name).press("Enter");
  };
  const where = () =>
    inspect("Player", async () => [+await field("x").inputValue(), +await field("y").inputValue()]);
  const playOn = async () => {
    const clock = await textOf(page, "clock");
    await press("resume");
    await textOf(page, "clock", (text) => text !== clock);
    await press("pause");
    await shows("Paused");
  };

  await shows("Survivors");
  await press("load");
  await textOf(page, "message", (text) => text.includes("Nothing has been saved yet"));
  const start = await where();
  await press("resume");
  await page.locator("#menu").waitFor({ state: "hidden" });
  await walk(true);
  const first = await textOf(page, "clock");
  await textOf(page, "clock", (text) => text < first && text < "4:59");
  await walk(false);
  await press("pause");
  await shows("Paused");
  const saved = await where(), clock = await textOf(page, "clock");
  assert(saved[0] > start[0] && saved[1] === start[1], `from ${start} to ${saved}`);

  await press("save");
  await textOf(page, "message", (text) => text.startsWith("Saved"));
  await playOn();
  await page.reload();
  await shows("Survivors");
  await press("load");
  await textOf(page, "clock", (text) => text === clock);
  assertEquals(await where(), saved);

  // An enemy that is worth a level dies on top of the player.
  await inspect("Enemy", async () => {
    for (const [name, value] of Object.entries({ x: saved[0], y: saved[1], worth: 8, hp: 0 })) {
      await enter(name, value);
    }
  });
  await press("resume");
  await shows("Level up");
  assertEquals(await numberOf(page, "level"), 2);
  await press("offer-2");
  await page.locator("#menu").waitFor({ state: "hidden" });
  await inspect("Player", () => enter("hp", -50));
  await shows("Overrun");
  await press("again");
  await numberOf(page, "level", (level) => level === 1);
  await page.locator("#menu").waitFor({ state: "hidden" });
}

Deno.test("survivors is played by keyboard at desktop size", async () => {
  const keys: Record<string, string> = { pause: "p", resume: "p", inspect: "i", "offer-2": "2" };
  await withPage({ folder: SITE, path: "survivors/" }, (page) =>
    playThrough(page, {
      press: (id) => id in keys ? page.keyboard.press(keys[id]) : page.click(`#${id}`),
      walk: (held) => page.keyboard[held ? "down" : "up"]("d"),
    }));
});

Deno.test("survivors is played by touch at phone size", async () => {
  const device = { viewport: { width: 360, height: 640 }, hasTouch: true, isMobile: true };
  await withPage({ folder: SITE, path: "survivors/", device }, async (page) => {
    const session = await page.context().newCDPSession(page);
    const touch = (type: "touchStart" | "touchMove" | "touchEnd", ...xs: number[]) =>
      session.send("Input.dispatchTouchEvent", {
        type,
        touchPoints: xs.map((x) => ({ x, y: 400 })),
      });
    await playThrough(page, {
      press: (id) => page.tap(`#${id}`, { timeout: 20_000 }),
      async walk(held) {
        if (!held) return void await touch("touchEnd");
        await touch("touchStart", 100);
        await touch("touchMove", 180);
      },
    });
  });
});
