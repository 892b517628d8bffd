import { ChildOf, FlowField, restore, Schedule, snapshot, Transforms } from "../../mod.ts";
import { clearOfWalls, FLOOR, isFloor, MIDDLE, TILE, TILES } from "./arena.ts";
import { DEFINITIONS, Enemy, Hub, Offset, Player, Position, Velocity } from "./components.ts";
import { ELBOW_ROOM, keepApart, steer, walk } from "./horde.ts";
import { addLoot, fullHealth } from "./loot.ts";
import { addMeteors } from "./meteors.ts";
import { LAST_STEP, lengthOf, Stage } from "./stage.ts";
import { offered, type Upgrade, upgrade, xpFor } from "./upgrades.ts";
import { reinforce } from "./waves.ts";
import { addWeapons } from "./weapons.ts";

export type Phase = "playing" | "choosing" | "lost" | "won";

/** How far the player's middle stays from the tiles of walls: its own radius, and their drawn rim. */
const CLEARANCE = 0.95;

/** The rules, which need no page. The same seed and inputs give the same bytes. */
export class Game extends Stage {
  readonly schedule: Schedule = new Schedule();
  /** Where the player wants to go. A length of 1 or more is full speed. */
  readonly input: { x: number; y: number } = { x: 0, y: 0 };
  readonly #field = new FlowField({ min: { x: 0, y: 0 }, max: { x: TILES - 1, y: TILES - 1 } });

  constructor(seed: number) {
    super();
    const { world, grid, schedule } = this, field = this.#field;
    const horde = world.query(Position, Velocity, Enemy);
    const walkers = world.query({ all: [Position, Velocity], any: [Enemy, Player] });
    const transforms = new Transforms(world, { local: Offset, world: Position });
    schedule
      .add("waves", () => reinforce(this))
      .add("player", () => this.#control())
      .add("flow field", () => {
        const { x, y } = this.here, goal = { x: x / TILE, y: y / TILE };
        if (field.distance(goal) !== 0) field.update([goal], isFloor, { diagonal: true });
      })
      .add("steer", () => {
        steer.run(horde, { ...this.here, wayX: field.directionX, wayY: field.directionY });
      })
      .add("walk", (dt) => walk.run(walkers, { dt, floor: FLOOR }))
      .add("walls", () => world.set(this.player, Position, clearOfWalls(this.here, CLEARANCE)))
      .add("transforms", () => transforms.update())
      .add("grid", () => grid.update())
      .add("keep apart", () => keepApart.run(grid, ELBOW_ROOM, {}))
      .add("bites", (dt) => this.#suffer(dt));
    addWeapons(schedule, this);
    addMeteors(schedule, this);
    addLoot(schedule, this);
    schedule.add("progress", () => this.#progress());
    this.start(seed);
  }

  get phase(): Phase {
    if (!this.world.isAlive(this.player) || this.world.get(this.player, Player).hp <= 0) {
      return "lost";
    }
    return this.run.steps >= LAST_STEP ? "won" : offered(this).length > 0 ? "choosing" : "playing";
  }

  /** Begins a new run. */
  start(seed: number): void {
    const { world, run } = this;
    world.clear();
    run.seed = seed;
    run.player = world.spawn(Player, Velocity, Position.with({ x: MIDDLE, y: MIDDLE }));
    world.link(world.spawn(Hub, Offset, Position), ChildOf, run.player);
    upgrade(this, "blades");
    this.resume();
  }

  resume(): void {
    this.schedule.paused = this.phase !== "playing";
  }

  /** Takes one of the upgrades on offer. */
  choose(name: Upgrade): void {
    if (this.phase !== "choosing" || !offered(this).includes(name)) return;
    upgrade(this, name);
    this.run.offer = 0;
    this.resume();
  }

  save(): Uint8Array<ArrayBuffer> {
    return snapshot(this.world);
  }

  /** Opens a save, paused. A bad one throws, and leaves the run as it was. */
  load(bytes: Uint8Array): void {
    // Sound bytes may still be of something else, so they are tried on a spare stage first.
    const { world, run } = new Stage();
    restore(world, bytes, DEFINITIONS);
    if (!world.query(Player, Position, Velocity).has(run.player) || world.query(Hub).size !== 1) {
      throw new Error("It is not a save of this game");
    }
    restore(this.world, bytes, DEFINITIONS, { fresh: true });
    this.schedule.paused = true;
  }

  #control(): void {
    const { x, y } = this.input,
      speed = (6 + 0.4 * this.ranks.boots) / Math.max(lengthOf(x, y), 1);
    this.world.set(this.player, Velocity, { x: x * speed, y: y * speed });
  }

  #suffer(dt: number): void {
    const bites = this.grid.inRadius(this.here, 0.8).length;
    const { hp, hurt } = this.world.get(this.player, Player);
    const change = 0.4 * this.ranks.heart - 22 * Math.sqrt(bites);
    this.world.set(this.player, Player, {
      hp: Math.min(hp + change * dt, fullHealth(this)),
      hurt: bites > 0 ? 1 : 0.9 * hurt,
    });
  }

  #progress(): void {
    const { run } = this;
    run.steps++;
    if (run.xp >= xpFor(run.level)) {
      run.xp -= xpFor(run.level++);
      run.offer = this.random() * 2 ** 32 | 1;
    }
    if (this.phase !== "playing") this.schedule.paused = true;
  }
}
