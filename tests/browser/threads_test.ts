import { assertEquals } from "@std/assert";
import { join } from "node:path";
import { bundle } from "../../scripts/deno.ts";
import { ISOLATION } from "../../scripts/serve.ts";
import { inTempFolder } from "../../scripts/temp_folder.ts";
import { withPage } from "./browser.ts";

Deno.test("rings and the worker pool work with real workers in Chromium", async () => {
  await inTempFolder(async (folder) => {
    for (const name of ["scenarios", "ring_worker", "pass_worker"]) {
      await bundle(`tests/threads/${name}.ts`, join(folder, `${name}.js`));
    }
    await Deno.writeTextFile(join(folder, "index.html"), '<link rel="icon" href="data:,">');
    await withPage({ folder, path: "", headers: ISOLATION }, async (page) => {
      const results = await page.evaluate(`import("./scenarios.js").then(async (scenarios) => [
        await scenarios.echo("ring_worker.js", 2_000_000),
        await scenarios.moveInWorkers("pass_worker.js"),
      ])`);
      assertEquals(results, [{ received: 2_000_000, inOrder: 2_000_000 }, {
        right: 61_402,
        simdTables: 2,
      }]);
    });
  });
});
