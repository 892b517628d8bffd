import { component, type Entity, type EntityGrid, type Query, type Registry } from "../../mod.ts";

export const Position = component("Position", { x: "f32", y: "f32" });
export const Velocity = component("Velocity", { x: "f32", y: "f32" });
/** `heat` flares on a collision, and `life` counts down in seconds. */
export const Spark = component("Spark", { hue: "f32", heat: "f32", life: "f32" });

export const MAX_SPEED = 160;
/** In radii: how far an entity sees its flock. */
export const SIGHT = 4;
/** The share of a neighbour's difference in velocity that an entity takes on in a second. */
export const FLOCKING = 0.5;

/** What the systems need to know of a frame. */
export interface Frame {
  readonly dt: number;
  /** How far the eddies have drifted, in turns. */
  readonly drift: number;
  readonly radius: number;
  /** 1 for each tile that is a wall, row by row. */
  readonly walls: Uint8Array;
}

/** The swarm's systems. `kernels.ts` and `loops.ts` each have them all, to be compared. */
export interface Systems {
  /** Eases each entity into a field of eddies. */
  steer(all: Query, frame: Frame): void;
  /** Moves each entity, or turns it back at a wall. One that a wall was painted over dies. */
  move(all: Query, frame: Frame): void;
  /** Cools and ages each entity, and returns those whose time is up. */
  age(all: Query, frame: Frame): readonly Entity[];
  /** Bounces entities off those that they touch, and aligns them. Returns how many touch any. */
  jostle(world: Registry, grid: EntityGrid, frame: Frame): number;
}
