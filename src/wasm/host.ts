/** The smallest module that needs SIMD: one function type, which takes a vector. */
const PROBE = [0, 0x61, 0x73, 0x6d, 1, 0, 0, 0, 1, 5, 1, 0x60, 1, 0x7b, 0];

/** Unknown until something asks. A refusal is kept, so that a page's policy is tripped only once. */
let compiles: boolean | undefined;

/** Whether WebAssembly may be of use. It asks nothing of the host's policy. */
export function mayUseWasm(): boolean {
  return typeof WebAssembly !== "undefined" && compiles !== false;
}

/** Whether the host compiles WebAssembly with SIMD. */
export function allowsSimd(): boolean {
  if (!mayUseWasm()) return false;
  try {
    compiles ??= new WebAssembly.Module(new Uint8Array(PROBE)) !== undefined;
  } catch {
    compiles = false;
  }
  return compiles;
}
