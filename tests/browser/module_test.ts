import { assertEquals } from "@std/assert";
import { join } from "node:path";
import { buildLibrary } from "../../scripts/build.ts";
import { inTempFolder } from "../../scripts/temp_folder.ts";
import { GAME_RESULT, writeGame } from "../support/install.ts";
import { withPage } from "./browser.ts";

const PAGE = '<link rel="icon" href="data:,"><script type="module" src="game.js"></script>';

Deno.test("a page imports the one-file build under a policy without unsafe-eval", async (t) => {
  await inTempFolder(async (folder) => {
    await buildLibrary(folder);
    await Deno.writeTextFile(join(folder, "index.html"), PAGE);
    for (const file of ["denizen.js", "denizen.min.js"]) {
      await writeGame(join(folder, "game.js"), `./${file}`);
      for (const [sources, simdTables] of [["'self' 'wasm-unsafe-eval'", 2], ["'self'", 0]]) {
        await t.step(`${file} with script-src ${sources}`, async () => {
          const headers = { "content-security-policy": `script-src ${sources}` };
          await withPage({ folder, path: "", headers }, async (page) => {
            const result = await page.evaluate('import("./game.js").then((game) => game.result)');
            assertEquals(result, { ...GAME_RESULT, simdTables });
          });
        });
      }
    }
  });
});
