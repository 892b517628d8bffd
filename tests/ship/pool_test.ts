import { assertEquals } from "@std/assert";
import { join } from "node:path";
import { buildLibrary } from "../../scripts/build.ts";
import { bundle } from "../../scripts/deno.ts";
import { ISOLATION } from "../../scripts/serve.ts";
import { inTempFolder } from "../../scripts/temp_folder.ts";
import { withPage } from "../browser/browser.ts";
import { run } from "../support/process.ts";
import { threadedGame } from "../support/threaded_game.ts";

const PASSES = `import { component, servePasses } from "./denizen.js";
export const Heat = component("Heat", { degrees: "f32" });
class Meltdown extends Error { name = "Meltdown"; core = 4; }
servePasses({
  warm(table, by) {
    const { degrees } = table.get(Heat);
    for (let i = 0; i < table.length; i++) degrees[i] += by;
  },
  melt() { throw new Meltdown("too hot"); },
  quit() { globalThis.process ? process.exit(0) : close(); },
});`;

const GAME = `import { Registry, WorkerPool } from "./denizen.js";
import { Heat } from "./passes.js";
export async function play(module) {
  const world = new Registry({ shared: true }), query = world.query(Heat);
  const pool = new WorkerPool(module, { size: 2 });
  world.spawnMany(5000, Heat);
  for (const by of [1, 2]) await pool.run(query, "warm", by);
  const { name, message, core } = await pool.run(query, "melt").catch((error) => error);
  const closed = await pool.run(query, "quit").catch((error) => error.message.slice(-13));
  pool.dispose();
  const warm = [...query].filter((entity) => world.get(entity, Heat).degrees === 3).length;
  return { warm, name, message, core, closed, unlocked: world.despawn(query.first()) };
}`;

const START = '() => new Worker(new URL("./passes.js", import.meta.url), { type: "module" })';
const RESULT = {
  warm: 5000,
  name: "Meltdown",
  message: "too hot",
  core: 4,
  closed: "closed itself",
  unlocked: true,
};

const THREADS = 'import { onThreeThreads } from "./threaded.js";';
const ON_THREE = { hash: (await threadedGame(1)).hash, size: 3 };

/** Sets a game up in a folder, with a tool from npm. */
async function install(cwd: string, tool: string, main: string) {
  const files = {
    "package.json": '{ "type": "module" }',
    "index.html": '<link rel="icon" href="data:,"><script type="module" src="./main.js"></script>',
    "passes.js": PASSES,
    "game.js": GAME,
    "main.js": `import { play } from "./game.js";\n${main}`,
  };
  for (const [name, text] of Object.entries(files)) await Deno.writeTextFile(join(cwd, name), text);
  await Promise.all([
    buildLibrary(cwd),
    bundle("tests/support/threaded_game.ts", join(cwd, "threaded.js")),
    run("npm", ["install", "--no-audit", tool], { cwd }),
  ]);
}

Deno.test("the pool works under Bun, from a URL and from a function, and so do threads", async () => {
  await inTempFolder(async (cwd) => {
    const plays = `[await play(new URL("./passes.js", import.meta.url)), await play(${START})]`;
    await install(
      cwd,
      "bun@1.4.5",
      `${THREADS} console.log(JSON.stringify([...${plays}, await onThreeThreads()]));`,
    );
    const signal = AbortSignal.timeout(60_000);
    const printed = await run(join(cwd, "node_modules/.bin/bun"), ["main.js"], { cwd, signal });
    assertEquals(JSON.parse(printed), [RESULT, RESULT, ON_THREE]);
  });
});

Deno.test("the pool and threads work in a production build by Vite", async () => {
  await inTempFolder(async (cwd) => {
    await install(
      cwd,
      "vite@8.4.4",
      `${THREADS} globalThis.result = play(${START}); globalThis.onThreeThreads = onThreeThreads;`,
    );
    await run(join(cwd, "node_modules/.bin/vite"), ["build"], { cwd });
    await withPage({ folder: join(cwd, "dist"), path: "", headers: ISOLATION }, async (page) => {
      assertEquals(await page.evaluate("globalThis.result"), RESULT);
      assertEquals(
        await page.evaluate("onThreeThreads().then(({ hash, size }) => ({ hash, size }))"),
        ON_THREE,
      );
    });
  });
});

Deno.test("threads work in Node, which exits once they are disposed", async () => {
  await inTempFolder(async (cwd) => {
    await bundle("tests/support/threaded_game.ts", join(cwd, "threaded.js"));
    await Deno.writeTextFile(join(cwd, "package.json"), '{ "type": "module" }');
    const code = `${THREADS} console.log(JSON.stringify(await onThreeThreads()));`;
    const printed = await run("node", ["--input-type=module", "-e", code], {
      cwd,
      signal: AbortSignal.timeout(60_000),
    });
    assertEquals(JSON.parse(printed), ON_THREE);
  });
});
