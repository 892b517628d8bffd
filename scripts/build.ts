/** Builds each entry point as one ES module, plain and minified, with type declarations beside it. */
import { join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { bundle, deno, ROOT, TSC } from "./deno.ts";

const EXTRAS = ["pixi", "inspector"];

/** Builds the main entry point, as `denizen.js`. */
export async function buildLibrary(folder: string): Promise<void> {
  await writeModule("mod", join(folder, "denizen"));
  // With `webworker` as its only host library, this also fails if the source uses the DOM or Deno.
  await declare(folder, "mod.ts", "--lib", "esnext,webworker");
}

/** Builds the other entry points, as `denizen.pixi.js` and so on. */
async function buildExtras(folder: string): Promise<void> {
  for (const name of EXTRAS) await writeModule(name, join(folder, `denizen.${name}`));
  // A build does not install Pixi, so it is `deno check` that checks these.
  await declare(folder, ...EXTRAS.map((name) => `${name}.ts`), "--lib", "esnext,dom", "--noCheck");
}

async function writeModule(name: string, stem: string): Promise<void> {
  const external = ["pixi.js"];
  await bundle(`${name}.ts`, `${stem}.js`, { minify: false, external });
  await bundle(`${name}.ts`, `${stem}.min.js`, { external });
  await Deno.writeTextFile(
    `${stem}.d.ts`,
    `/// <reference lib="es2022" />
/// <reference lib="esnext.disposable" />
export * from "./types/${name}.js";
`,
  );
}

/** `deno bundle --declaration` joins the files but keeps their imports, which then do not resolve. */
function declare(folder: string, ...args: string[]): Promise<void> {
  const flags = "--declaration --emitDeclarationOnly --stripInternal --strict --target es2022 " +
    "--module preserve --allowImportingTsExtensions";
  return deno(...TSC, ...args, ...flags.split(" "), "--outDir", join(folder, "types"));
}

if (import.meta.main) {
  const folder = resolve(Deno.args[0] ?? fileURLToPath(new URL("dist", ROOT)));
  await buildExtras(folder);
  await buildLibrary(folder);
  console.log(`The library is ${join(folder, "denizen.js")}`);
}
