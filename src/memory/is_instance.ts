/** A class of the language or the host whose instances carry its name as `Symbol.toStringTag`. */
interface BuiltIn<T> {
  readonly name: string;
  readonly prototype: T;
  new (...args: never[]): unknown;
}

/**
 * `instanceof` for a typed array, a buffer, a promise or a URL of any realm. An iframe, a `node:vm`
 * context and jsdom each have their own classes, and under a test runner even `TextEncoder` and
 * `WebAssembly.Memory` give values of another's. It allocates nothing.
 */
export function isInstance<T>(value: unknown, Class: BuiltIn<T>): value is T {
  // V8 folds this into a map check, so a value of this realm pays nothing for the others.
  if (value instanceof Class) return true;
  return (value as { [Symbol.toStringTag]?: unknown } | null)?.[Symbol.toStringTag] === Class.name;
}
