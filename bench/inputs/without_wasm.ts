/** Hides WebAssembly from `work`. A kernel that once finds none keeps to its JavaScript twin. */
export function withoutWasm<T>(work: () => T): T {
  const hidden = Object.getOwnPropertyDescriptor(globalThis, "WebAssembly")!;
  Reflect.deleteProperty(globalThis, "WebAssembly");
  try {
    return work();
  } finally {
    Object.defineProperty(globalThis, "WebAssembly", hidden);
  }
}
