import { assert, assertEquals, assertStringIncludes } from "@std/assert";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { serve } from "../../scripts/serve.ts";
import { ROOT } from "../../scripts/deno.ts";
import { inTempFolder } from "../../scripts/temp_folder.ts";
import { blocksOf, DRAWING, GAME_RESULT, PIXI, writeGame } from "../support/install.ts";
import { run } from "../support/process.ts";

Deno.test("Deno imports mod.ts by URL, with no config and no permission beyond the import", async () => {
  await using server = serve(fileURLToPath(ROOT), 0, {});
  const host = `127.0.0.1:${server.addr.port}`;
  await inTempFolder(async (cwd) => {
    await writeGame(join(cwd, "game.ts"), `http://${host}/mod.ts`);
    const args = ["run", "--check=all", "--no-prompt", `--allow-import=${host}`, "game.ts"];
    const output = await run(Deno.execPath(), args, { cwd, env: { DENO_DIR: join(cwd, "cache") } });
    assertEquals(JSON.parse(output), GAME_RESULT);
  });
});

Deno.test("Deno checks and runs every entry point by path and by URL, with the manual's config", async () => {
  await using server = serve(fileURLToPath(ROOT), 0, {});
  const host = `127.0.0.1:${server.addr.port}`, [config] = await blocksOf("install", "json");
  for (const base of ["./denizen", `http://${host}`]) {
    await inTempFolder(async (cwd) => {
      await Deno.symlink(ROOT, join(cwd, "denizen"));
      const text = config.replaceAll("./denizen", base).replace("pixi.js@8", PIXI);
      await Deno.writeTextFile(join(cwd, "deno.json"), text);
      await Deno.writeTextFile(join(cwd, "main.ts"), DRAWING);
      const flags = [
        "--check",
        "--no-prompt",
        `--allow-import=${host}`,
        `--reload=http://${host}`,
      ];
      assertEquals(
        await run(Deno.execPath(), ["run", ...flags, "main.ts"], { cwd }),
        "function\n7\n",
      );
    });
  }
});

Deno.test("deno publish would take the library and its manual, and nothing else", async () => {
  const args = ["publish", "--dry-run", "--allow-dirty"], env = { NO_COLOR: "1" };
  const output = await new Deno.Command(Deno.execPath(), { args, cwd: ROOT, env }).output();
  const report = new TextDecoder().decode(output.stderr);
  assert(output.success && !/^warning/im.test(report), report);
  assertStringIncludes(report, `${ROOT}src/registry/registry.ts`);
  assert(!report.includes(`${ROOT}tests/`) && !report.includes(`${ROOT}bench/`), report);
});

Deno.test("deno doc --lint finds every export documented", async () => {
  await run(Deno.execPath(), ["doc", "--lint", "mod.ts", "inspector.ts"]);
});
