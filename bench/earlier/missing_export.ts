/**
 * Stands in for a function or class that an earlier commit does not export. A module may call it as
 * it loads, so that its other workloads can still run. Using what the call gave is a `TypeError`.
 */
export function missingExport(name: string): unknown {
  const refuse = (): never => {
    throw new TypeError(`it does not export ${name}`);
  };
  const made = new Proxy({}, { get: refuse });
  return function (): object {
    return made;
  };
}
