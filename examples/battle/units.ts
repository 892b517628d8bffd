// What every unit does in a step.

import { constant, gridKernel, gridOf, kernel, NO_ENTITY, random, vec, when } from "../../mod.ts";
import { Look, Position, Post, Previous, Totals, Unit, Velocity } from "./components.ts";
import { inTiles, tileAt } from "./land.ts";

export const DT = 1 / 60;
export const SIGHT = 24;
/** Units closer than this push each other away. */
export const ELBOW_ROOM = 2;
/** The pictures of a walk. The one after them is that of an attack. */
export const PACES = 4;
const SPEED = 6;

/** Keeps a target until it dies, and about twice a second looks for a nearer one. */
export const aim = kernel(
  { p: Position, unit: Unit },
  { foes: gridOf({}), seed: "u32" },
  ({ p, unit }, { foes, seed }) => {
    const lost = unit.target.ne(NO_ENTITY).and(unit.target.isAlive().not());
    when(lost.or(random(seed).lt(2 * DT)), () => {
      unit.target = foes.near(p, SIGHT).nearest();
    });
  },
);

export const remember = kernel({ p: Position, was: Previous }, {}, ({ p, was }) => {
  vec(p).storeIn(was);
});

/**
 * Fights a target that is within reach. Otherwise a unit marches to its post, or goes for its target,
 * or with neither follows the flow field.
 */
export const march = kernel(
  { p: Position, v: Velocity, unit: Unit, post: Post, look: Look },
  { wayX: "f32[]", wayY: "f32[]", columns: "i32", rocks: "voxels" },
  ({ p, v, unit, post, look }, { wayX, wayY, columns, rocks }) => {
    const tile = tileAt(p, columns);
    const toTarget = vec(unit.target.get(Position)).sub(p);
    const toPost = vec(post).sub(p);
    const fights = unit.target.isAlive();
    unit.engaged = fights.and(toTarget.length().le(unit.reach));
    unit.wait = unit.wait.sub(DT).max(0);
    when(post.duty.eq("march").and(toPost.length().lt(ELBOW_ROOM)), () => {
      post.duty = constant("hold");
    });
    const obeys = post.duty.eq("march").and(unit.engaged.not());
    const rests = post.duty.eq("hold").and(fights.not());
    const onward = vec(wayX.at(tile), wayY.at(tile));
    const straight = obeys.select(toPost, fights.select(toTarget, onward)).normalize();
    // No flow field leads to a post or a target, so a unit turns aside from a rock that is in its way.
    const blocked = obeys.or(fights.and(unit.engaged.not())).and(
      rocks.at(inTiles(straight.scale(ELBOW_ROOM).add(p))).ne(0),
    );
    const heading = blocked.select(vec(straight.y.neg(), straight.x), straight);
    vec(v).lerp(heading.scale(unit.engaged.or(rests).select(0, SPEED)), 0.1).storeIn(v);
    look.rotation = heading.y.atan2(heading.x);
  },
);

export const keepApart = gridKernel({ p: Position, v: Velocity }, {}, ({ p, v }, _, near) => {
  const push = near.sum((other) => {
    const away = vec(p).sub(other.p);
    return away.scale(constant(ELBOW_ROOM * ELBOW_ROOM).sub(away.lengthSquared()));
  });
  push.scale(0.5).limit(1.5).add(v).storeIn(v);
});

/** Moves, and slides along rocks. */
export const walk = kernel(
  { p: Position, v: Velocity },
  { rocks: "voxels" },
  ({ p, v }, { rocks }) => {
    const to = vec(v).scale(DT).add(p);
    when(rocks.at(inTiles({ x: to.x, y: p.y })).eq(0), () => p.x = to.x);
    when(rocks.at(inTiles({ x: p.x, y: to.y })).eq(0), () => p.y = to.y);
  },
);

export const animate = kernel({ v: Velocity, unit: Unit, look: Look }, {}, ({ v, unit, look }) => {
  look.stride = look.stride.add(vec(v).length().mul(DT)).mod(PACES);
  look.frame = unit.engaged.and(unit.wait.lt(0.15)).select(PACES, look.stride.toI32());
});

/** Adds the living to their side's totals, and gives the dead. */
export const muster = kernel({ unit: Unit }, { totals: "entity" }, ({ unit }, { totals }) => {
  const dead = unit.hp.le(0);
  when(dead.not(), () => totals.addTo(Totals, { units: 1, hp: unit.hp }));
  return dead;
});
