import { assert, assertEquals } from "@std/assert";
import { fileURLToPath } from "node:url";
import config from "../../deno.json" with { type: "json" };
import { ROOT } from "../../scripts/deno.ts";
import { run } from "../support/process.ts";
import type { Any } from "../support/refusals.ts";

const entries = Object.values(config.exports).map((file) => fileURLToPath(new URL(file, ROOT)));

Deno.test("the reference has an example for each function and class", async () => {
  const { nodes } = JSON.parse(await run(Deno.execPath(), ["doc", "--json", ...entries]));
  const symbols: Any[] = Object.values<Any>(nodes).flatMap((node) => node.symbols)
    .filter(({ declarations }) => ["function", "class"].includes(declarations[0].kind));
  const bare = symbols.filter(({ declarations }) =>
    !declarations.some(({ jsDoc }: Any) => jsDoc?.tags?.some(({ kind }: Any) => kind === "example"))
  );
  assertEquals([bare.map(({ name }) => name), symbols.length > 40], [[], true]);
});

Deno.test("the reference shows no internal member", async () => {
  const text = await run(Deno.execPath(), ["doc", ...entries]);
  assert(text.includes("inRadius"));
  assertEquals(text.match(/.*(@internal|@ignore|protected\b).*/g), null);
});
