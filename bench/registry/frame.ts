import { asBuffer, query, removeEntity } from "bitecs";
import { addScaled, type Entity, EntityGrid, type Registry } from "../../mod.ts";
import { seeded } from "../inputs/random.ts";
import { type Entrants, type Runner, totalling } from "../race.ts";
import { gridByHand } from "../space/grid_by_hand.ts";
import { pairCounter } from "../space/pairs_by_hand.ts";
import { kdIndex, RADIUS } from "../space/points.ts";
import { movingWorld, spawn } from "./bitecs.ts";
import { Position, Velocity } from "./denizen.ts";
import { DT } from "./workloads.ts";

/** A whole frame: `n` entities move, every close pair is counted, and the oldest 1% are replaced. */
export function frame(create: () => Registry, n: number): Entrants {
  const side = Math.sqrt(10 * n);
  const frames = (step: (oldest: number) => number): Runner => {
    let oldest = 0;
    return totalling(() => step((oldest += n / 100) % n));
  };
  // Whole speeds keep the float32 arithmetic of both sides the same.
  const starts = (random: () => number): () => number[] => () => [
    side * random(),
    side * random(),
    Math.floor(9 * random()) - 4,
    Math.floor(9 * random()) - 4,
  ];
  return {
    denizen() {
      const world = create(), moving = world.query(Position, Velocity), next = starts(seeded(8));
      const grid = new EntityGrid(world, Position, { cellSize: RADIUS });
      const born = (): Entity => {
        const [x, y, vx, vy] = next();
        return world.spawn(Position.with({ x, y }), Velocity.with({ x: vx, y: vy }));
      };
      const entities = Array.from({ length: n }, born);
      return frames((first) => {
        let pairs = 0;
        moving.forEachTable((table) => {
          addScaled(table.get(Position).x, table.get(Velocity).x, DT);
          addScaled(table.get(Position).y, table.get(Velocity).y, DT);
        });
        grid.update();
        grid.forEachPair(RADIUS, () => void pairs++);
        for (let i = first; i < first + n / 100; i++) {
          world.despawn(entities[i]);
          entities[i] = born();
        }
        return pairs;
      });
    },
    "grid by hand"() {
      const [world, P, V] = movingWorld(n, false);
      const { x: px, y: py } = P;
      const { x: vx, y: vy } = V;
      const next = starts(seeded(8));
      const start = (id: number): number => {
        [px[id], py[id], vx[id], vy[id]] = next();
        return id;
      };
      const entities = Array.from(query(world, [P, V]), start);
      const x = new Float32Array(n);
      const y = new Float32Array(n);
      // In its life of 100 frames, an entity strays less than two cells from the square.
      const grid = gridByHand(x, y, side, RADIUS);
      const countPairs = pairCounter(grid, RADIUS);
      const move = (ids: ArrayLike<number>): void => {
        for (let i = 0; i < n; i++) {
          const id = ids[i];
          px[id] += vx[id] * DT;
          py[id] += vy[id] * DT;
          x[i] = px[id];
          y[i] = py[id];
        }
      };
      return frames((first) => {
        move(query(world, [P, V], asBuffer));
        grid.sort();
        const pairs = countPairs();
        for (let i = first; i < first + n / 100; i++) {
          removeEntity(world, entities[i]);
          entities[i] = start(spawn(world, P, V));
        }
        return pairs;
      });
    },
    bitecs() {
      const [world, P, V] = movingWorld(n, false),
        next = starts(seeded(8)),
        found = new Uint32Array(n);
      const start = (id: number): number => ([P.x[id], P.y[id], V.x[id], V.y[id]] = next(), id);
      const entities = Array.from(query(world, [P, V]), start),
        x = new Float32Array(n),
        y = new Float32Array(n);
      return frames((first) => {
        const ids = query(world, [P, V]);
        for (let i = 0; i < n; i++) {
          x[i] = P.x[ids[i]] += V.x[ids[i]] * DT;
          y[i] = P.y[ids[i]] += V.y[ids[i]] * DT;
        }
        const index = kdIndex(x, y, n);
        let hits = 0;
        for (let i = 0; i < n; i++) hits += index.withinInto(x[i], y[i], RADIUS, found) - 1;
        for (let i = first; i < first + n / 100; i++) {
          removeEntity(world, entities[i]);
          entities[i] = start(spawn(world, P, V));
        }
        return hits / 2;
      });
    },
  };
}
