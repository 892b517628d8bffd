import type { Schedule } from "../../mod.ts";
import { Enemy, Meteor, Player, Position, Velocity } from "./components.ts";
import { blast } from "./horde.ts";
import { LAST_STEP, lengthOf, type Stage } from "./stage.ts";

export const METEOR_RADIUS = 2.6, METEOR_SECONDS = 1.3;

/** Meteors fall where the player is heading, ever more often, so that standing still does not pay. */
export function addMeteors(schedule: Schedule, stage: Stage): void {
  const { world, run } = stage;
  const falling = world.query(Meteor, Position), horde = world.query(Position, Enemy);
  schedule.add("meteors", (dt) => {
    const { here } = stage;
    falling.each([Meteor, Position], (meteor, at, entity) => {
      if ((meteor.left -= dt) > 0) return;
      world.commands.despawn(entity);
      blast.run(horde, { x: at.x, y: at.y, radius: METEOR_RADIUS, damage: Infinity });
      if (lengthOf(at.x - here.x, at.y - here.y) > METEOR_RADIUS) return;
      world.set(stage.player, Player, { hp: world.get(stage.player, Player).hp - 25, hurt: 4 });
    });
    const progress = run.steps / LAST_STEP;
    if (progress < 0.05 || stage.random() > dt * (0.15 + 0.6 * progress)) return;
    const heading = world.get(stage.player, Velocity), miss = stage.ray(2 * stage.random());
    world.spawn(
      Meteor.with({ left: METEOR_SECONDS }),
      Position.with({ x: here.x + miss.x + heading.x / 2, y: here.y + miss.y + heading.y / 2 }),
    );
  }, { after: "grid", before: "deaths" });
}
