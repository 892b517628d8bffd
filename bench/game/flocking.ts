// A step of a flock: each entity moves, and then steers away from its neighbours and toward their
// mean velocity. The world wraps. Steering only turns an entity, since each move first restores its
// speed: left to itself, alignment would drain the flock until it stood still.

import { asBuffer, createWorld, query } from "bitecs";
import { component, EntityGrid, gridKernel, kernel, Registry, vec } from "../../mod.ts";
import { spawn } from "../registry/bitecs.ts";
import { seeded } from "../inputs/random.ts";
import { isSortDue, permuter, sortPeriod } from "../inputs/sorting.ts";
import { threadsFor } from "../inputs/threads.ts";
import { type Entrants, roughly, type Runner } from "../race.ts";
import { gridByHand } from "../space/grid_by_hand.ts";
import { rankPairs } from "../space/pairs_by_hand.ts";
import { kdIndex, points, RADIUS } from "../space/points.ts";

const DT = 1 / 60;
const SPEED = 8;
const APART = 4;
/** Weak, or over thousands of steps the flock gathers in bands and then flies as one rigid sheet. */
const ALONG = 0.02;

interface Flock {
  readonly side: number;
  readonly x: Float32Array;
  readonly y: Float32Array;
  readonly vx: Float32Array;
  readonly vy: Float32Array;
}

/** Positions with about five neighbours each, and headings at random. */
function flock(n: number): Flock {
  const { x, y, side } = points(n, "even");
  const random = seeded(12);
  const headings = x.map(() => 2 * Math.PI * random());
  const vx = headings.map((heading) => SPEED * Math.cos(heading));
  const vy = headings.map((heading) => SPEED * Math.sin(heading));
  return { side: Math.fround(side), x, y, vx, vy };
}

/** The columns, and how far each has changed: the sum of a column alone would hide a few steps. */
function summary(now: Omit<Flock, "side">): string[] {
  const start = flock(now.x.length);
  return (["x", "y", "vx", "vy"] as const).flatMap((name) => {
    const change = now[name].map((value, i) => value - start[name][i]);
    return [roughly(now[name]), roughly(change)];
  });
}

/** How a peer keeps its rows in the order of its index, and gives its result in the order of their birth. */
function rowsOf({ x, y, vx, vy }: Omit<Flock, "side">) {
  const n = x.length;
  const births = Int32Array.from(x, (_, row) => row);
  const permute = permuter([x, y, vx, vy, births]);
  let step = 0;
  const byBirth = (column: Float32Array): Float32Array => {
    const values = new Float32Array(n);
    births.forEach((birth, row) => values[birth] = column[row]);
    return values;
  };
  return {
    /** `order` has the row of each rank, and goes on doing so. */
    sortIfDue(order: Int32Array | Uint32Array | Uint16Array): boolean {
      if (!isSortDue(n, step++)) return false;
      permute(order);
      for (let rank = 0; rank < n; rank++) order[rank] = rank;
      return true;
    },
    result: () => summary({ x: byBirth(x), y: byBirth(y), vx: byBirth(vx), vy: byBirth(vy) }),
  };
}

async function denizen(n: number, threads: number): Promise<Runner> {
  const Position = component("Position", { x: "f32", y: "f32" });
  const Velocity = component("Velocity", { x: "f32", y: "f32" });
  const world = new Registry();
  const { side, x, y, vx, vy } = flock(n);
  const entities = Array.from(
    x,
    (_, i) =>
      world.spawn(Position.with({ x: x[i], y: y[i] }), Velocity.with({ x: vx[i], y: vy[i] })),
  );
  const all = world.query(Position, Velocity);
  const grid = new EntityGrid(world, Position, { cellSize: RADIUS });
  const move = kernel({ p: Position, v: Velocity }, { dt: "f32" }, ({ p, v }, { dt }) => {
    vec(v).normalize().scale(SPEED).storeIn(v);
    for (const axis of ["x", "y"] as const) {
      const to = p[axis].add(v[axis].mul(dt));
      p[axis] = to.lt(0).select(to.add(side), to.gt(side).select(to.sub(side), to));
    }
  });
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
  const column = (C: typeof Position, axis: "x" | "y"): Float32Array =>
    Float32Array.from(entities, (entity) => world.get(entity, C)[axis]);
  if (threads > 1) await threadsFor(world, threads);
  let step = 0;
  return {
    period: sortPeriod(n),
    run() {
      move.run(all, { dt: DT });
      grid.update();
      if (isSortDue(n, step++)) grid.sortRows();
      steer.run(grid, RADIUS, { dt: DT });
    },
    result: () =>
      summary({
        x: column(Position, "x"),
        y: column(Position, "y"),
        vx: column(Velocity, "x"),
        vy: column(Velocity, "y"),
      }),
  };
}

