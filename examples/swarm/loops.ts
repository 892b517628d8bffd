import type { Entity } from "../../mod.ts";
import { FLOCKING, MAX_SPEED, Position, SIGHT, Spark, type Systems, Velocity } from "./rules.ts";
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

  jostle(world, grid, { dt, radius }) {
    const x = world.field(Position, "x"),
      y = world.field(Position, "y"),
      heat = world.field(Spark, "heat");
    const vx = world.field(Velocity, "x"), vy = world.field(Velocity, "y");
    const { a, b } = grid.pairs(SIGHT * radius), pushes = new Map<Entity, number>();
    // All the changes are worked out first, so that each sees the velocities from before.
    const changes = new Float32Array(2 * a.length);
    for (let i = 0; i < a.length; i++) {
      const dx = x.get(b[i]) - x.get(a[i]),
        dy = y.get(b[i]) - y.get(a[i]),
        squared = dx * dx + dy * dy;
      const ux = vx.get(a[i]) - vx.get(b[i]), uy = vy.get(a[i]) - vy.get(b[i]);
      let push = 0;
      if (squared <= 4 * radius * radius) {
        push = (Math.max(ux * dx + uy * dy, 0) + 4 * radius) / (squared + 0.01);
        pushes.set(a[i], (pushes.get(a[i]) ?? 0) + push).set(b[i], (pushes.get(b[i]) ?? 0) + push);
      }
      changes[2 * i] = ux * dt * FLOCKING + push * dx;
      changes[2 * i + 1] = uy * dt * FLOCKING + push * dy;
    }
    for (let i = 0; i < a.length; i++) {
      vx.set(a[i], vx.get(a[i]) - changes[2 * i]);
      vy.set(a[i], vy.get(a[i]) - changes[2 * i + 1]);
      vx.set(b[i], vx.get(b[i]) + changes[2 * i]);
      vy.set(b[i], vy.get(b[i]) + changes[2 * i + 1]);
    }
    for (const [entity, push] of pushes) heat.set(entity, Math.min(push * radius / 40, 1));
    return pushes.size;
  },
};
