/** Refuses an action that needs `SharedArrayBuffer` where the host withholds it. */
export function checkSharedMemory(action: string): void {
  if (typeof SharedArrayBuffer !== "undefined") return;
  const insecure = Reflect.get(globalThis, "isSecureContext") === false;
  throw new Error(
    `Cannot ${action}: shared memory needs a page that is cross-origin isolated. Serve it ` +
      `${insecure ? "over HTTPS or from localhost, which this one is not, and " : ""}with ` +
      '"Cross-Origin-Opener-Policy: same-origin" and "Cross-Origin-Embedder-Policy: require-corp"',
  );
}
