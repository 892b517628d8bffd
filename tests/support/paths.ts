import { assert, assertEquals } from "@std/assert";
import { withoutWasm } from "../../bench/inputs/without_wasm.ts";
import type { Entity, Kernel, KernelArguments, KernelParameters, Query } from "../../mod.ts";

export const PATHS = ["simd", "javascript"] as const;
export type Path = typeof PATHS[number];

/** Runs a kernel by one path, and fails if it took the other. Each path needs its own kernel. */
export function runBy<P extends KernelParameters>(
  path: Path,
  system: Kernel<P>,
  query: Query,
  parameters: NoInfer<KernelArguments<P>>,
  out?: Entity[],
): readonly Entity[] {
  const run = () => (system as Kernel).run(query, parameters as never, out);
  const hits = path === "simd" ? run() : withoutWasm(run);
  assertEquals(system.ranAs, path);
  return hits;
}

/** Compares item by item. Unlike `assertEquals`, it tells -0 from 0. */
export function assertSame(actual: ArrayLike<unknown>, expected: ArrayLike<unknown>, what = "") {
  const show = (value: unknown) => Object.is(value, -0) ? "-0" : value;
  assertEquals(actual.length, expected.length, `${what}: ${actual.length} of ${expected.length}`);
  for (let i = 0; i < actual.length; i++) {
    if (Object.is(actual[i], expected[i])) continue;
    assert(false, `${what}: item ${i} is ${show(actual[i])}, not ${show(expected[i])}`);
  }
}

/** A query's entities in the order of a table pass. */
export function rowsOf(query: Query): Entity[] {
  const tables: Entity[][] = [];
  query.forEachTable((table) => void tables.push(Array.from(table.entities)));
  return tables.flat();
}
