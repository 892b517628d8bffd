/** Builds the library as one ES module, plain and minified, with type declarations beside it. */
import { join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { bundle, deno, ROOT, TSC } from "./deno.ts";

const DECLARATIONS = `/// <reference lib="es2022" />
/// <reference lib="esnext.disposable" />
export * from "./types/mod.js";
`;

export async function buildLibrary(folder: string): Promise<void> {
  await bundle("mod.ts", join(folder, "denizen.js"), { minify: false });
  await bundle("mod.ts", join(folder, "denizen.min.js"));
  // `deno bundle --declaration` joins the files but keeps their imports, which then do not resolve.
  // With `webworker` as its only host library, this also fails if the source uses the DOM or Deno.
  const flags = "--declaration --emitDeclarationOnly --stripInternal --strict --target es2022 " +
    "--module preserve --allowImportingTsExtensions --lib esnext,webworker";
  await deno(...TSC, "mod.ts", ...flags.split(" "), "--outDir", join(folder, "types"));
  await Deno.writeTextFile(join(folder, "denizen.d.ts"), DECLARATIONS);
}

if (import.meta.main) {
  const folder = resolve(Deno.args[0] ?? fileURLToPath(new URL("dist", ROOT)));
  await buildLibrary(folder);
  console.log(`The library is ${join(folder, "denizen.js")}`);
}
