// Sheep graze and breed in a world that wraps. Wolves hunt them, breed if they eat well, and starve if not.

import {
  component,
  type Entity,
  EntityGrid,
  gridOf,
  kernel,
  oneOf,
  random,
  Registry,
  spawn,
  vec,
  when,
} from "../../mod.ts";

export const SIGHT = 5;
export const BITE = 1;
export const SHEEP_SPEED = 0.25;
export const WOLF_SPEED = 0.4;
/** The chance of a lamb in a step, for a sheep that sees no other. With `CROWD` others in sight it is 0. */
export const LAMBING = 0.02;
export const CROWD = 8;
/** A wolf's energy: what a step takes, what a sheep gives, and what a cub takes once the wolf has twice as much. */
export const HUNGER = 0.5;
export const MEAL = 10;
export const CUB = 30;
/** Sheep run from a fright that is within this share of the world's side. */
export const FRIGHT = 0.12;

export const Position = component("Position", { x: "f32", y: "f32" });
export const Velocity = component("Velocity", { x: "f32", y: "f32" });
export const Sheep = component("Sheep", { eater: "entity" });
export const Wolf = component("Wolf", { energy: "f32" });
/** Which picture the page draws. */
export const Look = component("Look", { frame: oneOf("sheep", "wolf") });
export const SHEEP_LOOK = Look.with({ frame: "sheep" });
export const WOLF_LOOK = Look.with({ frame: "wolf" });

const graze = kernel(
  { p: Position, v: Velocity },
  { flock: gridOf({}), side: "f32", seed: "u32", frightX: "f32", frightY: "f32" },
  ({ p, v }, { flock, side, seed, frightX, frightY }) => {
    const world = vec(side, side);
    const crowd = flock.near(p, SIGHT).wrapped(world).count();
    when(random(seed).lt(crowd.mul(-LAMBING / CROWD).add(LAMBING)), () => {
      const lamb = spawn({ p: Position }, Velocity, Sheep, SHEEP_LOOK);
      vec(p).storeIn(lamb.p);
    });
    const whim = vec(random(seed).sub(0.5), random(seed).sub(0.5));
    const away = vec(p).sub(vec(frightX, frightY));
    when(
      away.length().lt(side.mul(FRIGHT)),
      () => away.limit(8 * SHEEP_SPEED).storeIn(v),
      () => whim.scale(0.2).add(v).limit(SHEEP_SPEED).storeIn(v),
    );
    vec(p).add(v).mod(world).storeIn(p);
  },
);

const hunt = kernel(
  { p: Position, v: Velocity, wolf: Wolf },
  { flock: gridOf({}), side: "f32" },
  ({ p, v, wolf }, { flock, side }) => {
    const world = vec(side, side);
    const half = world.scale(0.5);
    const prey = flock.near(p, SIGHT).wrapped(world).nearest();
    when(prey.isAlive(), () => {
      const way = vec(prey.get(Position)).sub(p).add(half).mod(world).sub(half);
      way.normalize().scale(WOLF_SPEED).storeIn(v);
      // Of all the wolves that reach a sheep, the hungriest gets it.
      when(way.length().lt(BITE), () => prey.claim(Sheep, "eater", wolf.energy));
    });
    vec(p).add(v).mod(world).storeIn(p);
    wolf.energy = wolf.energy.sub(HUNGER);
    when(wolf.energy.gt(2 * CUB), () => {
      const cub = spawn({ p: Position, v: Velocity }, Wolf.with({ energy: CUB }), WOLF_LOOK);
      vec(p).storeIn(cub.p);
      vec(v).neg().storeIn(cub.v);
      wolf.energy = wolf.energy.sub(CUB);
    });
    return wolf.energy.le(0);
  },
);

const feed = kernel({ sheep: Sheep }, {}, ({ sheep }) => {
  sheep.eater.addTo(Wolf, { energy: MEAL });
  return sheep.eater.isAlive();
});

export class Wolves {
  readonly world: Registry = new Registry();
  readonly sheep = this.world.query(Position, Velocity, Sheep);
  readonly wolves = this.world.query(Position, Velocity, Wolf);
  readonly flock = new EntityGrid(this.world, Position, { cellSize: SIGHT, query: this.sheep });
  readonly side: number;
  seed = 0;
  /** What the sheep run from, or `Infinity`. */
  frightX = Infinity;
  frightY = Infinity;
  readonly #dead: Entity[] = [];

  /** There is a wolf for every fifty sheep. `dice` gives numbers from 0 up to 1. */
  constructor(sheep: number, dice: () => number) {
    this.side = SIGHT * Math.ceil(Math.sqrt(sheep / 2));
    const anywhere = () => Position.with({ x: this.side * dice(), y: this.side * dice() });
    for (let i = 0; i < sheep; i++) this.world.spawn(anywhere(), Velocity, Sheep, SHEEP_LOOK);
    for (let i = 0; i < sheep / 50; i++) {
      this.world.spawn(anywhere(), Velocity, Wolf.with({ energy: 2 * CUB * dice() }), WOLF_LOOK);
    }
  }

  step(): void {
    const { world } = this;
    this.seed++;
    this.flock.update();
    graze.run(this.sheep, this);
    for (const starved of hunt.run(this.wolves, this, this.#dead)) world.despawn(starved);
    for (const eaten of feed.run(this.sheep, this.#dead)) world.despawn(eaten);
  }
}
