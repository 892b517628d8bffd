import { ROOT } from "../../scripts/deno.ts";

/** Runs a script of this folder in a new process, and gives the JSON that it prints. */
export async function inProcess<T>(script: string, ...rest: string[]): Promise<T> {
  const args = ["run", "-A", "--v8-flags=--expose-gc", `bench/report/${script}`, ...rest];
  const { success, stdout } = await new Deno.Command(Deno.execPath(), {
    args,
    cwd: ROOT,
    stderr: "inherit",
  }).output();
  if (!success) throw new Error(`${script} ${rest.join(" ")} failed`);
  return JSON.parse(new TextDecoder().decode(stdout));
}
