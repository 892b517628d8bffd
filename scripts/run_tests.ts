/**
 * Runs `deno test` with the arguments given. Without a path, it runs all that need only Deno.
 * Where JSR is out of reach, or DENIZEN_STAND_INS is set, `@std` is mapped to `tests/stand_ins`.
 */
import config from "../deno.json" with { type: "json" };
import { ROOT } from "./deno.ts";

const STAND_INS = {
  "@std/assert": "./tests/stand_ins/assert.ts",
  "@std/testing/mock": "./tests/stand_ins/mock.ts",
  "@std/testing/types": "./tests/stand_ins/types.ts",
};

async function canLoadStd(): Promise<boolean> {
  const { success } = await new Deno.Command(Deno.execPath(), {
    args: ["cache", ...Object.keys(STAND_INS)],
    cwd: ROOT,
    signal: AbortSignal.timeout(20_000),
  }).output();
  return success;
}

/** The project's imports with the stand-ins in place, as a URL that needs no file. */
function standInMap(): string {
  const own = Object.entries(config.exports)
    .map(([path, file]) => [config.name + path.slice(1), file]);
  const imports = [...Object.entries({ ...config.imports, ...STAND_INS }), ...own]
    .flatMap(([name, target]) =>
      target.startsWith("npm:")
        ? [[name, target], [`${name}/`, `npm:/${target.slice(4)}/`]]
        : [[name, new URL(target, ROOT).href]]
    );
  return `data:application/json;base64,${
    btoa(JSON.stringify({ imports: Object.fromEntries(imports) }))
  }`;
}

const args = ["test", "-A", "--v8-flags=--expose-gc"];
if (!Deno.args.some((arg) => /^(\.\/)?(tests|src|docs|README)/.test(arg))) {
  args.push("--doc", "--ignore=tests/browser,tests/ship,dist");
}
if (Deno.env.get("DENIZEN_STAND_INS")) {
  console.log("DENIZEN_STAND_INS is set: testing with the stand-ins for @std.");
  args.push("--import-map", standInMap());
} else if (!await canLoadStd()) {
  console.log("JSR cannot be reached: testing with the stand-ins for @std.");
  args.push("--import-map", standInMap());
}
const run = new Deno.Command(Deno.execPath(), { args: [...args, ...Deno.args], cwd: ROOT }).spawn();
Deno.exit((await run.status).code);
