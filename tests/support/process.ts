import { assert } from "@std/assert";
import { ROOT } from "../../scripts/deno.ts";

export const MOD = new URL("mod.ts", ROOT).href;

/** Runs a program to its end, fails unless it succeeds, and returns what it printed. */
export async function run(
  program: string,
  args: string[],
  options: Deno.CommandOptions = {},
): Promise<string> {
  const env = { NO_COLOR: "1", ...options.env };
  const output = await new Deno.Command(program, { args, cwd: ROOT, ...options, env }).output();
  const [stdout, stderr] = [output.stdout, output.stderr].map((b) => new TextDecoder().decode(b));
  assert(output.success, `${program} ${args[0]} failed:\n${stdout}${stderr}`);
  return stdout;
}

/** Calls `fn` with the library in a new process, after `prelude`, and returns its result. */
export async function inNewProcess<T>(
  fn: (library: typeof import("../../mod.ts")) => T,
  { prelude = "", v8 = [] as string[] } = {},
): Promise<Awaited<T>> {
  const code = `${prelude};console.log(JSON.stringify(await (${fn})(await import("${MOD}"))))`;
  return JSON.parse(
    await run(Deno.execPath(), ["eval", `--v8-flags=${["--expose-gc", ...v8]}`, code]),
  );
}

/** Collects garbage, after a turn of the event loop in which weak references let go. */
export async function collectGarbage(): Promise<void> {
  await new Promise((resolve) => setTimeout(resolve, 0));
  (globalThis as unknown as { gc(): void }).gc();
}
