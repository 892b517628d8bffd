// The horde's part of a step of the survivors example: steer, keep apart, and take hits.

import { asBuffer, createWorld, query } from "bitecs";
import { FLOOR, isFloor, isOpen, MIDDLE, TILE, TILES } from "../../examples/survivors/arena.ts";
import { Bullet, Enemy, Position, Velocity } from "../../examples/survivors/components.ts";
import { ELBOW_ROOM, keepApart, steer, walk } from "../../examples/survivors/horde.ts";
import { EntityGrid, FlowField, Registry } from "../../mod.ts";
import { spawn } from "../registry/bitecs.ts";
import { seeded } from "../inputs/random.ts";
import { type Entrants, roughly, type Runner } from "../race.ts";
import { gridByHand } from "../space/grid_by_hand.ts";
import { rankPairs } from "../space/pairs_by_hand.ts";
import { kdIndex } from "../space/points.ts";

const DT = 1 / 60, SPEED = 2.3, BULLETS = 50, REACH = 0.6;

/** Places on the open floor. Each run starts from them, so that the horde stays as dense as it was. */
function places(count: number, seed: number): { x: Float32Array; y: Float32Array } {
  const random = seeded(seed), x = new Float32Array(count), y = new Float32Array(count);
  for (let i = 0; i < count; i += +isOpen(x[i], y[i])) {
    x[i] = 2 * MIDDLE * random();
    y[i] = 2 * MIDDLE * random();
  }
  return { x, y };
}

function ways(): { wayX: Float32Array; wayY: Float32Array } {
  const field = new FlowField({ min: { x: 0, y: 0 }, max: { x: TILES - 1, y: TILES - 1 } });
  field.update([{ x: MIDDLE / TILE, y: MIDDLE / TILE }], isFloor, { diagonal: true });
  return { wayX: field.directionX, wayY: field.directionY };
}

function denizen(n: number): Runner {
  const world = new Registry(), enemies = world.query(Enemy);
  const grid = new EntityGrid(world, Position, { cellSize: ELBOW_ROOM });
  const start = places(n, 1), shots = places(BULLETS, 2);
  world.spawnMany(n, Position, Velocity, Enemy.with({ speed: SPEED, pace: 1 }));
  shots.x.forEach((x, i) => world.spawn(Bullet, Position.with({ x, y: shots.y[i] })));
  const horde = world.query(Position, Velocity, Enemy), bullets = world.query(Bullet);
  const hp = world.field(Enemy, "hp");
  const parameters = { x: MIDDLE, y: MIDDLE, dt: DT, floor: FLOOR, ...ways() };
  return {
    run() {
      horde.forEachTable((table) => {
        table.get(Position).x.set(start.x);
        table.get(Position).y.set(start.y);
      });
      steer.run(horde, parameters);
      walk.run(horde, parameters);
      grid.update();
      keepApart.run(grid, ELBOW_ROOM, {});
      grid.forEachPairBetween(
        bullets,
        enemies,
        REACH,
        (_, enemy) => hp.set(enemy, hp.get(enemy) - 1),
      );
    },
    result() {
      let sums: string[] = [];
      horde.forEachTable((table) =>
        sums = [...Object.values(table.get(Velocity)), table.get(Enemy).hp].map((c) => roughly(c))
      );
      return sums;
    },
  };
}

function tileAt(x: number, y: number): number {
  return (y / TILE | 0) * TILES + (x / TILE | 0);
}

