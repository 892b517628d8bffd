import {
  type Cell,
  CellMap,
  component,
  type Entity,
  EntityGrid,
  Registry,
  type Term,
} from "../../mod.ts";
import type { Land } from "./land.ts";
import { groundAt, SEA_LEVEL } from "./terrain.ts";
import { type Crowd, nextStop, Ways } from "./ways.ts";

/** The middle of a creature's feet. */
export const Position = component("Position", { x: "f64", y: "f64", z: "f64" });
/** `shove` is how hard its neighbours pushed it this frame. */
const Walker = component("Walker", { heading: "f32", rise: "f32", shoveX: "f32", shoveY: "f32" });
/** It is on its way to a cell. `best` is the nearest it has come, `stuck` the seconds since. */
export const Called = component("Called", {
  x: "i32",
  y: "i32",
  z: "i32",
  best: "f32",
  stuck: "f32",
}, { defaults: { best: Infinity } });
export const DEFINITIONS: readonly Term[] = [Position, Walker, Called];

export const HALF_WIDTH = 0.22;
export const TALL = 0.8;
const GRAVITY = 28, JUMP = 8.6, STROLL = 0.9, RUN = 4.5;
/** The seconds for which a creature tries to get any nearer: a third of that if it has no way. */
const PATIENCE = 3;

export class Creatures {
  readonly world: Registry = new Registry();
  readonly grid: EntityGrid = new EntityGrid(this.world, Position, { cellSize: 1 });
  readonly #ways: Ways;

  constructor(private readonly land: Land, count: number) {
    this.#ways = new Ways(land);
    while (this.world.size < count) {
      const x = 170 * (Math.random() - 0.5), y = 170 * (Math.random() - 0.5);
      const ground = groundAt(Math.floor(x), Math.floor(y)), z = ground + 8 + 6 * Math.random();
      if (ground <= SEA_LEVEL) continue;
      this.world.spawn(Position.with({ x, y, z }), Walker.with({ heading: 7 * Math.random() }));
    }
  }

  /** Sends the nearest creatures to a cell. */
  call(to: Cell, count: number): void {
    // An earlier field for this cell may not reach the newcomers.
    this.#ways.forget(to);
    for (const entity of this.grid.nearest(to, count)) {
      this.world.add(entity, Called.with({ ...to, best: Infinity, stuck: 0 }));
    }
  }

  step(dt: number): void {
    this.#ways.update(this.#crowds());
    this.#followWays(dt);
    this.#keepApart();
    this.#move(dt);
  }

  #crowds(): CellMap<Crowd> {
    const { world } = this, crowds = new CellMap<Crowd>();
    for (const entity of world.query(Called)) {
      const { x, y, z } = world.get(entity, Called), place = world.get(entity, Position);
      if (!crowds.has(x, y, z)) crowds.set(x, y, z, { goal: { x, y, z }, places: [] });
      crowds.get(x, y, z)!.places.push(place);
    }
    return crowds;
  }

  #followWays(dt: number): void {
    this.world.query(Position, Walker, Called).forEachTable((table) => {
      const { x, y, z } = table.get(Position), { heading } = table.get(Walker);
      const called = table.get(Called), { best, stuck } = called;
      for (let i = 0; i < table.length; i++) {
        const field = this.#ways.to({ x: called.x[i], y: called.y[i], z: called.z[i] });
        if (field === undefined || !this.land.isLoaded(x[i], y[i])) continue;
        const place = { x: x[i], y: y[i], z: z[i] + 0.01 }, next = nextStop(field, place);
        // Rounded as `best` is, or the same distance could pass for a lesser one.
        const left = Math.fround(field.distance(place));
        stuck[i] = left < best[i] ? 0 : stuck[i] + (left < Infinity ? dt : 3 * dt);
        // An edit that makes the way much longer is a new start. In mid-air there is no way at all.
        if (left < best[i] || (left > best[i] + 4 && left < Infinity)) best[i] = left;
        if (next !== undefined) heading[i] = Math.atan2(next.y - y[i], next.x - x[i]);
        const arrived = next === undefined && left < Infinity;
        if (arrived || stuck[i] > PATIENCE) this.world.commands.remove(table.entities[i], Called);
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
      const speed = table.has(Called) ? RUN : STROLL;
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
