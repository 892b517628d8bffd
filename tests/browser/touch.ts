import type { Page } from "playwright-core";

type Pixel = readonly [x: number, y: number];

export interface Fingers {
  tap(at: Pixel): Promise<void>;
  /** Puts a finger at each of `from`, slides them to `to`, and ends the touch. */
  slide(from: Pixel[], to: Pixel[], end?: "touchEnd" | "touchCancel"): Promise<void>;
}

/** Opens the page again on a phone, whose canvas is 390 × 468 pixels. */
export async function asPhone(page: Page): Promise<Fingers> {
  const devTools = await page.context().newCDPSession(page);
  await page.setViewportSize({ width: 390, height: 780 });
  await devTools.send("Emulation.setTouchEmulationEnabled", { enabled: true, maxTouchPoints: 5 });
  await page.reload();
  await page.waitForSelector("canvas");
  const slide: Fingers["slide"] = async (from, to, end = "touchEnd") => {
    for (const share of [0, 0.25, 0.5, 0.75, 1]) {
      await devTools.send("Input.dispatchTouchEvent", {
        type: share === 0 ? "touchStart" : "touchMove",
        touchPoints: from.map(([x, y], id) => ({
          id,
          x: x + (to[id][0] - x) * share,
          y: y + (to[id][1] - y) * share,
        })),
      });
    }
    await devTools.send("Input.dispatchTouchEvent", { type: end, touchPoints: [] });
    await page.evaluate(() =>
      new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)))
    );
  };
  // No finger holds quite still.
  return { slide, tap: ([x, y]) => slide([[x - 6, y]], [[x, y]]) };
}
