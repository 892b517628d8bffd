export const ROOT: URL = new URL("../", import.meta.url);

/** The arguments that make Deno run the TypeScript compiler. */
export const TSC: readonly string[] = [
  "run",
  "-A",
  "--no-lock",
  "--node-modules-dir=none",
  "npm:typescript@5.9.3/tsc",
];

/** Runs this Deno in the project's root, and throws if it fails. */
export async function deno(...args: string[]): Promise<void> {
  const { success } = await new Deno.Command(Deno.execPath(), { args, cwd: ROOT }).spawn().status;
  if (!success) throw new Error(`deno ${args.join(" ")} failed`);
}

/**
 * Bundles a module into one file for browsers. Imports of `external` names stay imports, and
 * `imports` takes the place of the project's import map.
 */
export function bundle(
  entry: string,
  output: string,
  { minify = true, external = [] as string[], imports = undefined as object | undefined } = {},
): Promise<void> {
  const flags = external.map((name) => `--external=${name}`);
  if (minify) flags.push("--minify");
  if (imports) {
    flags.push(`--import-map=data:application/json;base64,${btoa(JSON.stringify({ imports }))}`);
  }
  return deno("bundle", "-q", "--platform=browser", ...flags, "-o", output, entry);
}
