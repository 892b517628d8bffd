import { assertEquals } from "@std/assert";
import { readdirSync } from "node:fs";
import { ROOT } from "../../scripts/deno.ts";

/** The names that more than one of some sources declares as a class, an interface or a type. */
function declaredTwice(sources: string[]): string[] {
  const names = sources.flatMap((source) => {
    const found = source.matchAll(/^(?:export )?(?:abstract )?(?:class|interface|type) (\w+)/gm);
    return [...new Set(Array.from(found, ([, name]) => name))];
  });
  return names.filter((name, index) => names.indexOf(name) < index);
}

Deno.test("each class, interface and type of src has a name of its own", () => {
  const sources = readdirSync(new URL("src", ROOT), { recursive: true })
    .filter((name) => String(name).endsWith(".ts"))
    .map((name) => Deno.readTextFileSync(new URL(`src/${name}`, ROOT)));
  assertEquals(declaredTwice(sources), []);
  assertEquals(declaredTwice([...sources, "interface Registry {}"]), ["Registry"]);
});
