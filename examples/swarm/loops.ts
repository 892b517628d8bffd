import type { Entity } from "../../mod.ts";
import { MAX_SPEED, Position, Spark, type Systems, Velocity } from "./rules.ts";
import { blocks, HEIGHT, WIDTH } from "./walls.ts";

function wave(turns: number): number {
  const t = turns - Math.floor(turns) - 0.5;
  return 16 * t * (Math.abs(t) - 0.5);
}

/** The same systems as plain loops over the columns. */
export const LOOPS: Systems = {
  steer(all, { dt, drift }) {
    all.forEachTable((table) => {
      const p = table.get(Position), v = table.get(Velocity);
      for (let i = 0; i < table.length; i++) {
        const a = p.x[i] / WIDTH, b = p.y[i] / HEIGHT;
        const flowX = 70 * wave(a) * wave(b + 0.25) + 40 * wave(3 * b + drift);
        const flowY = -55 * wave(a + 0.25) * wave(b) + 40 * wave(3 * a - drift);
        const vx = v.x[i] + (flowX - v.x[i]) * dt, vy = v.y[i] + (flowY - v.y[i]) * dt;
        const share = Math.min(MAX_SPEED / Math.sqrt(vx * vx + vy * vy), 1);
        v.x[i] = vx * share;
        v.y[i] = vy * share;
      }
    });
  },

  move(all, { dt, walls }) {
    all.forEachTable((table) => {
      const p = table.get(Position), v = table.get(Velocity), { life } = table.get(Spark);
      for (let i = 0; i < table.length; i++) {
        if (blocks(walls, p.x[i], p.y[i])) life[i] = 0;
        const x = Math.fround(p.x[i] + v.x[i] * dt), y = Math.fround(p.y[i] + v.y[i] * dt);
        if (!blocks(walls, x, y)) {
          p.x[i] = x;
          p.y[i] = y;
        } else if (blocks(walls, x, p.y[i])) v.x[i] = -v.x[i];
        else v.y[i] = -v.y[i];
      }
    });
  },

  age(all, { dt }) {
    const spent: Entity[] = [], cooling = Math.exp(-5 * dt);
    all.forEachTable((table) => {
      const { heat, life } = table.get(Spark);
      for (let i = 0; i < table.length; i++) {
        heat[i] *= cooling;
        if ((life[i] -= dt) <= 0) spent.push(table.entities[i]);
      }
    });
    return spent;
  },
};
