import { wrongType } from "../errors/refusal.ts";
import { checkDistance } from "../geometry/ray.ts";
import { type EntityGrid, insideOf } from "../grid/neighbours.ts";
import type { Entity } from "../schema/entity.ts";
import { Engine } from "./engine/engine.ts";
import type { Formula } from "./formula/formula.ts";
import { KernelBase } from "./kernel_base.ts";
import { CrowdRun } from "./near/crowd_run.ts";
import { CrowdSearch } from "./near/crowd_search.ts";
import { ownNear } from "./near/near.ts";
import type { KernelArguments, KernelInputs, KernelParameters } from "./signature.ts";
import { Call } from "./trace/call.ts";
import { traceKernel } from "./trace/trace_kernel.ts";
import type { Condition, KernelComponents, KernelFields, Near } from "./values.ts";

/** A system in which each entity sees its neighbours, and that runs as SIMD. */
export interface GridKernel<P extends KernelParameters = KernelParameters> {
  /**
   * Computes each living entity of a grid that has the kernel's components. Its neighbours are the
   * other such entities whose centres were within `distance` at the last `update`, in float32. It
   * returns those whose result is true, in an order that follows space, and is otherwise like a kernel's run.
   */
  run(
    grid: EntityGrid,
    distance: number,
    ...rest: Record<never, never> extends P ? [parameters?: KernelArguments<P>, out?: Entity[]]
      : [parameters: KernelArguments<P>, out?: Entity[]]
  ): readonly Entity[];
  /** How the last run was done. JavaScript serves where WebAssembly is refused or out of memory. */
  readonly ranAs: "simd" | "javascript" | undefined;
}

/**
 * Makes a kernel whose function also gets `near`, the entities around each one.
 *
 * @example
 * ```ts
 * import { component, EntityGrid, gridKernel, Registry } from "@denizen/denizen";
 *
 * const Position = component("Position", { x: "f32", y: "f32" });
 * const Heat = component("Heat", { degrees: "f32" });
 * const spread = gridKernel({ heat: Heat }, {}, ({ heat }, _, near) => {
 *   const total = near.sum((other) => other.heat.degrees).add(heat.degrees);
 *   heat.degrees = total.div(near.count().add(1));
 * });
 * const world = new Registry(), grid = new EntityGrid(world, Position, { cellSize: 4 });
 * world.spawnMany(100, Position, Heat);
 * grid.update();
 * spread.run(grid, 4);
 * ```
 */
export function gridKernel<const C extends KernelComponents, const P extends KernelParameters>(
  components: C,
  parameters: P,
  body: (fields: KernelFields<C>, parameters: KernelInputs<P>, near: Near<C>) => Condition | void,
): GridKernel<P> {
  const call = new Call("make a grid kernel", gridKernel);
  return new CrowdKernel(
    traceKernel(call, components, parameters, body, ownNear),
  ) as GridKernel as GridKernel<P>;
}

const ACTION = "run a grid kernel";

/** The inside of a {@linkcode GridKernel}. */
class CrowdKernel extends KernelBase<CrowdRun> implements GridKernel {
  run(
    grid: EntityGrid,
    distance: number,
    values?: Record<string, unknown>,
    out?: Entity[],
  ): readonly Entity[] {
    const indexed = insideOf(grid);
    let run: CrowdRun;
    if (out === undefined) out = this.outIn(values);
    this.definition.parameters.read(values);
    try {
      if (indexed === undefined) throw wrongType(ACTION, "an EntityGrid", grid);
      checkDistance(ACTION, distance);
      run = this.begin(ACTION, indexed.internals, out);
    } catch (error) {
      throw this.refuse(new Call(ACTION, this.run), error);
    }
    try {
      run.search.distance = distance;
      run.run(indexed);
    } catch (error) {
      this.abandon();
      throw error;
    }
    return this.end(run);
  }

  protected override makeRun(formula: Formula): CrowdRun {
    const { components, parameters } = this.definition;
    const search = new CrowdSearch(formula, 0, components);
    return new CrowdRun(new Engine(formula, parameters, search), search);
  }
}
