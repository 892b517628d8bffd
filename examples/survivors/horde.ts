// How the horde moves and suffers. Each of these runs as SIMD over all the enemies.

import { constant, gridKernel, kernel, vec, when } from "../../mod.ts";
import { tileAt } from "./arena.ts";
import { Burning, Chilled, Enemy, Look, Position, Velocity } from "./components.ts";

/** Enemies closer than this push each other away. */
export const ELBOW_ROOM = 0.9;
/** The seconds for which an enemy that is hit turns white. */
export const FLASH = 0.07;

/** Follows the flow field, and from close by goes straight at the player. */
export const steer = kernel(
  { p: Position, v: Velocity, enemy: Enemy },
  { x: "f32", y: "f32", wayX: "f32[]", wayY: "f32[]" },
  ({ p, v, enemy }, { x, y, wayX, wayY }) => {
    const toward = vec(x, y).sub(p), tile = tileAt(p.x, p.y);
    const way = vec(wayX.at(tile), wayY.at(tile));
    // Some of the straight line rounds off the field's eight directions.
    const heading = toward.length().lt(3).select(toward, way.add(toward.normalize().scale(0.4)));
    vec(v).lerp(heading.normalize().scale(enemy.speed.mul(enemy.pace)), 0.12).storeIn(v);
    enemy.pace = constant(1);
  },
);

export const keepApart = gridKernel(
  { p: Position, v: Velocity, enemy: Enemy },
  {},
  ({ p, v }, _, near) => {
    const push = near.sum((other) => {
      const away = vec(p).sub(other.p);
      return away.scale(constant(ELBOW_ROOM * ELBOW_ROOM).sub(away.lengthSquared()));
    });
    vec(v).add(push.scale(5).limit(1.5)).storeIn(v);
  },
);

/** Moves, and slides along walls. */
export const walk = kernel(
  { p: Position, v: Velocity },
  { dt: "f32", floor: "u8[]" },
  ({ p, v }, { dt, floor }) => {
    const x = p.x.add(v.x.mul(dt)), y = p.y.add(v.y.mul(dt));
    p.x = floor.at(tileAt(x, p.y)).eq(1).select(x, p.x);
    p.y = floor.at(tileAt(p.x, y)).eq(1).select(y, p.y);
  },
);

/** Hurts all that are within a circle, and gives them. */
export const blast = kernel(
  { p: Position, enemy: Enemy },
  { x: "f32", y: "f32", radius: "f32", damage: "f32" },
  ({ p, enemy }, { x, y, radius, damage }) => {
    const within = vec(x, y).sub(p).length().le(radius);
    when(within, () => {
      enemy.hp = enemy.hp.sub(damage);
      enemy.flash = constant(FLASH);
    });
    return within;
  },
);

/** Grows in, and flashes when hit. Gives the dead. */
export const live = kernel(
  { enemy: Enemy, look: Look },
  { dt: "f32" },
  ({ enemy, look }, { dt }) => {
    look.size = look.size.lerp(enemy.size, 0.06);
    look.tint = enemy.flash.gt(0).select(0xffffff, enemy.tint);
    enemy.flash = enemy.flash.sub(dt).max(0);
    return enemy.hp.le(0);
  },
);

/** Gives those whose fire has gone out. */
export const burn = kernel(
  { enemy: Enemy, look: Look, fire: Burning },
  { dt: "f32", heat: "f32" },
  ({ enemy, look, fire }, { dt, heat }) => {
    enemy.hp = enemy.hp.sub(heat.mul(dt));
    look.tint = fire.left.mod(0.2).lt(0.1).select(constant(0xffd24a), 0xff8a2a);
    return (fire.left = fire.left.sub(dt)).le(0);
  },
);

/** Gives those that have thawed. */
export const chill = kernel(
  { enemy: Enemy, look: Look, frost: Chilled },
  { dt: "f32" },
  ({ enemy, look, frost }, { dt }) => {
    enemy.pace = constant(0.3);
    look.tint = enemy.flash.gt(0).select(constant(0xffffff), 0x8fdcff);
    return (frost.left = frost.left.sub(dt)).le(0);
  },
);
