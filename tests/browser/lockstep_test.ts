import { assertEquals } from "@std/assert";
import { join } from "node:path";
import { bundle } from "../../scripts/deno.ts";
import { inTempFolder } from "../../scripts/temp_folder.ts";
import { lockstep } from "../support/lockstep.ts";
import { withPage } from "./browser.ts";
import { callInFirefox } from "./firefox.ts";

const POLICIES = { simd: "script-src 'self' 'wasm-unsafe-eval'", javascript: "script-src 'self'" };

for (const [ranAs, policy] of Object.entries(POLICIES)) {
  const headers = { "content-security-policy": policy };

  Deno.test(`a minified kernel gives Deno's bits in Chromium under ${policy}`, async () => {
    await inTempFolder(async (folder) => {
      await bundle("tests/support/lockstep.ts", join(folder, "lockstep.js"));
      await Deno.writeTextFile(
        join(folder, "main.js"),
        'import { lockstep } from "./lockstep.js"; export const result = lockstep();',
      );
      // The page runs it, since what a driver evaluates may be exempt from the policy.
      await Deno.writeTextFile(
        join(folder, "index.html"),
        '<link rel="icon" href="data:,"><script type="module" src="main.js"></script>',
      );
      await withPage({ folder, path: "", headers }, async (page) => {
        const result = await page.evaluate('import("./main.js").then((main) => main.result)');
        assertEquals(result, { ...lockstep(), ranAs });
      });
    });
  });

  Deno.test(`a minified kernel gives Deno's bits in Firefox under ${policy}`, async () => {
    await inTempFolder(async (folder) => {
      await bundle("tests/support/lockstep.ts", join(folder, "lockstep.js"));
      const code = await Deno.readTextFile(join(folder, "lockstep.js"));
      assertEquals(await callInFirefox(code, "lockstep", headers), { ...lockstep(), ranAs });
    });
  });
}
