export const ROOT: URL = new URL("../", import.meta.url);

/** Runs this Deno in the project's root, and throws if it fails. */
export async function deno(...args: string[]): Promise<void> {
  const { success } = await new Deno.Command(Deno.execPath(), { args, cwd: ROOT }).spawn().status;
  if (!success) throw new Error(`deno ${args.join(" ")} failed`);
}

/** Bundles a module of the project into one minified file for browsers. */
export function bundle(entry: string, output: string): Promise<void> {
  return deno("bundle", "-q", "--platform=browser", "--minify", "-o", output, entry);
}
