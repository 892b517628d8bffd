import { createMemory, type WasmMemory } from "./wasm_memory.ts";

let memory: WasmMemory | undefined;
/** A refusal is costly, as the engine collects garbage first, so the next try waits. */
let retryAt = 0;

/**
 * This thread's memory for data on its way through a program, with at least `bytes`. Nothing in it
 * lasts beyond one call, and no view of it reaches a user.
 */
export function scratch(bytes: number): WasmMemory | undefined {
  if (memory !== undefined && bytes <= memory.views.u8.length) return memory;
  if (Date.now() < retryAt) return undefined;
  // Replaced, not grown: once any buffer is detached, V8 checks every typed array for that.
  const larger = createMemory(Math.max(1.25 * bytes, 262144), false);
  if (larger !== undefined) return memory = larger;
  retryAt = Date.now() + 10_000;
  return undefined;
}
