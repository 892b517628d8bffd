import { assertEquals, assertStringIncludes } from "@std/assert";
import { join } from "node:path";
import { launch } from "../../scripts/chromium.ts";
import { bundle } from "../../scripts/deno.ts";
import { ISOLATION, serve } from "../../scripts/serve.ts";
import { inTempFolder } from "../../scripts/temp_folder.ts";
import { threadedGame } from "../support/threaded_game.ts";
import { callInFirefox } from "./firefox.ts";

type Result = Awaited<ReturnType<typeof threadedGame>>;

const POLICY = { "content-security-policy": "script-src 'self' 'wasm-unsafe-eval'" };
/** The headers of a page, and part of the reason why it has one thread. */
const PAGES: [string, Record<string, string>, string?][] = [
  ["an isolated page", ISOLATION],
  ["a page that is not isolated", {}, "cross-origin isolated"],
  ["a page whose policy refuses the worker", { ...ISOLATION, ...POLICY }, "worker"],
];
const { hash } = await threadedGame(1);

/** The page runs it, since what a driver evaluates may be exempt from the policy. */
async function inChromium(folder: string, headers: Record<string, string>): Promise<unknown> {
  await Deno.writeTextFile(
    join(folder, "main.js"),
    'import { onThreeThreads } from "./game.js"; export const result = onThreeThreads();',
  );
  await Deno.writeTextFile(
    join(folder, "index.html"),
    '<script type="module" src="main.js"></script>',
  );
  await using server = serve(folder, 0, headers);
  await using browser = await launch();
  const page = await browser.newPage();
  await page.goto(`http://127.0.0.1:${server.addr.port}/`);
  return await page.evaluate('import("./main.js").then((main) => main.result)');
}

async function inFirefox(folder: string, headers: Record<string, string>): Promise<unknown> {
  return await callInFirefox(
    await Deno.readTextFile(join(folder, "game.js")),
    "onThreeThreads",
    headers,
  );
}

for (const [browser, play] of [["Chromium", inChromium], ["Firefox", inFirefox]] as const) {
  for (const [name, headers, reason] of PAGES) {
    Deno.test(`a game that starts threads gives Deno's bits in ${browser}, on ${name}`, async () => {
      await inTempFolder(async (folder) => {
        await bundle("tests/support/threaded_game.ts", join(folder, "game.js"));
        const result = await play(folder, headers) as Result;
        assertEquals(
          [result.hash, result.size],
          [hash, reason === undefined ? 3 : 1],
          result.reason,
        );
        assertStringIncludes(result.reason ?? "none", reason ?? "none");
      });
    });
  }
}
