import { KERNELS, SHARED_KERNELS } from "./kernel_bytes.ts";

/** The exports of `kernels.wat`, bound to one table's memory. */
export interface SimdKernels {
  addScaled(at: number, bytes: number, from: number, factor: number): void;
  scale(at: number, bytes: number, factor: number): void;
  offset(at: number, bytes: number, amount: number): void;
  clamp(at: number, bytes: number, min: number, max: number): void;
}

const PAGE_BYTES = 65536;
/** Chromium refuses the 125th live memory, and a game's other libraries need some. */
const MAX_MEMORIES = 32;

const memoriesByBuffer = /* @__PURE__ */ new WeakMap<ArrayBufferLike, WebAssembly.Memory>();
const kernelsByBuffer = /* @__PURE__ */ new WeakMap<ArrayBufferLike, SimdKernels>();
/** By source. A refusal stays as `undefined`, so a Content Security Policy is tripped only once. */
const modules = /* @__PURE__ */ new Map<string, WebAssembly.Module | undefined>();
let memoriesInUse = 0;
let collector: FinalizationRegistry<undefined> | undefined;

/**
 * Zeroed memory for the columns of one table, in WebAssembly if `simd` asks for it and the host
 * allows it. A buffer never grows and is never reused, so an old view cannot reach another table.
 */
export function allocateColumns(bytes: number, simd: boolean, shared: boolean): ArrayBufferLike {
  const buffer = simd && memoriesInUse < MAX_MEMORIES ? allocateSimd(bytes, shared) : undefined;
  return buffer ?? (shared ? new SharedArrayBuffer(bytes) : new ArrayBuffer(bytes));
}

/** Takes a buffer that its table has left off the count, ahead of the garbage collector. */
export function releaseColumns(buffer: ArrayBufferLike): void {
  if (collector?.unregister(buffer)) memoriesInUse--;
}

/** The kernels that work in place on `buffer`, if it is WebAssembly memory. */
export function simdKernelsOf(buffer: ArrayBufferLike): SimdKernels | undefined {
  return kernelsByBuffer.get(buffer);
}

/** The WebAssembly memory behind a buffer, if there is one. */
export function memoryOf(buffer: ArrayBufferLike): WebAssembly.Memory | undefined {
  return memoriesByBuffer.get(buffer);
}

/** The buffer of a shared memory from another thread, with kernels for it if they are allowed. */
export function adoptMemory(memory: WebAssembly.Memory): ArrayBufferLike {
  try {
    const module = compile(SHARED_KERNELS);
    if (module !== undefined) bind(module, memory);
  } catch {
    // A worker can have a stricter policy than its page. The scalar twins serve it then.
  }
  return memory.buffer;
}

function bind(module: WebAssembly.Module, memory: WebAssembly.Memory): void {
  const { exports } = new WebAssembly.Instance(module, { table: { memory } });
  kernelsByBuffer.set(memory.buffer, exports as unknown as SimdKernels);
  memoriesByBuffer.set(memory.buffer, memory);
}

function allocateSimd(bytes: number, shared: boolean): ArrayBufferLike | undefined {
  if (typeof WebAssembly === "undefined") return undefined;
  try {
    const module = compile(shared ? SHARED_KERNELS : KERNELS);
    if (module === undefined) return undefined;
    const pages = Math.ceil(bytes / PAGE_BYTES);
    const memory = new WebAssembly.Memory({ initial: pages, maximum: pages, shared });
    bind(module, memory);
    collector ??= new FinalizationRegistry(() => memoriesInUse--);
    collector.register(memory.buffer, undefined, memory.buffer);
    memoriesInUse++;
    return memory.buffer;
  } catch {
    // Refused by policy, or out of address space: a plain buffer gives the same results.
    return undefined;
  }
}

function compile(base64: string): WebAssembly.Module | undefined {
  if (!modules.has(base64)) {
    modules.set(base64, undefined);
    const bytes = Uint8Array.from(atob(base64), (character) => character.charCodeAt(0));
    modules.set(base64, new WebAssembly.Module(bytes));
  }
  return modules.get(base64);
}
