// Lays out an earlier commit's library, with today's workloads beside it:
//
//   dist/against/<hash>/
//     src/, library.ts     the commit's src/ and mod.ts
//     mod.ts               library.ts, and a stand-in for each of today's exports that it lacks
//     bench/, scripts/     today's, whose imports of mod.ts now reach the commit
//     examples/            the commit's own, from own/, and today's where it had none

import { ROOT } from "../../scripts/deno.ts";

const COPIED = ["bench/", "examples/", "scripts/"];
/** It finds files by their path from the project's root, so a copy has to defer to today's. */
const MAP_READER = "bench/inputs/moving_ai.ts";

/** The full hash of a commit, or an error if git knows none by that name. */
export async function hashOf(commit: string): Promise<string> {
  const { success, stdout } = await new Deno.Command("git", {
    args: ["rev-parse", "--verify", "--quiet", "--end-of-options", `${commit}^{commit}`],
    cwd: ROOT,
  }).output();
  if (!success) {
    throw new Error(`Cannot race AGAINST: expected a commit of this repository, got "${commit}"`);
  }
  return new TextDecoder().decode(stdout).trim();
}

/** The folder of a commit. Its library is exported once, and the workloads are kept up to date. */
export async function checkOut(commit: string): Promise<URL> {
  const hash = await hashOf(commit);
  const folder = new URL(`dist/against/${hash}/`, ROOT);
  const library = new URL("library.ts", folder);
  if (await textOf(library) === undefined) await exportLibrary(hash, folder);
  await write(new URL("mod.ts", folder), await entryPoint(library));
  for (const directory of COPIED) await copyModules(directory, folder);
  return folder;
}

async function exportLibrary(hash: string, folder: URL): Promise<void> {
  const archive = `dist/against/${hash}/library.tar`;
  await Deno.mkdir(folder, { recursive: true });
  await run("git", ["archive", "--output", archive, hash, "mod.ts", "src", "examples"], ROOT);
  await run("tar", ["-xf", "library.tar"], folder);
  await Deno.mkdir(new URL("own/", folder), { recursive: true });
  await Deno.rename(new URL("examples", folder), new URL("own/examples", folder));
  await Deno.remove(new URL(archive, ROOT));
  // Last, since this file marks the export as whole.
  await Deno.rename(new URL("mod.ts", folder), new URL("library.ts", folder));
}

/** One name that cannot be imported would stop a whole suite from loading. */
async function entryPoint(library: URL): Promise<string> {
  const today = await import(new URL("mod.ts", ROOT).href);
  const earlier = await import(library.href);
  const missing = Object.keys(today).filter((name) => !(name in earlier));
  return [
    'import { missingExport } from "./bench/earlier/missing_export.ts";',
    'export * from "./library.ts";',
    ...missing.map((name) => `export const ${name} = missingExport("${name}");`),
  ].join("\n");
}

async function copyModules(directory: string, folder: URL): Promise<void> {
  await Deno.mkdir(new URL(directory, folder), { recursive: true });
  for await (const { name, isDirectory } of Deno.readDir(new URL(directory, ROOT))) {
    const path = directory + name;
    const source = new URL(path, ROOT);
    const copy = new URL(path, folder);
    if (isDirectory) await copyModules(`${path}/`, folder);
    else if (path === MAP_READER) await write(copy, `export * from "${source.href}";`);
    else if (name.endsWith(".ts")) {
      const own = await textOf(new URL(`own/${path}`, folder));
      await write(copy, own ?? await Deno.readTextFile(source));
    }
  }
}

/** Leaves a file alone if it is right, since another run may be reading it. */
async function write(file: URL, text: string): Promise<void> {
  if (await textOf(file) !== text) await Deno.writeTextFile(file, text);
}

async function textOf(file: URL): Promise<string | undefined> {
  try {
    return await Deno.readTextFile(file);
  } catch (error) {
    if (error instanceof Deno.errors.NotFound) return undefined;
    throw error;
  }
}

async function run(program: string, args: string[], cwd: URL): Promise<void> {
  const { success, stderr } = await new Deno.Command(program, { args, cwd }).output();
  if (success) return;
  throw new Error(`${program} ${args.join(" ")} failed: ${new TextDecoder().decode(stderr)}`);
}
