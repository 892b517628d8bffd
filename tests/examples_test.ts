import { assertStringIncludes } from "@std/assert";
import { run } from "./support/process.ts";

function runExample(name: string, ...flags: string[]): Promise<string> {
  return run(Deno.execPath(), ["run", "--no-prompt", ...flags, `examples/terminal/${name}.ts`]);
}

Deno.test("the skirmish example runs with no permission", async () => {
  const output = await runExample("skirmish");
  assertStringIncludes(output, "Turn 0: 24 stand. The scout's handle is alive: true");
  assertStringIncludes(output, "Turn 24: 8 stand. The scout's handle is alive: false");
});

Deno.test("the rollback example ends with equal bytes", async () => {
  const output = await runExample("rollback");
  assertStringIncludes(output, "rolls back");
  assertStringIncludes(output, "The peers' snapshots are equal");
});

Deno.test("the orbits example gets equal results from workers, and exits", async () => {
  assertStringIncludes(await runExample("orbits", "-R"), "The results are equal: true");
});