function wrapped(place: number, side: number): number {
  if (place < 0) return place + side;
  return place > side ? place - side : place;
}

/** A counting sort over bare arrays, and a walk of each entity's nine cells, as in a grid kernel. */
function byHand(n: number): Runner {
  const { side, x, y, vx, vy } = flock(n);
  const { across, starts, order, sortedX, sortedY, cellOf, sort } = gridByHand(x, y, side, RADIUS);
  const sortedVx = new Float32Array(n);
  const sortedVy = new Float32Array(n);
  const move = (): void => {
    for (let i = 0; i < n; i++) {
      const scale = SPEED / Math.sqrt(vx[i] * vx[i] + vy[i] * vy[i]);
      vx[i] *= scale;
      vy[i] *= scale;
      x[i] = wrapped(x[i] + vx[i] * DT, side);
      y[i] = wrapped(y[i] + vy[i] * DT, side);
    }
  };
  const sortVelocities = (): void => {
    for (let rank = 0; rank < n; rank++) {
      sortedVx[rank] = vx[order[rank]];
      sortedVy[rank] = vy[order[rank]];
    }
  };
  const steer = (): void => {
    for (let rank = 0; rank < n; rank++) {
      const px = sortedX[rank];
      const py = sortedY[rank];
      const u = sortedVx[rank];
      const v = sortedVy[rank];
      const middle = cellOf(px, py);
      // The entity meets itself, which adds only to the count.
      let count = -1;
      let apartX = 0;
      let apartY = 0;
      let alongX = 0;
      let alongY = 0;
      for (let cell = middle - across; cell <= middle + across; cell += across) {
        const end = starts[cell + 2];
        for (let other = starts[cell - 1]; other < end; other++) {
          const dx = px - sortedX[other];
          const dy = py - sortedY[other];
          // Multiplying by 0 or 1 is faster than a branch.
          const hit = +(dx * dx + dy * dy <= RADIUS * RADIUS);
          count += hit;
          apartX += hit * dx;
          apartY += hit * dy;
          alongX += hit * (sortedVx[other] - u);
          alongY += hit * (sortedVy[other] - v);
        }
      }
      const share = DT / Math.max(count, 1);
      vx[order[rank]] = u + (APART * apartX + ALONG * alongX) * share;
      vy[order[rank]] = v + (APART * apartY + ALONG * alongY) * share;
    }
  };
  const { sortIfDue, result } = rowsOf({ x, y, vx, vy });
  return {
    period: sortPeriod(n),
    run() {
      move();
      sort();
      sortIfDue(order);
      sortVelocities();
      steer();
    },
    result,
  };
}

/**
 * The same grid, but it lists each pair once and pushes both ways, which needs a rule that is
 * symmetric. Its loops are its own, since V8 takes arrays for constants only in a closure made once.
 */
