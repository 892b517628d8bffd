/** Builds the browser examples into a folder that any static host can serve. */
import { join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { deno, ROOT } from "./deno.ts";

const SCRIPTS = ["swarm/main"];
const FILES = ["index.html", "page/style.css", "swarm/index.html"];

export const SITE: string = fileURLToPath(new URL("dist/site", ROOT));

export async function buildSite(folder: string): Promise<void> {
  for (const script of SCRIPTS) {
    const output = join(folder, `${script}.js`);
    await deno(
      "bundle",
      "-q",
      "--platform=browser",
      "--minify",
      "-o",
      output,
      `examples/${script}.ts`,
    );
  }
  for (const file of FILES) {
    await Deno.mkdir(join(folder, file, ".."), { recursive: true });
    await Deno.copyFile(new URL(`examples/${file}`, ROOT), join(folder, file));
  }
}

if (import.meta.main) {
  const folder = resolve(Deno.args[0] ?? SITE);
  await buildSite(folder);
  console.log(`The examples are in ${folder}`);
}
