import {
  type Cell,
  component,
  type Entity,
  EntityGrid,
  findPath,
  object,
  Registry,
  type Term,
} from "../../mod.ts";
import type { Land } from "./land.ts";
import { groundAt, SEA_LEVEL } from "./terrain.ts";

/** The middle of a creature's feet. */
export const Position = component("Position", { x: "f64", y: "f64", z: "f64" });
/** `shove` is how hard its neighbours pushed it this frame. */
const Walker = component("Walker", { heading: "f32", rise: "f32", shoveX: "f32", shoveY: "f32" });
/** It has been called to a cell, and waits for its turn to look for a path. */
const Called = component("Called", { x: "i32", y: "i32", z: "i32" });
/** The cells that it has yet to reach, the next one last, and the seconds before it gives up. */
export const Route = component("Route", {
  cells: object<Cell[]>({ codec: { encode: JSON.stringify, decode: JSON.parse } }),
  patience: "f32",
});
export const DEFINITIONS: readonly Term[] = [Position, Walker, Called, Route];

export const HALF_WIDTH = 0.22;
export const TALL = 0.8;
const GRAVITY = 28, JUMP = 8.6, STROLL = 0.9, RUN = 4.5;

export class Creatures {
  readonly world: Registry = new Registry();
  readonly grid: EntityGrid = new EntityGrid(this.world, Position, { cellSize: 1 });

  constructor(private readonly land: Land, count: number) {
    while (this.world.size < count) {
      const x = 170 * (Math.random() - 0.5), y = 170 * (Math.random() - 0.5);
      const ground = groundAt(Math.floor(x), Math.floor(y)), z = ground + 8 + 6 * Math.random();
      if (ground <= SEA_LEVEL) continue;
      this.world.spawn(Position.with({ x, y, z }), Walker.with({ heading: 7 * Math.random() }));
    }
  }

  /** Sends the nearest creatures to a cell. */
  call(to: Cell, count: number): void {
    for (const entity of this.grid.nearest(to, count)) this.world.add(entity, Called.with(to));
  }

  step(dt: number): void {
    this.#findPaths();
    this.#followRoutes(dt);
    this.#keepApart();
    this.#move(dt);
  }

  /** Searches for a few milliseconds a frame, so that a crowd does not stall the page. */
  #findPaths(): void {
    const { world, land: { voxels } } = this, deadline = performance.now() + 4;
    // A creature can be on the ground, or a cell above it on its way up or down a step.
    const isFree = (x: number, y: number, z: number): boolean =>
      voxels.get(x, y, z) === 0 && (voxels.get(x, y, z - 1) !== 0 || voxels.get(x, y, z - 2) !== 0);
    for (const entity of world.query(Called)) {
      const { x, y, z } = world.get(entity, Position), goal = world.get(entity, Called);
      const path = findPath({ x, y, z: z + 0.01 }, goal, isFree, { maxVisited: 8000 });
      world.remove(entity, Called);
      if (path) {
        world.add(entity, Route.with({ cells: path.cells.reverse(), patience: 5 + path.cost }));
      }
      if (performance.now() > deadline) break;
    }
  }

  #followRoutes(dt: number): void {
    this.world.query(Position, Walker, Route).forEachTable((table) => {
      const { x, y } = table.get(Position), { heading } = table.get(Walker);
      const { cells, patience } = table.get(Route);
      for (let i = 0; i < table.length; i++) {
        const next = cells[i].at(-1);
        if (next === undefined || (patience[i] -= dt) < 0) {
          this.world.commands.remove(table.entities[i], Route);
          continue;
        }
        const dx = next.x + 0.5 - x[i], dy = next.y + 0.5 - y[i];
        if (Math.hypot(dx, dy) < 0.6) cells[i].pop();
        else heading[i] = Math.atan2(dy, dx);
      }
    });
  }

  #keepApart(): void {
    const { world, grid } = this, x = world.field(Position, "x"), y = world.field(Position, "y");
    const shoveX = world.field(Walker, "shoveX"), shoveY = world.field(Walker, "shoveY");
    const shove = (entity: Entity, from: Entity): void => {
      const away = Math.atan2(y.get(entity) - y.get(from), x.get(entity) - x.get(from));
      shoveX.set(entity, shoveX.get(entity) + 1.5 * Math.cos(away));
      shoveY.set(entity, shoveY.get(entity) + 1.5 * Math.sin(away));
    };
    grid.update();
    grid.forEachPair(3 * HALF_WIDTH, (a, b) => {
      shove(a, b);
      shove(b, a);
    });
  }

  #move(dt: number): void {
    const { land } = this;
    this.world.query(Position, Walker).forEachTable((table) => {
      const { x, y, z } = table.get(Position),
        { heading, rise, shoveX, shoveY } = table.get(Walker);
      const speed = table.has(Route) ? RUN : STROLL;
      for (let i = 0; i < table.length; i++) {
        const vx = speed * Math.cos(heading[i]) + shoveX[i],
          vy = speed * Math.sin(heading[i]) + shoveY[i];
        shoveX[i] = shoveY[i] = 0;
        // Where the land is not loaded there is nothing to stand on, so time stands still.
        if (!land.isLoaded(x[i], y[i])) continue;
        if (land.voxels.get(x[i], y[i], z[i] + TALL / 2) !== 0) z[i] = Math.floor(z[i]) + 1;
        const { motion, blocked } = land.voxels.sweep({
          min: { x: x[i] - HALF_WIDTH, y: y[i] - HALF_WIDTH, z: z[i] },
          max: { x: x[i] + HALF_WIDTH, y: y[i] + HALF_WIDTH, z: z[i] + TALL },
        }, { x: vx * dt, y: vy * dt, z: (rise[i] -= GRAVITY * dt) * dt });
        x[i] += motion.x;
        y[i] += motion.y;
        z[i] += motion.z;
        if (!blocked.z) continue;
        const bumped = (blocked.x || blocked.y) && rise[i] < 0;
        rise[i] = bumped ? JUMP : 0;
        if (speed === STROLL) heading[i] += (Math.random() - 0.5) * (bumped ? 2 : 12 * dt);
      }
    });
  }
}
