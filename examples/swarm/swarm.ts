import { EntityGrid, type Query, Registry } from "../../mod.ts";
import { KERNELS } from "./kernels.ts";
import { type Frame, Position, SIGHT, Spark, type Systems, Velocity } from "./rules.ts";
import { HEIGHT, Walls, WIDTH } from "./walls.ts";

const ARMS = 6;
const LIFETIME = 16;
const STEPS_PER_SORT = 30;
/** The share of the field that the entities cover, whatever their number. */
const COVERAGE = 0.07;

/** The simulation. It knows nothing of Pixi or the page. */
export class Swarm {
  readonly world: Registry = new Registry();
  readonly all: Query = this.world.query(Position, Velocity, Spark);
  readonly walls: Walls = new Walls();
  grid: EntityGrid = new EntityGrid(this.world, Position, { cellSize: 1 });
  systems: Systems = KERNELS;
  radius = 1;
  collisions = 0;
  respawned = 0;
  #time = 0;
  #steps = 0;

  /** Spawns or despawns entities until there are `count`, and sizes them and the grid to suit. */
  resize(count: number): void {
    for (const entity of this.all) {
      if (this.world.size <= count) break;
      this.world.despawn(entity);
    }
    while (this.world.size < count) this.#spawn(LIFETIME * Math.random());
    this.radius = Math.sqrt(COVERAGE * WIDTH * HEIGHT / count / Math.PI);
    this.grid.clear();
    this.grid = new EntityGrid(this.world, Position, { cellSize: SIGHT * this.radius });
    this.grid.update();
  }

  /** Moves and ages every entity, and replaces those whose time is up. */
  step(dt: number): void {
    this.#time += dt;
    const { all, systems } = this, frame = this.#frame(dt);
    systems.steer(all, frame);
    systems.move(all, frame);
    for (const spent of systems.age(all, frame)) {
      this.world.despawn(spent);
      this.#spawn(LIFETIME * (0.5 + Math.random() / 2));
      this.respawned++;
    }
    if (this.#steps++ % STEPS_PER_SORT !== 0) return;
    // Neighbours move to rows close together, which is far faster. Their handles stay the same.
    this.grid.update();
    this.grid.sortRows();
  }

  /** Lets neighbours bounce off each other and flock. */
  jostle(dt: number): void {
    this.collisions = this.systems.jostle(this.world, this.grid, this.#frame(dt));
  }

  #frame(dt: number): Frame {
    return { dt, drift: this.#time / 40, radius: this.radius, walls: this.walls.tiles };
  }

  /** Spawns on an arm of a turning spiral. */
  #spawn(life: number): void {
    const out = Math.random() ** 0.6, arm = Math.floor(ARMS * Math.random());
    const stray = (Math.random() - Math.random()) * Math.random() / 2;
    const angle = 2 * Math.PI * (arm + stray) / ARMS + 5 * out + this.#time / 8;
    const x = WIDTH * (0.5 + 0.66 * out * Math.cos(angle));
    const y = HEIGHT * (0.5 + 0.66 * out * Math.sin(angle));
    if (x <= 0 || y <= 0 || x >= WIDTH || y >= HEIGHT) return this.#spawn(life);
    this.world.spawn(
      Position.with({ x, y }),
      Velocity.with({ x: 20 * (Math.random() - 0.5), y: 20 * (Math.random() - 0.5) }),
      Spark.with({ hue: (x / WIDTH + arm / (ARMS - 1)) / 2, life }),
    );
  }
}
