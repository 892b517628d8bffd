import { assertEquals } from "@std/assert";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import config from "../../deno.json" with { type: "json" };
import manifest from "../../package.json" with { type: "json" };
import { inTempFolder } from "../../scripts/temp_folder.ts";
import { copyProject, installAndPlay } from "../support/install.ts";

Deno.test("package.json and deno.json name the same package and entry points", () => {
  assertEquals([manifest.name, manifest.version], [config.name, config.version]);
  assertEquals(Object.keys(manifest.exports), Object.keys(config.exports));
});

Deno.test("Node installs a git URL, runs it and checks its types", async () => {
  await inTempFolder(async (folder) => {
    const repository = join(folder, "denizen");
    await copyProject(repository);
    await installAndPlay(join(folder, "game"), `git+${pathToFileURL(repository)}`);
  });
});
