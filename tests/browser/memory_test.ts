import { assertEquals } from "@std/assert";
import { join } from "node:path";
import { bundle } from "../../scripts/deno.ts";
import { ISOLATION } from "../../scripts/serve.ts";
import { inTempFolder } from "../../scripts/temp_folder.ts";
import { withPage } from "./browser.ts";

Deno.test("after many rounds in workers, a page can still make WebAssembly memories", async () => {
  await inTempFolder(async (folder) => {
    await bundle("tests/browser/memory_rounds.ts", join(folder, "rounds.js"));
    await bundle("tests/threads/pass_worker.ts", join(folder, "worker.js"));
    await Deno.writeTextFile(join(folder, "index.html"), '<link rel="icon" href="data:,">');
    await withPage({ folder, path: "", headers: ISOLATION }, async (page) => {
      // Chromium has about 124 to give, so 100 are left only if Denizen holds a handful.
      const result = await page.evaluate(
        'import("./rounds.js").then(({ playRounds }) => playRounds("worker.js", 40, 100))',
      );
      assertEquals(result, { rounds: Array(40).fill([160_000, "simd"]), own: 100 });
    });
  });
});
