import { assertEquals } from "@std/assert";
import { withScene } from "./browser.ts";

Deno.test("a ColumnLayer", async (t) => {
  await withScene("tests/browser/column_scene.ts", async (page) => {
    const sees = (name: string, calls: string[], expected: unknown) =>
      t.step(name, async () => {
        for (const call of calls) assertEquals(await page.evaluate(`scene.${call}`), expected);
      });
    await sees("moves, scales, tints and fades with its containers", ["moving(1)", "moving(2)"], [
      { rgb: [25, 15, 10, 10] },
      { rgb: [35, 15, 10, 10] },
      { g: [42, 18, 10, 10] },
      { g: [84, 36, 20, 20] },
      { b: [104, 36, 20, 20] },
      {},
    ]);
    const r = [15, 25, 10, 10], g = [50, 30, 20, 20];
    await sees("draws columns of tables that grow and shrink", ["tables(false)", "tables(true)"], [
      {},
      { r, g },
      { r, g, b: [148, 88, 4, 4] },
      { r },
      {},
      { g: [9, 9, 2, 2] },
    ]);
    const upright = {
      r: [40, 20, 10, 10],
      g: [50, 20, 10, 10],
      b: [40, 30, 10, 10],
      rgb: [50, 30, 10, 10],
    };
    await sees("draws a frame the right way up", ["picture(false)", "picture(true)"], [
      upright,
      upright,
    ]);
    await sees("goes on drawing once threads have started", ["threads()"], [2, {
      rgb: [25, 15, 10, 10],
    }, { rgb: [35, 15, 10, 10] }]);
    await sees("draws discs by default", ["disc()"], { r: [21, 11, 18, 18] });
    await sees("leaves its texture and other layers whole when destroyed", ["destroying()"], [
      { r: [25, 15, 10, 10], b: [28, 18, 4, 4] },
      { b: [28, 18, 4, 4] },
    ]);
    await sees("takes a filter within a boundsArea", ["filtered(1)", "filtered(2)"], {
      r: [25, 15, 10, 10],
    });
    await sees("takes no pointer events", ["hitAtTheOrigin()"], false);
  });
});
