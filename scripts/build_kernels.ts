/**
 * Writes the WebAssembly of a module's kernels as text, to read what the encoder makes of them. It
 * runs the module given, or else the four column kernels, and puts each in `dist/kernels`.
 */
import { resolve } from "node:path";
import { pathToFileURL } from "node:url";
import loadWabt from "wabt";
import { scale } from "../mod.ts";
import { ROOT } from "./deno.ts";

/** The text of each WebAssembly module with an export that is compiled while `work` runs. */
export async function modulesOf(work: () => unknown): Promise<string[]> {
  const wabt = await loadWabt(), texts: string[] = [], { Module } = WebAssembly;
  WebAssembly.Module = new Proxy(Module, {
    construct(_, [bytes]): WebAssembly.Module {
      const module = new Module(bytes), features = { simd: true, threads: true };
      if (Module.exports(module).length > 0) {
        texts.push(wabt.readWasm(bytes, features).toText({ foldExprs: true }));
      }
      return module;
    },
  });
  try {
    await work();
  } finally {
    WebAssembly.Module = Module;
  }
  return texts;
}

if (import.meta.main) {
  const [path] = Deno.args, folder = new URL("dist/kernels/", ROOT);
  const texts = await modulesOf(() =>
    path === undefined
      ? scale(new Float32Array(4096), 1)
      : import(pathToFileURL(resolve(path)).href)
  );
  await Deno.mkdir(folder, { recursive: true });
  for (const [i, text] of texts.entries()) {
    await Deno.writeTextFile(new URL(`${i + 1}.wat`, folder), text);
  }
  console.log(`Wrote ${texts.length} of them to dist/kernels`);
}
