import {
  addScaled,
  clamp,
  component,
  EntityGrid,
  offset,
  type Query,
  Registry,
  scale,
  type Table,
} from "../../mod.ts";
import { HEIGHT, Walls, WIDTH } from "./walls.ts";

export const Position = component("Position", { x: "f32", y: "f32" });
export const Velocity = component("Velocity", { x: "f32", y: "f32" });
/** `heat` flares on a collision, and `life` counts down in seconds. */
export const Spark = component("Spark", { hue: "f32", heat: "f32", life: "f32" });

const ARMS = 6;
const LIFETIME = 16;
const MAX_SPEED = 160;
/** The share of the field that the entities cover, whatever their number. */
const COVERAGE = 0.07;

/** The simulation. It knows nothing of Pixi or the page. */
export class Swarm {
  readonly world: Registry = new Registry();
  readonly all: Query = this.world.query(Position, Velocity, Spark);
  readonly walls: Walls = new Walls();
  grid: EntityGrid = new EntityGrid(this.world, Position, { cellSize: 1 });
  radius = 1;
  collisions = 0;
  respawned = 0;
  #time = 0;
  #nextShuffle = 0;

  /** Spawns or despawns entities until there are `count`, and sizes them and the grid to suit. */
  resize(count: number): void {
    for (const entity of this.all) {
      if (this.world.size <= count) break;
      this.world.despawn(entity);
    }
    while (this.world.size < count) this.#spawn(LIFETIME * Math.random());
    this.radius = Math.sqrt(COVERAGE * WIDTH * HEIGHT / count / Math.PI);
    this.grid = new EntityGrid(this.world, Position, { cellSize: 4 * this.radius });
    this.grid.update();
  }

  /** Moves and ages every entity, and replaces those whose time is up. */
  step(dt: number): void {
    this.#time += dt;
    this.all.forEachTable((table) => {
      this.#steer(table, dt);
      const p = table.get(Position), v = table.get(Velocity), spark = table.get(Spark);
      addScaled(p.x, v.x, dt);
      addScaled(p.y, v.y, dt);
      clamp(p.x, 0.01, WIDTH - 0.01);
      clamp(p.y, 0.01, HEIGHT - 0.01);
      scale(spark.heat, 0.01 ** dt);
      offset(spark.life, -dt);
      for (let i = 0; i < table.length; i++) {
        if (spark.life[i] > 0) continue;
        this.world.commands.despawn(table.entities[i]);
        this.#spawn(LIFETIME * (0.5 + Math.random() / 2));
        this.respawned++;
      }
    });
    if (this.#time < this.#nextShuffle) return;
    // Hot entities go to the last rows, which are drawn on top. Their handles stay the same.
    const heat = this.world.field(Spark, "heat");
    this.all.partition((entity) => heat.get(entity) < 0.3);
    this.#nextShuffle = this.#time + 1;
  }

  /** Finds the touching pairs through the grid, and bounces them apart. */
  collide(): void {
    const { world, grid } = this, heat = world.field(Spark, "heat");
    const x = world.field(Position, "x"), y = world.field(Position, "y");
    const vx = world.field(Velocity, "x"), vy = world.field(Velocity, "y");
    this.collisions = 0;
    grid.update();
    grid.forEachPair(2 * this.radius, (a, b) => {
      const dx = x.get(b) - x.get(a), dy = y.get(b) - y.get(a);
      const ax = vx.get(a), ay = vy.get(a), bx = vx.get(b), by = vy.get(b);
      // The blow stops them closing in, and a little more keeps a crowd from packing tighter.
      const squared = dx * dx + dy * dy + 0.01, blow = Math.max((ax - bx) * dx + (ay - by) * dy, 0);
      const push = (blow + 4 * this.radius) / squared, flare = Math.min(push * this.radius / 40, 1);
      vx.set(a, ax - push * dx);
      vy.set(a, ay - push * dy);
      vx.set(b, bx + push * dx);
      vy.set(b, by + push * dy);
      heat.set(a, flare);
      heat.set(b, flare);
      this.collisions++;
    });
  }

  /** Eases each entity into a field of eddies, and turns it back at walls. */
  #steer(table: Table, dt: number): void {
    const { x, y } = table.get(Position), { x: vx, y: vy } = table.get(Velocity);
    const { life } = table.get(Spark), walls = this.walls, drift = this.#time / 40;
    for (let i = 0; i < table.length; i++) {
      const u = x[i] / WIDTH, v = y[i] / HEIGHT;
      const flowX = 70 * wave(u) * wave(v + 0.25) + 40 * wave(3 * v + drift);
      const flowY = -55 * wave(u + 0.25) * wave(v) + 40 * wave(3 * u - drift);
      vx[i] += (flowX - vx[i]) * dt;
      vy[i] += (flowY - vy[i]) * dt;
      if (!walls.blocks(x[i] + vx[i] * dt, y[i] + vy[i] * dt)) continue;
      // An entity that a wall was painted over dies; any other bounces.
      if (walls.blocks(x[i], y[i])) life[i] = 0;
      if (walls.blocks(x[i] + vx[i] * dt, y[i])) vx[i] = -vx[i];
      if (walls.blocks(x[i] + vx[i] * dt, y[i] + vy[i] * dt)) vy[i] = -vy[i];
    }
    clamp(vx, -MAX_SPEED, MAX_SPEED);
    clamp(vy, -MAX_SPEED, MAX_SPEED);
  }

  /** Spawns on an arm of a turning spiral, by command so that it works inside a table pass too. */
  #spawn(life: number): void {
    const out = Math.random() ** 0.6, arm = Math.floor(ARMS * Math.random());
    const stray = (Math.random() - Math.random()) * Math.random() / 2;
    const angle = 2 * Math.PI * (arm + stray) / ARMS + 5 * out + this.#time / 8;
    const x = WIDTH * (0.5 + 0.66 * out * Math.cos(angle));
    const y = HEIGHT * (0.5 + 0.66 * out * Math.sin(angle));
    if (x <= 0 || y <= 0 || x >= WIDTH || y >= HEIGHT) return this.#spawn(life);
    this.world.commands.spawn(
      Position.with({ x, y }),
      Velocity.with({ x: 20 * (Math.random() - 0.5), y: 20 * (Math.random() - 0.5) }),
      Spark.with({ hue: (x / WIDTH + arm / (ARMS - 1)) / 2, life }),
    );
  }
}

/** Close to `Math.sin(2 * Math.PI * turns)`, from two parabolas, at a fraction of its cost. */
function wave(turns: number): number {
  const t = turns - Math.floor(turns) - 0.5;
  return 16 * t * (Math.abs(t) - 0.5);
}
