/** Follows the tutorial, the recipes and the install page. They share one pack and one install. */
import { assert, assertEquals } from "@std/assert";
import { join } from "node:path";
import type { Page } from "playwright-core";
import manifest from "../../package.json" with { type: "json" };
import { ISOLATION } from "../../scripts/serve.ts";
import { inTempFolder } from "../../scripts/temp_folder.ts";
import { pixelsOf, withPage } from "../browser/browser.ts";
import { blocksOf, copyProject, DRAWING, installAndPlay, PIXI } from "../support/install.ts";
import { run } from "../support/process.ts";

/** As `pixelsOf` gives them. */
const PLAYER = 0xffffcc44, COIN = 0xff33ccff;

/** Runs a page's commands, with a fixed template and Pixi, and then writes its files, or the first `count`. */
async function follow(page: string, cwd: string, game: string, count = Infinity) {
  const script = (await blocksOf(page, "sh")).join("")
    .replace("vite@latest", "vite@9.4.1").replace("pixi.js@8", PIXI);
  await run("sh", ["-ec", script], { cwd, env: { npm_config_audit: "false" } });
  for (const code of (await blocksOf(page, "tsx?")).slice(0, count)) await write(game, code);
}

/** Writes a block of code to the file that its first line names. */
async function write(game: string, code: string) {
  const [, file, atEnd] = code.match(/^\/\/ ([\w./]+)(, at the end)?\n/)!;
  await Deno.writeTextFile(join(game, file), code, { append: atEnd !== undefined });
}

/** Whether a game's built scripts hold the code that makes kernels. */
function hasKernels(game: string): boolean {
  const assets = join(game, "dist/assets");
  return [...Deno.readDirSync(assets)]
    .some(({ name }) => Deno.readTextFileSync(join(assets, name)).includes("make a kernel"));
}

async function edit(file: string, from: string, to: string) {
  const text = await Deno.readTextFile(file);
  assert(text.includes(from), `${file} has no ${from}`);
  await Deno.writeTextFile(file, text.replace(from, to));
}

async function playTutorial(page: Page) {
  // The page's clock moves only when told, so the game is the same on any machine.
  await page.clock.install({ time: 0 });
  await page.clock.pauseAt(3_600_000);
  const open = async () => {
    await page.reload();
    await page.waitForSelector("canvas");
  };
  const scoreAfter = async (ms: number) => {
    await page.clock.runFor(ms);
    return Number((await page.textContent("p"))!.match(/\d+/)![0]);
  };
  await open();
  assertEquals(await scoreAfter(100), 0);
  const start = await pixelsOf(page);
  assert(start.includes(PLAYER) && start.includes(COIN));
  await page.keyboard.down("ArrowRight");
  const score = await scoreAfter(1500);
  assert(score > 0);
  await page.keyboard.up("ArrowRight");
  await page.keyboard.press("s");
  const saved = await pixelsOf(page);
  assert(saved.indexOf(PLAYER) > start.indexOf(PLAYER));

  await open();
  assertEquals(await scoreAfter(100), 0);
  await page.keyboard.press("l");
  assertEquals(await scoreAfter(34), score);
  assertEquals((await pixelsOf(page)).indexOf(PLAYER), saved.indexOf(PLAYER));
}

/** Runs `npm run dev`'s server on a free port, for as long as `use` takes. */
async function withDevServer(cwd: string, use: (url: string) => Promise<void>) {
  const code = `const server = await (await import("vite")).createServer({
    logLevel: "error", server: { host: "127.0.0.1", port: 0 } });
  console.log((await server.listen()).resolvedUrls.local[0]);`;
  const args = ["--input-type=module", "--eval", code];
  await using server = new Deno.Command("node", { args, cwd, stdout: "piped" }).spawn();
  const reader = server.stdout.getReader();
  try {
    await use(new TextDecoder().decode((await reader.read()).value).trim());
  } finally {
    await reader.cancel();
  }
}

