import { createMemory, MAX_BYTES, type WasmMemory } from "./wasm_memory.ts";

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
  memory ??= createMemory(bytes, MAX_BYTES, false);
  if (memory?.grow(bytes)) return memory;
  retryAt = Date.now() + 10_000;
  return undefined;
}
