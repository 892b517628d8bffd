import {
  type Entity,
  EntityGrid,
  portableMath,
  type Query,
  Registry,
  type View,
} from "../../mod.ts";
import { roll } from "../dice.ts";
import { Enemy, Position, Ranks, Run } from "./components.ts";
import { ELBOW_ROOM } from "./horde.ts";

/** A run is won by lasting this many steps: five minutes. */
export const LAST_STEP = 18_000;

/** As `Math.hypot`, whose last bit differs between engines. */
export function lengthOf(x: number, y: number): number {
  return Math.sqrt(x * x + y * y);
}

/** What every system works on. All that a save needs is in `world`. */
export class Stage {
  readonly world: Registry = new Registry();
  readonly run: View<typeof Run.schema> = this.world.resource(Run);
  readonly ranks: View<typeof Ranks.schema> = this.world.resource(Ranks);
  readonly enemies: Query = this.world.query(Enemy);
  readonly grid: EntityGrid = new EntityGrid(this.world, Position, {
    cellSize: ELBOW_ROOM,
    query: this.enemies,
  });

  get player(): Entity {
    return this.run.player;
  }

  /** Where the player is. */
  get here(): { readonly x: number; readonly y: number } {
    return this.world.get(this.player, Position);
  }

  /** From 0 up to 1. The dice are saved too, so a loaded game goes on as it would have. */
  random(): number {
    return roll(this.run, "seed");
  }

  /** A vector of some length, at random unless an angle is given. */
  ray(length: number, angle: number = 2 * Math.PI * this.random()): { x: number; y: number } {
    return { x: length * portableMath.cos(angle), y: length * portableMath.sin(angle) };
  }
}
