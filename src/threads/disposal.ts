/**
 * Lets `using` dispose of an object in an engine that lacks `Symbol.dispose`, as Safari 17 does. Code that is
 * compiled for one looks under a registered symbol instead, or under a polyfill that may have come later.
 */
export function ensureDisposable(object: { dispose(): void }): void {
  const key = Symbol.dispose ?? Symbol.for("Symbol.dispose");
  if (!(key in object)) Object.defineProperty(object, key, { value: () => object.dispose() });
}
