import { Views } from "../memory/views.ts";
import { mayUseWasm } from "./host.ts";

const PAGE_BYTES = 65536;
/** Addresses stay positive as 32-bit integers. */
export const MAX_BYTES = 0x7fff0000;

const byBuffer = /* @__PURE__ */ new WeakMap<ArrayBufferLike, WasmMemory>();

/** A WebAssembly memory, and the programs that have been bound to it. */
export class WasmMemory {
  readonly instances: WeakMap<object, object> = new WeakMap();
  declare readonly memory: WebAssembly.Memory;
  declare readonly shared: boolean;
  declare views: Views;

  constructor(memory: WebAssembly.Memory) {
    this.memory = memory;
    this.shared = !(memory.buffer instanceof ArrayBuffer);
    this.views = new Views(memory.buffer);
    byBuffer.set(memory.buffer, this);
  }

  /** Grows to at least `bytes`, which detaches every view, and returns whether the host let it. */
  grow(bytes: number): boolean {
    const lacking = bytes - this.views.u8.length;
    if (lacking <= 0) return true;
    try {
      this.memory.grow(Math.ceil(lacking / PAGE_BYTES));
    } catch {
      return false;
    }
    this.views = new Views(this.memory.buffer);
    return true;
  }
}

/** A new memory, or `undefined` if the host has none to give. */
export function createMemory(bytes: number, most: number, shared: boolean): WasmMemory | undefined {
  if (!mayUseWasm() || most > MAX_BYTES) return undefined;
  const [initial, maximum] = [bytes, most].map((size) => Math.ceil(size / PAGE_BYTES));
  try {
    return new WasmMemory(new WebAssembly.Memory({ initial, maximum, shared }));
  } catch {
    return undefined;
  }
}

/** The memory behind a buffer, if there is one. */
export function memoryOf(buffer: ArrayBufferLike): WasmMemory | undefined {
  return byBuffer.get(buffer);
}
