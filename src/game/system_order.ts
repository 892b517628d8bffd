import { show } from "../errors/refusal.ts";

/** A system's name, and the names that it runs before and after. */
export interface Ordered {
  readonly name: string;
  readonly before: readonly string[];
  readonly after: readonly string[];
}

/** Systems in the order given, but with each one's forerunners moved ahead of it. Refuses a cycle. */
export function inOrder<T extends Ordered>(action: string, systems: readonly T[]): T[] {
  const placed = new Set<T>();
  const path: T[] = [];
  const place = (system: T): void => {
    if (placed.has(system)) return;
    if (path.includes(system)) {
      const cycle = [...path.slice(path.indexOf(system)), system].map(({ name }) => show(name));
      throw new RangeError(`Cannot ${action}: it makes a cycle, ${cycle.join(" after ")}`);
    }
    path.push(system);
    for (const other of systems) {
      if (system.after.includes(other.name) || other.before.includes(system.name)) place(other);
    }
    placed.add(path.pop()!);
  };
  systems.forEach(place);
  return [...placed];
}

/** Refuses an order that names a system which is not there. */
export function checkNames(action: string, systems: readonly Ordered[]): void {
  const names = systems.map(({ name }) => name);
  for (const { name, before, after } of systems) {
    const unknown = [...before, ...after].find((other) => !names.includes(other));
    if (unknown === undefined) continue;
    throw new RangeError(
      `Cannot ${action}: the order of ${show(name)} names ${show(unknown)}, which is no system ` +
        `(there are ${names.join(", ")})`,
    );
  }
}
