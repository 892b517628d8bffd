import { componentsOf } from "./components.ts";
import type { Formula } from "./formula/formula.ts";
import { CrowdSearch } from "./near/crowd_search.ts";
import { searchNear } from "./near/near.ts";
import { Call } from "./trace/call.ts";
import type { KernelScope } from "./trace/kernel_scope.ts";
import type { GridOf, KernelComponents } from "./values.ts";

/**
 * The type of a parameter that takes an `EntityGrid`. A search of it finds the entities that have
 * these components, and can read their fields.
 *
 * @example
 * ```ts
 * import { component, EntityGrid, gridOf, kernel, Registry } from "@denizen/denizen";
 *
 * const Position = component("Position", { x: "f32", y: "f32" });
 * const Tower = component("Tower", { target: "entity" });
 * const Creep = component("Creep", { hp: "f32" });
 * const aim = kernel({ p: Position, tower: Tower }, { creeps: gridOf({ creep: Creep }) }, ({ p, tower }, { creeps }) => {
 *   tower.target = creeps.near(p, 10).nearest();
 * });
 * const world = new Registry(), creeps = new EntityGrid(world, Position, { cellSize: 10 });
 * world.spawn(Position, Tower);
 * world.spawn(Position.with({ x: 3 }), Creep);
 * creeps.update();
 * aim.run(world.query(Position, Tower), { creeps });
 * ```
 */
export function gridOf<const C extends KernelComponents>(components: C): GridOf<C> {
  const call = new Call("make a grid parameter", gridOf);
  const byName = call.checking(() => componentsOf(call.action, components));
  const type: GridType & GridOf<C> = {
    components,
    makeInput(name, grid, scope) {
      const near = (point: unknown, distance: unknown): object =>
        searchNear(new Call(`search ${name}`, near), scope, byName, grid, point, distance);
      return Object.freeze({ near });
    },
    makeSearch: (formula, site) => new CrowdSearch(formula, site, [...byName.values()]),
  };
  return Object.freeze(type);
}

/** The inside of a {@linkcode GridOf}. It brings the search along, so that no other kernel bundles that. */
export interface GridType {
  /** What a kernel's function sees of the nth grid parameter. */
  makeInput(name: string, grid: number, scope: KernelScope): object;
  makeSearch(formula: Formula, site: number): CrowdSearch;
}
