import fc from "fast-check";

/** Checks a property on a fixed seed. SEED and RUNS in the environment widen the search. */
export function check<T>(property: fc.IProperty<T>, runs = 100): void {
  fc.assert(property, {
    seed: Number(Deno.env.get("SEED") ?? 1),
    numRuns: runs * Number(Deno.env.get("RUNS") ?? 1),
  });
}

export function sorted(values: Iterable<number>): number[] {
  return [...values].sort((a, b) => a - b);
}
