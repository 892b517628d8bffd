import { assertEquals } from "@std/assert";
import { existsSync } from "node:fs";
import { dirname, join } from "node:path";
import { pathToFileURL } from "node:url";
import config from "../../deno.json" with { type: "json" };
import manifest from "../../package.json" with { type: "json" };
import { ROOT, TSC } from "../../scripts/deno.ts";
import { inTempFolder } from "../../scripts/temp_folder.ts";
import { GAME_RESULT, writeGame } from "../support/install.ts";
import { run } from "../support/process.ts";

/** Commits the working tree to a new repository, as a clone would have it. */
async function copyProject(cwd: string) {
  const files = await run("git", ["ls-files", "-z", "--cached", "--others", "--exclude-standard"]);
  for (const file of files.split("\0").filter((file) => file && existsSync(new URL(file, ROOT)))) {
    await Deno.mkdir(dirname(join(cwd, file)), { recursive: true });
    await Deno.copyFile(new URL(file, ROOT), join(cwd, file));
  }
  const author = ["-c", "user.name=Test", "-c", "user.email=", "-c", "commit.gpgsign=false"];
  for (const args of [["init"], ["add", "."], [...author, "commit", "-m", "Copy"]]) {
    await run("git", args, { cwd });
  }
}

async function installAndPlay(cwd: string, source: string) {
  await Deno.mkdir(cwd);
  await Deno.writeTextFile(join(cwd, "package.json"), '{ "type": "module" }');
  await run("npm", ["install", "--no-audit", source], { cwd });
  await writeGame(join(cwd, "game.ts"));
  const flags = "--strict --exactOptionalPropertyTypes --target es2022 --module nodenext";
  await run(Deno.execPath(), [...TSC, ...flags.split(" "), "game.ts"], { cwd });
  assertEquals(JSON.parse(await run("node", ["game.js"], { cwd })), GAME_RESULT);
}

Deno.test("package.json and deno.json name the same package", () => {
  assertEquals([manifest.name, manifest.version], [config.name, config.version]);
});

Deno.test("Node installs the packed tarball, runs it and checks its types", async () => {
  await inTempFolder(async (folder) => {
    const cwd = join(folder, "denizen");
    await copyProject(cwd);
    const tarball = (await run("npm", ["pack"], { cwd })).trim().split("\n").at(-1)!;
    await installAndPlay(join(folder, "game"), join(cwd, tarball));
  });
});

Deno.test("Node installs a git URL, runs it and checks its types", async () => {
  await inTempFolder(async (folder) => {
    const repository = join(folder, "denizen");
    await copyProject(repository);
    await installAndPlay(join(folder, "game"), `git+${pathToFileURL(repository)}`);
  });
});
