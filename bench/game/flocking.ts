// Each entity moves away from its neighbours, and toward their mean velocity.

import { asBuffer, createWorld, query } from "bitecs";
import { component, EntityGrid, gridKernel, Registry } from "../../mod.ts";
import { spawn } from "../ecs/bitecs.ts";
import { seeded } from "../inputs/random.ts";
import { type Entrants, roughly, type Runner } from "../race.ts";
import { kdIndex, points, RADIUS } from "../space/points.ts";

const DT = 1 / 60, APART = 2, ALONG = 0.5;

/** Positions with about five neighbours each, which stay so, and velocities. */
function flock(n: number): Float32Array[] {
  const { x, y } = points(n, "even"), random = seeded(12);
  return [x, y, ...[0, 1].map(() => x.map(() => 20 * random() - 10))];
}

function denizen(n: number): Runner {
  const Position = component("Position", { x: "f32", y: "f32" });
  const Velocity = component("Velocity", { x: "f32", y: "f32" });
  const world = new Registry(), [x, y, vx, vy] = flock(n);
  x.forEach((_, i) =>
    world.spawn(Position.with({ x: x[i], y: y[i] }), Velocity.with({ x: vx[i], y: vy[i] }))
  );
  const grid = new EntityGrid(world, Position, { cellSize: RADIUS });
  const steer = gridKernel(
    { p: Position, v: Velocity },
    { dt: "f32" },
    ({ p, v }, { dt }, near) => {
      const share = dt.div(near.count().max(1));
      for (const axis of ["x", "y"] as const) {
        const apart = near.sum((other) => p[axis].sub(other.p[axis]));
        const along = near.sum((other) => other.v[axis].sub(v[axis]));
        v[axis] = v[axis].add(apart.mul(APART).add(along.mul(ALONG)).mul(share));
      }
    },
  );
  return {
    run() {
      grid.update();
      steer.run(grid, RADIUS, { dt: DT });
    },
    result() {
      let sums: string[] = [];
      world.query(Velocity).forEachTable((table) =>
        sums = Object.values(table.get(Velocity)).map((column) => roughly(column))
      );
      return sums;
    },
  };
}

/** A counting sort over bare arrays, for a world of known size. It sorts the fields too. */
function byHand(n: number): Runner {
  const [x, y, vx, vy] = flock(n), [sx, sy, su, sv] = [0, 1, 2, 3].map(() => new Float32Array(n));
  const across = Math.ceil(Math.sqrt(10 * n) / RADIUS) + 3,
    starts = new Int32Array(across * across + 1);
  const cells = new Int32Array(n), order = new Int32Array(n);
  const sort = (): void => {
    starts.fill(0);
    for (let i = 0; i < n; i++) {
      starts[cells[i] = ((y[i] / RADIUS | 0) + 1) * across + (x[i] / RADIUS | 0) + 1]++;
    }
    for (let c = 1; c < starts.length; c++) starts[c] += starts[c - 1];
    for (let i = 0; i < n; i++) {
      const at = --starts[cells[i]];
      order[at] = i, sx[at] = x[i], sy[at] = y[i], su[at] = vx[i], sv[at] = vy[i];
    }
  };
  const steer = (): void => {
    for (let at = 0; at < n; at++) {
      const i = order[at], px = sx[at], py = sy[at], u = su[at], v = sv[at];
      let count = -1, ax = 0, ay = 0, bx = 0, by = 0;
      for (let cell = cells[i] - across, row = 0; row < 3; row++, cell += across) {
        for (let j = starts[cell - 1], end = starts[cell + 2]; j < end; j++) {
          const dx = px - sx[j], dy = py - sy[j];
          // Multiplying by 0 or 1 is faster than a branch. The entity adds only to the count.
          const hit = +(dx * dx + dy * dy <= RADIUS * RADIUS);
          count += hit,
            ax += hit * dx,
            ay += hit * dy,
            bx += hit * (su[j] - u),
            by += hit * (sv[j] - v);
        }
      }
      const share = DT / Math.max(count, 1);
      vx[i] = u + (APART * ax + ALONG * bx) * share;
      vy[i] = v + (APART * ay + ALONG * by) * share;
    }
  };
  return { run: () => (sort(), steer()), result: () => [roughly(vx), roughly(vy)] };
}

function bitecs(n: number): Runner {
  const world = createWorld(),
    [x, y, vx, vy] = flock(n).map((column) => Float32Array.from([0, ...column]));
  const P = { x, y }, V = { x: vx, y: vy };
  for (let i = 0; i < n; i++) spawn(world, P, V);
  const ids = query(world, [P, V], asBuffer), found = new Uint32Array(n);
  const [px, py, pu, pv] = [0, 1, 2, 3].map(() => new Float32Array(n));
  return {
    run() {
      for (let i = 0; i < n; i++) {
        px[i] = x[ids[i]], py[i] = y[ids[i]], pu[i] = vx[ids[i]], pv[i] = vy[ids[i]];
      }
      const index = kdIndex(px, py, n);
      for (let i = 0; i < n; i++) {
        const count = index.withinInto(px[i], py[i], RADIUS, found),
          share = DT / Math.max(count - 1, 1);
        let u = 0, v = 0;
        for (let k = 0; k < count; k++) {
          u += APART * (px[i] - px[found[k]]) + ALONG * (pu[found[k]] - pu[i]);
          v += APART * (py[i] - py[found[k]]) + ALONG * (pv[found[k]] - pv[i]);
        }
        vx[ids[i]] += u * share;
        vy[ids[i]] += v * share;
      }
    },
    result: () => [roughly(vx), roughly(vy)],
  };
}

export function flocking(n: number): Entrants {
  return {
    denizen: () => denizen(n),
    "grid by hand": () => byHand(n),
    "bitecs with kdbush": () => bitecs(n),
  };
}
