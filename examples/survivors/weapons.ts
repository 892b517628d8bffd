import {
  constant,
  entityOf,
  gridOf,
  kernel,
  portableMath,
  type Schedule,
  when,
} from "../../mod.ts";
import { FLOOR, tileAt } from "./arena.ts";
import {
  Blade,
  Bullet,
  Burning,
  Chilled,
  Enemy,
  Fleeting,
  Hub,
  Look,
  Nova,
  Offset,
  Position,
  Velocity,
} from "./components.ts";
import { blast, burn, chill, FLASH } from "./horde.ts";
import type { Stage } from "./stage.ts";

const BURNING = Burning.with({ left: 2 }), CHILLED = Chilled.with({ left: 2.5 });
export const NOVA_SECONDS = 0.45;

/** Moves what does not last, and gives those whose time is up or that have hit a wall. */
const fly = kernel(
  { p: Position, v: Velocity, life: Fleeting },
  { dt: "f32", floor: "u8[]" },
  ({ p, v, life }, { dt, floor }) => {
    p.x = p.x.add(v.x.mul(dt));
    p.y = p.y.add(v.y.mul(dt));
    life.left = life.left.sub(dt);
    return life.left.le(0).or(floor.at(tileAt(p.x, p.y)).eq(0));
  },
);

/** Hits the nearest enemy that a bullet touches, but never one twice running. Gives the bullets that hit. */
const hit = kernel(
  { p: Position, bullet: Bullet },
  { enemies: gridOf({}), damage: "f32" },
  ({ p, bullet }, { enemies, damage }) => {
    const victim = enemies.near(p, 0.6).where((other) => entityOf(other).ne(bullet.last)).nearest();
    when(victim.isAlive(), () => {
      victim.addTo(Enemy, {
        hp: damage.neg(),
        flash: constant(FLASH).sub(victim.get(Enemy).flash),
      });
      bullet.last = victim;
      bullet.pierce = bullet.pierce.sub(1);
    });
    return victim.isAlive();
  },
);

export function addWeapons(schedule: Schedule, stage: Stage): void {
  const { world, grid, run, ranks } = stage;
  const bullets = world.query(Position, Bullet),
    blades = world.query(Blade),
    hubs = world.query(Hub, Offset);
  const flying = world.query(Position, Velocity, Fleeting);
  const burning = world.query(Enemy, Look, Burning), chilled = world.query(Enemy, Look, Chilled);
  const horde = world.query(Position, Enemy);

  schedule.add("fly", (dt) => {
    for (const spent of fly.run(flying, { dt, floor: FLOOR })) world.despawn(spent);
    hubs.each([Offset], (hub) => hub.rotation = (hub.rotation + 3.4 * dt) % (2 * Math.PI));
  }, { before: ["transforms", "grid"] });

  schedule.add("bolts", () => {
    for (const bullet of hit.run(bullets, { enemies: grid, damage: 8 + 2 * ranks.bolts })) {
      const { last, pierce } = world.get(bullet, Bullet);
      if (pierce === 0) world.despawn(bullet);
      if (ranks.fire === 0) continue;
      const alight = grid.inRadius(world.get(last, Position), 0.5 + 0.2 * ranks.fire);
      for (const enemy of alight) world.add(enemy, BURNING);
    }
    if (run.steps % (24 - ranks.bolts) !== 0) return;
    const { here } = stage, [target] = grid.nearest(here, 1, { maxDistance: 16 });
    if (target === undefined) return;
    const { x, y } = world.get(target, Position), aim = portableMath.atan2(y - here.y, x - here.x);
    for (let i = 0; i < ranks.bolts; i++) {
      world.spawn(
        Position.with(here),
        Velocity.with(stage.ray(24, aim + 0.2 * (i % 2 ? i + 1 : -i) / 2)),
        Bullet.with({ pierce: 1 + ranks.bolts }),
        Fleeting.with({ left: 0.9 }),
      );
    }
  }, { after: "grid" });

  schedule.add("blades", () => {
    for (const blade of blades) {
      blast.run(horde, { ...world.get(blade, Position), radius: 1.1, damage: 2.5 });
    }
  }, { after: ["transforms", "grid"] });

  schedule.add("frost", () => {
    if (ranks.frost === 0 || run.steps % (190 - 10 * ranks.frost) !== 0) return;
    const { here } = stage, radius = 4.5 + 0.8 * ranks.frost;
    const ring = [Nova.with({ radius }), Fleeting.with({ left: NOVA_SECONDS })];
    world.spawn(Position.with(here), Velocity, ...ring);
    for (const enemy of blast.run(horde, { ...here, radius, damage: 3 + 1.5 * ranks.frost })) {
      world.add(enemy, CHILLED);
    }
  }, { after: "grid" });

  schedule.add("statuses", (dt) => {
    for (const enemy of chill.run(chilled, { dt })) world.remove(enemy, Chilled);
    for (const enemy of burn.run(burning, { dt, heat: 3 + 2 * ranks.fire })) {
      world.remove(enemy, Burning);
    }
  }, { after: "deaths" });
}
