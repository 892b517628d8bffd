import { assertEquals } from "@std/assert";
import { withScene } from "./browser.ts";

const NONE_WRONG = [5, 300, 2000, 1900, 14, 0, 1, 600].map((count) => [count, 0]);

Deno.test("a ColumnLayer draws by depth and then by handle, as entities come and go", async (t) => {
  await withScene("tests/browser/column_order_scene.ts", async (page) => {
    for (const name of await page.evaluate<string[]>("scene.names")) {
      await t.step(name, async () => {
        assertEquals(await page.evaluate(`scene.misdrawn("${name}", false)`), NONE_WRONG);
      });
    }
    await t.step("of a sparse component", async () => {
      assertEquals(await page.evaluate('scene.misdrawn("in a few ranks", true)'), NONE_WRONG);
    });
  });
});
