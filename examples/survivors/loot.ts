import { kernel, type Schedule, vec } from "../../mod.ts";
import { Enemy, Fleeting, Look, Pickup, Player, Position, Spark, Velocity } from "./components.ts";
import { live } from "./horde.ts";
import type { Stage } from "./stage.ts";

const MOST_SPARKS = 1500, MOST_PICKUPS = 1500;

/** Draws pickups in, slowly from afar, and gives those that have arrived. */
const attract = kernel(
  { p: Position },
  { x: "f32", y: "f32", reach: "f32", dt: "f32" },
  ({ p }, { x, y, reach, dt }) => {
    const toward = vec(x, y).sub(p), far = toward.length();
    vec(p).add(toward.normalize().scale(far.lt(reach).select(dt.mul(18), dt))).storeIn(p);
    return far.lt(0.6);
  },
);

const fade = kernel({ look: Look }, {}, ({ look }) => void (look.size = look.size.mul(0.93)));

/** What the dead leave behind, and picking it up. */
export function addLoot(schedule: Schedule, stage: Stage): void {
  const { world, run, ranks } = stage, seen = world.query(Enemy, Look);
  const sparks = world.query(Spark, Look), pickups = world.query(Pickup, Position);

  schedule.add("deaths", (dt) => {
    fade.run(sparks, {});
    for (const dead of live.run(seen, { dt })) {
      const { worth, tint, size } = world.get(dead, Enemy);
      const there = Position.with(world.get(dead, Position));
      world.despawn(dead);
      run.score += 10 * worth;
      for (let i = 0; i < 3 && sparks.size < MOST_SPARKS; i++) {
        const drift = Velocity.with(stage.ray(2 + 5 * stage.random()));
        world.spawn(Spark, there, drift, Look.with({ size, tint }), Fleeting.with({ left: 0.4 }));
      }
      // With too many lying about, one of them makes room.
      if (pickups.size >= MOST_PICKUPS) world.despawn(pickups.first()!);
      if (stage.random() * (60 + stage.enemies.size / 8) < 1) {
        world.spawn(there, Pickup.with({ heals: 15 }), Look.with({ size: 1.3, tint: 0x4ade80 }));
      } else {
        const look = Look.with({ size: worth > 1 ? 1 : 0.6, tint: 0x38bdf8 });
        world.spawn(there, Pickup.with({ xp: worth }), look);
      }
    }
  }, { after: ["bolts", "blades", "frost"] });

  schedule.add("pickups", (dt) => {
    for (const pickup of attract.run(pickups, { ...stage.here, reach: 4 + ranks.boots, dt })) {
      const { xp, heals } = world.get(pickup, Pickup), { hp } = world.get(stage.player, Player);
      world.despawn(pickup);
      run.xp += xp;
      if (hp > 0) world.set(stage.player, Player, { hp: Math.min(hp + heals, fullHealth(stage)) });
    }
  });
}

export function fullHealth({ ranks }: Stage): number {
  return 100 + 25 * ranks.heart;
}
