import { assertEquals } from "@std/assert";
import { join } from "node:path";
import { inTempFolder } from "../../scripts/temp_folder.ts";
import { run } from "../support/process.ts";
import { numberOf, withPage } from "./browser.ts";

Deno.test("the built examples work below any path of a host that sends no special header", async () => {
  await inTempFolder(async (folder) => {
    await run(Deno.execPath(), ["task", "build:site", join(folder, "games/denizen")]);
    await withPage({ folder, path: "games/denizen/" }, async (page) => {
      await page.click("text=Voxels");
      await numberOf(page, "drawn", (count) => count > 0);
      await page.goBack();
      await page.click("text=Survivors");
      assertEquals(await numberOf(page, "level"), 1);
      await page.goBack();
      await page.click("text=Two armies");
      await numberOf(page, "steps", (count) => count > 0);
      assertEquals(await numberOf(page, "thread-count"), 1);
      await page.goBack();
      await page.click("text=Swarm");
      await numberOf(page, "entities", (count) => count >= 1000);
    });
  });
});
