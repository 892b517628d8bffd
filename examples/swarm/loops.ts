import type { Entity } from "../../mod.ts";
import { Cells } from "./cells.ts";
import {
  FLOCKING,
  type Frame,
  MAX_SPEED,
  Position,
  SIGHT,
  Spark,
  type Systems,
  Velocity,
} from "./rules.ts";
import { blocks, HEIGHT, WIDTH } from "./walls.ts";

function wave(turns: number): number {
  const t = turns - Math.floor(turns) - 0.5;
  return 16 * t * (Math.abs(t) - 0.5);
}

/** The same systems as plain loops over the columns, with a grid of their own. */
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

  jostle(world, _, frame) {
    let touching = 0;
    // The whole swarm is one table.
    world.query(Position, Velocity, Spark).forEachTable((table) => {
      const p = table.get(Position), v = table.get(Velocity), { heat } = table.get(Spark);
      cells.sort(p.x, p.y, SIGHT * frame.radius);
      if (sorted.length !== WORDS * table.length) sorted = new Float32Array(WORDS * table.length);
      gather(p, v);
      collide(frame);
      touching = scatter(v, heat, frame);
    });
    return touching;
  },
};

type Columns = Readonly<Record<"x" | "y", Float32Array>>;

const cells = new Cells();
/** By rank: x, y, the velocity, the change in it, and the sum of the pushes. */
const WORDS = 7;
let sorted = new Float32Array(0);

function gather(p: Columns, v: Columns): void {
  const { rows } = cells, all = sorted.fill(0);
  for (let rank = 0; rank < rows.length; rank++) {
    const row = rows[rank], at = WORDS * rank;
    all[at] = p.x[row];
    all[at + 1] = p.y[row];
    all[at + 2] = v.x[row];
    all[at + 3] = v.y[row];
  }
}

/** Meets each pair once: the rest of an entity's own cell and the next, then three cells of the next line. */
function collide({ dt, radius }: Frame): void {
  const { starts, across, cells: cellOf } = cells, all = sorted;
  const sight = (SIGHT * radius) ** 2, touch = 4 * radius * radius, follow = dt * FLOCKING;
  for (let rank = 0; rank < cellOf.length; rank++) {
    const a = WORDS * rank, lineEnd = starts[cellOf[rank] + 2];
    const gap = starts[cellOf[rank] + across - 1] - lineEnd,
      end = starts[cellOf[rank] + across + 2] - gap;
    for (let next = rank + 1; next < end; next++) {
      // A mask jumps the gap between the two lines, and 0 or 1 stands in for each test, since branches would be mispredicted.
      const b = WORDS * (next + (gap & (lineEnd - 1 - next) >> 31));
      const dx = all[b] - all[a], dy = all[b + 1] - all[a + 1], squared = dx * dx + dy * dy;
      const ux = all[a + 2] - all[b + 2], uy = all[a + 3] - all[b + 3], closing = ux * dx + uy * dy;
      const blow = (closing + Math.abs(closing)) / 2;
      const push = +(squared <= touch) * (blow + 4 * radius) / (squared + 0.01),
        share = +(squared <= sight) * follow;
      const changeX = ux * share + push * dx, changeY = uy * share + push * dy;
      all[a + 4] -= changeX;
      all[a + 5] -= changeY;
      all[a + 6] += push;
      all[b + 4] += changeX;
      all[b + 5] += changeY;
      all[b + 6] += push;
    }
  }
}

function scatter(v: Columns, heat: Float32Array, { radius }: Frame): number {
  const { rows } = cells, all = sorted;
  let touching = 0;
  for (let rank = 0; rank < rows.length; rank++) {
    const row = rows[rank], at = WORDS * rank;
    v.x[row] += all[at + 4];
    v.y[row] += all[at + 5];
    if (all[at + 6] === 0) continue;
    heat[row] = Math.min(all[at + 6] * radius / 40, 1);
    touching++;
  }
  return touching;
}
