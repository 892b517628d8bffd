// The passes that orbits.ts runs. Each worker loads this module, and so does the main thread.
import { component, servePasses, type Table } from "../../mod.ts";

export const Moon = component("Moon", { x: "f32", y: "f32", vx: "f32", vy: "f32" });

export const passes = servePasses({
  /** Follows each moon around a planet at the origin. */
  orbit(table: Table, steps: number): void {
    const { x, y, vx, vy } = table.get(Moon), dt = 0.01;
    for (let step = 0; step < steps; step++) {
      for (let i = 0; i < table.length; i++) {
        const squared = x[i] * x[i] + y[i] * y[i], pull = dt / (squared * Math.sqrt(squared));
        x[i] += (vx[i] -= x[i] * pull) * dt;
        y[i] += (vy[i] -= y[i] * pull) * dt;
      }
    }
  },
});
