import type { Entity, Registry } from "../../mod.ts";
import { Position, Post } from "./components.ts";
import { type Land, TILE } from "./land.ts";

/** Sends units to a place. Handles are the same in every run of a battle, so an order can list them. */
export interface Order {
  readonly units: readonly Entity[];
  readonly x: number;
  readonly y: number;
}

/** Gives each living unit a post, so that the group keeps its shape with its middle at the place. */
export function carryOut(world: Registry, land: Land, order: Order): void {
  const units = order.units.filter((unit) => world.isAlive(unit));
  const x = world.field(Position, "x");
  const y = world.field(Position, "y");
  let shiftX = order.x;
  let shiftY = order.y;
  for (const unit of units) {
    shiftX -= x.get(unit) / units.length;
    shiftY -= y.get(unit) / units.length;
  }
  const within = (at: number, length: number): number =>
    Math.min(Math.max(at, 2 * TILE), length - 2 * TILE);
  for (const unit of units) {
    const post = {
      x: within(x.get(unit) + shiftX, land.width),
      y: within(y.get(unit) + shiftY, land.height),
    };
    // A post inside a rock could never be reached.
    while (!land.isOpen(post.x, post.y)) post.x += TILE;
    world.set(unit, Post, { ...post, duty: "march" });
  }
}

/** How many of an order's units are alive and have not yet reached their posts. */
export function marching(world: Registry, order: Order): number {
  const duty = world.field(Post, "duty");
  return order.units.filter((unit) => world.isAlive(unit) && duty.get(unit) === "march").length;
}
