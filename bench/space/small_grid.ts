import { component, EntityGrid, Registry } from "../../mod.ts";
import type { Entrants } from "../race.ts";
import { points, RADIUS } from "./points.ts";

/**
 * Indexes a few entities, so that the fixed cost of an update is all there is to see. It has no peer
 * but earlier commits, and so keeps to what the first release has.
 */
export function smallGrid(n: number): Entrants {
  return {
    denizen() {
      const Position = component("Position", { x: "f32", y: "f32" });
      const world = new Registry();
      const { x, y } = points(n, "even");
      for (let i = 0; i < n; i++) world.spawn(Position.with({ x: x[i], y: y[i] }));
      const grid = new EntityGrid(world, Position, { cellSize: RADIUS });
      return {
        run: () => grid.update(),
        result: () => Array.from(x, (_, i) => grid.inRadius({ x: x[i], y: y[i] }, RADIUS).length),
      };
    },
  };
}
