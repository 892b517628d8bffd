// A kernel's way from a function to a run:
//
//   trace/    calls the function once with stand-ins, which record nodes
//   formula/  puts the nodes in order, each once, and builds `sin` and the like from simple ones
//   run/      compiles the formula to SIMD and takes it over tables, or has its twin do so

import { wrongType } from "../errors/refusal.ts";
import { LiveQuery } from "../registry/query/live_query.ts";
import type { Query } from "../registry/query/query.ts";
import { Projection } from "../storage/projection.ts";
import type { Entity } from "../schema/entity.ts";
import { Runner } from "./run/runner.ts";
import type {
  KernelArguments,
  KernelComponents,
  KernelFields,
  KernelInputs,
  KernelParameters,
} from "./signature.ts";
import { Call } from "./trace/call.ts";
import { type Traced, traceKernel } from "./trace/trace_kernel.ts";
import { checkOut } from "./run/hits.ts";
import type { Condition } from "./values.ts";

/** A system that runs as SIMD. One kernel serves any number of queries and registries. */
export interface Kernel<P extends KernelParameters = KernelParameters> {
  /**
   * Computes every match of a query, which must require the kernel's components, and returns those
   * whose result is true, in the query's order. It fills `out`, which it empties first, or else a
   * new array. It may be inside a table pass, and fires no hook. A refused run writes nothing.
   */
  run(
    query: Query,
    ...rest: Record<never, never> extends P ? [parameters?: KernelArguments<P>, out?: Entity[]]
      : [parameters: KernelArguments<P>, out?: Entity[]]
  ): readonly Entity[];
  /** How the last run was done. JavaScript serves where WebAssembly is refused or out of memory. */
  readonly ranAs: "simd" | "javascript" | undefined;
}

/**
 * Makes a system that runs as WebAssembly SIMD. `body` is called once, now, with stand-ins that
 * record what it does to one entity. Assigning to a field is its only effect, and it may return a
 * condition. Every engine gives the same bits.
 *
 * @example
 * ```ts
 * import { component, kernel, Registry } from "@denizen/denizen";
 *
 * const Fuse = component("Fuse", { left: "f32" });
 * const burn = kernel({ fuse: Fuse }, { dt: "f32" }, ({ fuse }, { dt }) => {
 *   fuse.left = fuse.left.sub(dt);
 *   return fuse.left.le(0);
 * });
 * const world = new Registry();
 * world.spawnMany(100, Fuse.with({ left: 3 }));
 * for (const spent of burn.run(world.query(Fuse), { dt: 1 / 60 })) world.despawn(spent);
 * ```
 */
export function kernel<const C extends KernelComponents, const P extends KernelParameters>(
  components: C,
  parameters: P,
  body: (fields: KernelFields<C>, parameters: KernelInputs<P>) => Condition | void,
): Kernel<P> {
  const traced = traceKernel(new Call("make a kernel", kernel), components, parameters, body);
  const runner = new Runner(traced.formula, traced.parameters);
  return new TracedKernel(traced, runner) as Kernel as Kernel<P>;
}

/** The inside of a {@linkcode Kernel}. */
class TracedKernel implements Kernel {
  #ranAs: Kernel["ranAs"];
  #projection: Projection | undefined;

  constructor(
    private readonly traced: Traced,
    private readonly runner: Runner,
  ) {}

  get ranAs(): Kernel["ranAs"] {
    return this.#ranAs;
  }

  run(query: Query, values?: Record<string, unknown>, out?: Entity[]): readonly Entity[] {
    const { components, parameters } = this.traced, { runner } = this, action = "run a kernel";
    try {
      if (!(query instanceof LiveQuery)) throw wrongType(action, "a query", query);
      checkOut(action, out);
      for (let i = 0; i < components.length; i++) query.require(action, components[i]);
      parameters.accept(values);
    } catch (error) {
      parameters.release();
      throw new Call(action, this.run).adopt(error);
    }
    const { tables } = query.matches;
    const hits = tables === undefined ? this.#runOnCopy(query, out) : runner.run(tables, out);
    query.matches.passed();
    parameters.release();
    this.#ranAs = runner.usedTwin ? "javascript" : "simd";
    return hits;
  }

  /** With sparse terms the matches are no whole columns, so their fields are copied out and back. */
  #runOnCopy(
    { matches, internals: { rows, buffers } }: LiveQuery,
    out: Entity[] | undefined,
  ): readonly Entity[] {
    const { components, formula: { columns, reads, stores } } = this.traced;
    const projection = this.#projection ??= new Projection(components),
      { items, count } = buffers.slots = buffers.list(matches);
    const hits = this.runner.run([
      projection.gather(rows, items, count, columns.filter((_, c) => reads[c])),
    ], out);
    projection.scatter(rows, columns.filter((_, c) => stores[c] !== undefined));
    return hits;
  }
}
