import { assertEquals } from "@std/assert";
import { join } from "node:path";
import { bundle } from "../../scripts/deno.ts";
import { inTempFolder } from "../../scripts/temp_folder.ts";
import { lockstep } from "../support/lockstep.ts";
import { run } from "../support/process.ts";

/** Each path, and the code that makes a host take it. */
const PRELUDES = [["simd", ""], ["javascript", "delete globalThis.WebAssembly"]];

Deno.test("a minified kernel gives the same bits in Deno and Node, by SIMD and the twin", async () => {
  const expected = lockstep();
  await inTempFolder(async (cwd) => {
    await bundle("tests/support/lockstep.ts", join(cwd, "lockstep.mjs"));
    for (const [ranAs, prelude] of PRELUDES) {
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

Deno.test("Safari's engine gives the same bits, by SIMD and the twin", async () => {
  const expected = lockstep();
  const jsc = Deno.env.get("JSC") || "jsc";
  await inTempFolder(async (cwd) => {
    await bundle("tests/support/lockstep.ts", join(cwd, "lockstep.mjs"));
    for (const [ranAs, prelude] of PRELUDES) {
      await Deno.writeTextFile(
        join(cwd, "main.mjs"),
        `import { lockstep } from "./lockstep.mjs"; ${prelude}; print(JSON.stringify(lockstep()));`,
      );
      const output = await run(jsc, ["-m", "main.mjs"], { cwd }).catch(explainMissingJsc);
      assertEquals(JSON.parse(output), { ...expected, ranAs });
    }
  });
});

function explainMissingJsc(cause: unknown): never {
  if (!(cause instanceof Deno.errors.NotFound)) throw cause;
  throw new Error("jsc was not found: install it, or set JSC to its executable", { cause });
}