async function editWhilePlaying(page: Page, game: string) {
  const inWorld = (code: string) =>
    page.evaluate(`import("/src/world.ts").then((w) => { ${code} })`);
  await page.waitForFunction('document.title === "Crops are 3 high"');
  await inWorld("w.world.query(w.Coin).despawnAll(); w.game.score = 500; globalThis.stayed = true");
  await page.waitForSelector('h2:text-is("500 caught, 0 left")');

  const updated = page.waitForEvent("console", (line) => line.text().includes("hot updated"));
  await edit(join(game, "src/rules.ts"), "score += 1", "score += 20");
  await updated;
  await inWorld("w.world.spawn(w.Coin, w.Position.with({ x: 40, y: 200 }))");
  await page.waitForSelector('h2:text-is("520 caught, 0 left")');
  assertEquals(await page.evaluate("globalThis.stayed"), true);

  const reloaded = page.waitForEvent("load");
  await edit(join(game, "src/world.ts"), 'score: "u32"', 'score: "u32", lives: "u8"');
  await reloaded;
  await page.waitForSelector('h2:text-is("520 caught, 0 left")');
  await page.reload();
  await page.waitForSelector("h2");
  assert(parseInt((await page.textContent("h2"))!) !== 520);
}

Deno.test("the packed library", async (t) => {
  await inTempFolder(async (folder) => {
    const game = join(folder, "game"), dist = join(folder, "denizen/dist");
    const tarball = join(folder, `denizen-denizen-${manifest.version}.tgz`);
    const build = () => run("npm", ["run", "build"], { cwd: game });
    await copyProject(join(folder, "denizen"));
    const tutorial = await blocksOf("tutorial", "ts");
    await follow("tutorial", folder, game, tutorial.length - 1);

    await t.step(
      "installs in Node, which runs it and checks its types",
      () => installAndPlay(join(folder, "node"), tarball),
    );

    await t.step("installs beside a Pixi that it cannot draw with", async () => {
      const cwd = join(folder, "old");
      await Deno.mkdir(join(cwd, "pixi"), { recursive: true });
      await Deno.writeTextFile(join(cwd, "package.json"), "{}");
      await Deno.writeTextFile(
        join(cwd, "pixi/package.json"),
        '{"name":"pixi.js","version":"7.0.0"}',
      );
      await run("npm", ["install", "--dry-run", "--no-audit", "./pixi", tarball], { cwd });
    });

    await t.step("keeps each entry point out of the others, and Pixi out of all", async () => {
      const marks = ["class Registry|Registry = class", "EntityLayer", "mountInspector", "PixiJS"];
      for (const [i, stem] of ["denizen", "denizen.pixi", "denizen.inspector"].entries()) {
        const code = await Deno.readTextFile(join(dist, `${stem}.js`));
        assertEquals(marks.filter((mark) => new RegExp(mark).test(code)), [marks[i]]);
        const imports = new Set(code.match(/(?<=^import .*")[^"]+(?=";$)/gm));
        assertEquals([...imports], stem === "denizen.pixi" ? ["pixi.js"] : []);
      }
    });

    await t.step("runs on a page with the manual's import map", async () => {
      const [map] = await blocksOf("install", "html");
      await Deno.symlink(join(game, "node_modules"), join(folder, "node_modules"));
      await Deno.writeTextFile(join(folder, "drawing.js"), DRAWING);
      await Deno.writeTextFile(join(folder, "index.html"), `<link rel="icon" href="data:,">${map}`);
      await withPage({ folder, path: "" }, async (page) => {
        assertEquals(await page.evaluate('import("./drawing.js").then(({ x }) => x)'), 7);
        await page.getByText("Position").first().waitFor({ state: "attached" });
      });
    });

    await t.step("makes the tutorial's game, which moves, collides and saves", async () => {
      await build();
      assertEquals(hasKernels(game), false);
      await withPage({ folder: join(game, "dist"), path: "" }, playTutorial);
    });

    await t.step("plays the same once the tutorial's last step has added a kernel", async () => {
      await write(game, tutorial.at(-1)!);
      await build();
      assertEquals(hasKernels(game), true);
      await withPage({ folder: join(game, "dist"), path: "" }, playTutorial);
    });

    await t.step("builds the recipes for React and a worker", async () => {
      await edit(join(game, "tsconfig.json"), '"target"', '"jsx": "react-jsx", "target"');
      await follow("recipes", game, game);
      await build();
      await withPage({ folder: join(game, "dist"), path: "", headers: ISOLATION }, async (page) => {
        await page.waitForFunction('document.title === "Crops are 3 high"');
        await page.keyboard.down("ArrowRight");
        await page.waitForSelector('h2:text-matches("^[1-9]")');
        const [caught, left] = (await page.textContent("h2"))!.match(/\d+/g)!.map(Number);
        assertEquals(caught + left, 60);
      });
    });

    await t.step("serves the recipes, and keeps the world through edits", async () => {
      await withDevServer(game, (url) =>
        withPage({ folder, path: "" }, async (page) => {
          await page.goto(url);
          await editWhilePlaying(page, game);
        }));
    });
  });
});
