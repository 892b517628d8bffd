/** Assembles `src/wasm/kernels.wat` into `src/simd/kernel_bytes.ts`. */
import loadWabt from "wabt";

const SOURCE = new URL("../src/wasm/kernels.wat", import.meta.url);
export const OUTPUT: URL = new URL("../src/wasm/kernel_bytes.ts", import.meta.url);

async function assemble(source: string): Promise<string> {
  const features = { simd: true, threads: true };
  const module = (await loadWabt()).parseWat("kernels.wat", source, features);
  const { buffer } = module.toBinary({});
  await WebAssembly.compile(new Uint8Array(buffer));
  const base64 = btoa(String.fromCharCode(...buffer));
  return base64.match(/.{1,92}/g)!.map((line) => `  "${line}"`).join(" +\n");
}

/** The text that `kernel_bytes.ts` must have for the present source. */
export async function generateKernelBytes(): Promise<string> {
  const source = await Deno.readTextFile(SOURCE);
  const shared = source.replace("(memory 0 65536)", "(memory 0 65536 shared)");
  return `// Generated from kernels.wat by \`deno task build:kernels\`. Do not edit.
// deno-fmt-ignore-file

/** The kernels over an ordinary memory, in base64. */
export const KERNELS: string =
${await assemble(source)};

/** The same over a shared memory, which is a different import type. */
export const SHARED_KERNELS: string =
${await assemble(shared)};
`;
}

if (import.meta.main) await Deno.writeTextFile(OUTPUT, await generateKernelBytes());