/** Bare arrays and a counting sort. It lists each close pair once, and pushes both ways. */
function byHand(n: number): Runner {
  const [x, y, vx, vy, hp, speed, pace] = Array.from({ length: 7 }, () => new Float32Array(n));
  speed.fill(SPEED);
  pace.fill(1);
  const start = places(n, 1);
  const shots = places(BULLETS, 2);
  const { wayX, wayY } = ways();
  const grid = gridByHand(x, y, 2 * MIDDLE, ELBOW_ROOM);
  const { across, starts, order, sortedX, sortedY, cellOf, sort } = grid;
  const { a, b, list } = rankPairs(grid, ELBOW_ROOM);
  const pushX = new Float64Array(n);
  const pushY = new Float64Array(n);

  function chase(): void {
    for (let i = 0; i < n; i++) {
      let headingX = MIDDLE - x[i];
      let headingY = MIDDLE - y[i];
      let length = Math.sqrt(headingX * headingX + headingY * headingY);
      if (length >= 3) {
        const tile = tileAt(x[i], y[i]);
        const share = 0.4 / length;
        headingX = wayX[tile] + headingX * share;
        headingY = wayY[tile] + headingY * share;
        length = Math.sqrt(headingX * headingX + headingY * headingY);
      }
      const scale = length > 0 ? speed[i] * pace[i] / length : 0;
      vx[i] += (headingX * scale - vx[i]) * 0.12;
      vy[i] += (headingY * scale - vy[i]) * 0.12;
      pace[i] = 1;
    }
  }

  function move(): void {
    for (let i = 0; i < n; i++) {
      const toX = x[i] + vx[i] * DT;
      const toY = y[i] + vy[i] * DT;
      if (FLOOR[tileAt(toX, y[i])] === 1) x[i] = toX;
      if (FLOOR[tileAt(x[i], toY)] === 1) y[i] = toY;
    }
  }

  function push(pairs: number): void {
    pushX.fill(0);
    pushY.fill(0);
    for (let k = 0; k < pairs; k++) {
      const one = a[k];
      const other = b[k];
      const dx = sortedX[one] - sortedX[other];
      const dy = sortedY[one] - sortedY[other];
      const force = 5 * (ELBOW_ROOM * ELBOW_ROOM - dx * dx - dy * dy);
      pushX[one] += dx * force;
      pushY[one] += dy * force;
      pushX[other] -= dx * force;
      pushY[other] -= dy * force;
    }
  }

  function giveWay(): void {
    for (let rank = 0; rank < n; rank++) {
      const u = pushX[rank];
      const v = pushY[rank];
      // The larger of the length and 1.5, with no branch to mispredict.
      const length = Math.sqrt(u * u + v * v);
      const scale = 3 / (length + 1.5 + Math.abs(length - 1.5));
      vx[order[rank]] += u * scale;
      vy[order[rank]] += v * scale;
    }
  }

  function takeHits(): void {
    for (let shot = 0; shot < BULLETS; shot++) {
      const middle = cellOf(shots.x[shot], shots.y[shot]);
      for (let cell = middle - across; cell <= middle + across; cell += across) {
        for (let rank = starts[cell - 1]; rank < starts[cell + 2]; rank++) {
          const dx = shots.x[shot] - sortedX[rank];
          const dy = shots.y[shot] - sortedY[rank];
          hp[order[rank]] -= +(dx * dx + dy * dy <= REACH * REACH);
        }
      }
    }
  }

  return {
    run() {
      x.set(start.x);
      y.set(start.y);
      chase();
      move();
      sort();
      push(list());
      giveWay();
      takeHits();
    },
    result: () => [vx, vy, hp].map((column) => roughly(column)),
  };
}

function bitecs(n: number): Runner {
  const [x, y, vx, vy, hp, speed, pace] = Array.from({ length: 7 }, () => new Float32Array(n + 1));
  const world = createWorld(), terms = [{ x, y }, { x: vx, y: vy }, { hp, speed, pace }];
  for (let i = 0; i < n; i++) spawn(world, ...terms);
  speed.fill(SPEED), pace.fill(1);
  const start = places(n, 1), shots = places(BULLETS, 2), { wayX, wayY } = ways();
  const px = new Float32Array(n), py = new Float32Array(n), found = new Uint32Array(n);

  function move(ids: ArrayLike<number>): void {
    for (let i = 0; i < n; i++) {
      const e = ids[i];
      let hx = MIDDLE - x[e], hy = MIDDLE - y[e], far = Math.sqrt(hx * hx + hy * hy);
      if (far >= 3) {
        const tile = tileAt(x[e], y[e]), share = 0.4 / far;
        hx = wayX[tile] + hx * share, hy = wayY[tile] + hy * share;
        far = Math.sqrt(hx * hx + hy * hy);
      }
      const scale = far > 0 ? speed[e] * pace[e] / far : 0;
      vx[e] += (hx * scale - vx[e]) * 0.12;
      vy[e] += (hy * scale - vy[e]) * 0.12;
      pace[e] = 1;
      const toX = x[e] + vx[e] * DT, toY = y[e] + vy[e] * DT;
      if (FLOOR[tileAt(toX, y[e])] === 1) x[e] = toX;
      if (FLOOR[tileAt(x[e], toY)] === 1) y[e] = toY;
      px[i] = x[e], py[i] = y[e];
    }
  }

  function meet(ids: ArrayLike<number>): void {
    const index = kdIndex(px, py, n);
    for (let i = 0; i < n; i++) {
      let u = 0, v = 0;
      for (let k = index.withinInto(px[i], py[i], ELBOW_ROOM, found) - 1; k >= 0; k--) {
        const dx = px[i] - px[found[k]], dy = py[i] - py[found[k]];
        const force = 5 * (ELBOW_ROOM * ELBOW_ROOM - dx * dx - dy * dy);
        u += dx * force, v += dy * force;
      }
      const scale = 1.5 / Math.max(Math.sqrt(u * u + v * v), 1.5);
      vx[ids[i]] += u * scale;
      vy[ids[i]] += v * scale;
    }
    for (let b = 0; b < BULLETS; b++) {
      const hits = index.withinInto(shots.x[b], shots.y[b], REACH, found);
      for (let k = 0; k < hits; k++) hp[ids[found[k]]]--;
    }
  }

  return {
    run() {
      const ids = query(world, terms, asBuffer);
      x.set(start.x, 1);
      y.set(start.y, 1);
      move(ids);
      meet(ids);
    },
    result: () => [vx, vy, hp].map((column) => roughly(column)),
  };
}

export function horde(n: number): Entrants {
  return {
    denizen: () => denizen(n),
    "grid by hand": () => byHand(n),
    "bitecs with kdbush": () => bitecs(n),
  };
}
