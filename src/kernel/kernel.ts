// A kernel's way from a function to a run:
//
//   trace/    calls the function once with stand-ins, which record nodes
//   formula/  puts the nodes in order, each once, and builds `sin` and the like from simple ones
//   engine/   takes the formula over rows, as one routine or by its twin
//   near/     has the code that searches add to those three, which comes only with `gridOf` and `gridKernel`

import { wrongType } from "../errors/refusal.ts";
import { LiveQuery } from "../registry/query/live_query.ts";
import type { Query } from "../registry/query/query.ts";
import type { Definition } from "../schema/component.ts";
import type { Entity } from "../schema/entity.ts";
import { Engine } from "./engine/engine.ts";
import { TableRun } from "./engine/table_run.ts";
import type { Formula } from "./formula/formula.ts";
import { KernelBase } from "./kernel_base.ts";
import type { KernelArguments, KernelInputs, KernelParameters } from "./signature.ts";
import { Call } from "./trace/call.ts";
import { traceKernel } from "./trace/trace_kernel.ts";
import type { Condition, KernelComponents, KernelFields } from "./values.ts";

/** A system that runs as SIMD. One kernel serves any number of queries and registries. */
export interface Kernel<P extends KernelParameters = KernelParameters> {
  /**
   * Computes every match of a query, which must require the kernel's components, and returns those
   * whose result is true, in the query's order. It fills `out`, which it empties first, or else a
   * new array. With no parameters, `out` may come in their place. It may be inside a table pass, and only its births fire hooks. A refused run writes nothing.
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
 * record what it does to one entity. It may assign to its fields, add to those of others, spawn, and return a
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
  const definition = traceKernel(new Call("make a kernel", kernel), components, parameters, body);
  return new TableKernel(definition) as Kernel as Kernel<P>;
}

const ACTION = "run a kernel";

/** The inside of a {@linkcode Kernel}. */
class TableKernel extends KernelBase<TableRun> implements Kernel {
  run(query: Query, values?: Record<string, unknown>, out?: Entity[]): readonly Entity[] {
    const { components, parameters } = this.definition;
    if (out === undefined) out = this.outIn(values);
    let run: TableRun;
    parameters.read(values);
    try {
      if (!(query instanceof LiveQuery)) throw wrongType(ACTION, "a query", query);
      for (let i = 0; i < components.length; i++) {
        if (!query.matches.requires(components[i])) refuse(query, components[i]);
      }
      run = this.begin(ACTION, query.internals, out);
    } catch (error) {
      throw this.refuse(new Call(ACTION, this.run), error);
    }
    try {
      run.run(query.matches);
    } catch (error) {
      this.abandon();
      throw error;
    }
    query.matches.passed();
    return this.end(run);
  }

  protected override makeRun(formula: Formula): TableRun {
    return new TableRun(new Engine(formula, this.definition.parameters));
  }
}

function refuse(query: LiveQuery, component: Definition): void {
  const { resources, rows } = query.internals;
  const held = component.sparse
    ? rows.setOf(component).table.length > 0
    : rows.tables.all.occupied().some((table) => table.includes(component));
  if (held || !resources.all.some((resource) => resource.component === component)) {
    return query.require(ACTION, component);
  }
  throw new TypeError(
    `Cannot ${ACTION}: ${component.name} is a resource, which no entity has; declare its fields as ` +
      `parameters, and pass world.resource(${component.name}) as their values`,
  );
}
