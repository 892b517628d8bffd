import { assertEquals } from "@std/assert";
import { join } from "node:path";
import { bundle } from "../../scripts/deno.ts";
import { inTempFolder } from "../../scripts/temp_folder.ts";
import { lockstep } from "../support/lockstep.ts";
import { run } from "../support/process.ts";

Deno.test("a minified kernel gives the same bits in Deno and Node, by SIMD and the twin", async () => {
  const expected = lockstep();
  await inTempFolder(async (cwd) => {
    await bundle("tests/support/lockstep.ts", join(cwd, "lockstep.mjs"));
    for (
      const [ranAs, prelude] of [["simd", ""], ["javascript", "delete globalThis.WebAssembly"]]
    ) {
      await Deno.writeTextFile(
        join(cwd, "main.mjs"),
        `import { lockstep } from "./lockstep.mjs"; ${prelude}; console.log(JSON.stringify(lockstep()));`,
      );
      for (const [program, ...args] of [[Deno.execPath(), "run"], ["node"]]) {
        const output = await run(program, [...args, "main.mjs"], { cwd });
        assertEquals(JSON.parse(output), { ...expected, ranAs });
      }
    }
  });
});