function byPairs(n: number): Runner {
  const { side, x, y, vx, vy } = flock(n);
  const grid = gridByHand(x, y, side, RADIUS);
  const { order, sortedX, sortedY, sort } = grid;
  const { a, b, list } = rankPairs(grid, RADIUS);
  // The push on one from another is the difference of their leans.
  const [leanX, leanY, pushX, pushY] = [0, 1, 2, 3].map(() => new Float64Array(n));
  const counts = new Int32Array(n);
  const move = (): void => {
    for (let i = 0; i < n; i++) {
      const scale = SPEED / Math.sqrt(vx[i] * vx[i] + vy[i] * vy[i]);
      vx[i] *= scale;
      vy[i] *= scale;
      x[i] = wrapped(x[i] + vx[i] * DT, side);
      y[i] = wrapped(y[i] + vy[i] * DT, side);
    }
  };
  const prepare = (): void => {
    for (let rank = 0; rank < n; rank++) {
      leanX[rank] = APART * sortedX[rank] - ALONG * vx[order[rank]];
      leanY[rank] = APART * sortedY[rank] - ALONG * vy[order[rank]];
    }
    pushX.fill(0);
    pushY.fill(0);
    counts.fill(0);
  };
  const push = (pairs: number): void => {
    for (let k = 0; k < pairs; k++) {
      const one = a[k];
      const other = b[k];
      const dx = leanX[one] - leanX[other];
      const dy = leanY[one] - leanY[other];
      pushX[one] += dx;
      pushY[one] += dy;
      counts[one]++;
      pushX[other] -= dx;
      pushY[other] -= dy;
      counts[other]++;
    }
  };
  const steer = (): void => {
    for (let rank = 0; rank < n; rank++) {
      const share = DT / Math.max(counts[rank], 1);
      vx[order[rank]] += pushX[rank] * share;
      vy[order[rank]] += pushY[rank] * share;
    }
  };
  const { sortIfDue, result } = rowsOf({ x, y, vx, vy });
  return {
    period: sortPeriod(n),
    run() {
      move();
      sort();
      sortIfDue(order);
      prepare();
      push(list());
      steer();
    },
    result,
  };
}

function bitecs(n: number): Runner {
  const start = flock(n);
  const { side } = start;
  // Ids start at 1.
  const [x, y, vx, vy] = [start.x, start.y, start.vx, start.vy].map((column) =>
    Float32Array.from([0, ...column])
  );
  const world = createWorld();
  const P = { x, y };
  const V = { x: vx, y: vy };
  for (let i = 0; i < n; i++) spawn(world, P, V);
  const ids = query(world, [P, V], asBuffer);
  const found = new Uint32Array(n);
  const [px, py, pu, pv] = [0, 1, 2, 3].map(() => new Float32Array(n));
  const move = (): void => {
    for (let i = 0; i < n; i++) {
      const id = ids[i];
      const scale = SPEED / Math.sqrt(vx[id] * vx[id] + vy[id] * vy[id]);
      vx[id] *= scale;
      vy[id] *= scale;
      x[id] = wrapped(x[id] + vx[id] * DT, side);
      y[id] = wrapped(y[id] + vy[id] * DT, side);
      px[i] = x[id];
      py[i] = y[id];
      pu[i] = vx[id];
      pv[i] = vy[id];
    }
  };
  const { sortIfDue, result } = rowsOf({
    x: x.subarray(1),
    y: y.subarray(1),
    vx: vx.subarray(1),
    vy: vy.subarray(1),
  });
  return {
    period: sortPeriod(n),
    run() {
      move();
      const index = kdIndex(px, py, n);
      if (sortIfDue(index.ids)) {
        px.set(x.subarray(1));
        py.set(y.subarray(1));
        pu.set(vx.subarray(1));
        pv.set(vy.subarray(1));
      }
      for (let i = 0; i < n; i++) {
        const count = index.withinInto(px[i], py[i], RADIUS, found);
        const share = DT / Math.max(count - 1, 1);
        let u = 0;
        let v = 0;
        for (let k = 0; k < count; k++) {
          u += APART * (px[i] - px[found[k]]) + ALONG * (pu[found[k]] - pu[i]);
          v += APART * (py[i] - py[found[k]]) + ALONG * (pv[found[k]] - pv[i]);
        }
        vx[ids[i]] += u * share;
        vy[ids[i]] += v * share;
      }
    },
    result,
  };
}

export function flocking(n: number): Entrants {
  return {
    denizen: () => denizen(n, 1),
    "denizen, two threads": () => denizen(n, 2),
    "grid by hand": () => byHand(n),
    "pairs by hand": () => byPairs(n),
    "bitecs with kdbush": () => bitecs(n),
  };
}
