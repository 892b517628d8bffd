import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { bundle, ROOT } from "./deno.ts";
import { inTempFolder } from "./temp_folder.ts";

const REGISTRY = "Registry, component";
const PLAIN_GAME = `${REGISTRY}, EntityGrid, Schedule, snapshot, restore`;

/** The imports whose sizes are published and tested. */
export const BUNDLES = {
  registry: `{ ${REGISTRY} }`,
  plainGame: `{ ${PLAIN_GAME} }`,
  withKernels: `{ ${PLAIN_GAME}, kernel }`,
  withSearches: `{ ${PLAIN_GAME}, kernel, vec, when, gridOf, gridKernel }`,
  all: "*",
} as const;

/** The code that a bundler keeps for a program that imports `names` from the module `library`. */
export function bundleImporting(
  names: string,
  library: string,
  options: { minify: boolean },
): Promise<string> {
  return inTempFolder(async (folder) => {
    const entry = join(folder, "entry.ts"), output = join(folder, "bundle.js");
    await Deno.writeTextFile(entry, `export ${names} from ${JSON.stringify(library)};`);
    await bundle(entry, output, options);
    return await Deno.readTextFile(output);
  });
}

/** The bytes that importing `names` adds to a page, minified and gzipped. */
export async function gzippedSize(names: string): Promise<number> {
  const code = await bundleImporting(names, new URL("mod.ts", ROOT).href, { minify: true });
  return gzipSync(code, { level: 9 }).length;
}
