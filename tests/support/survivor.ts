import { isOpen, MIDDLE } from "../../examples/survivors/arena.ts";
import { Meteor, Pickup, Position } from "../../examples/survivors/components.ts";
import type { Game } from "../../examples/survivors/game.ts";
import { lengthOf } from "../../examples/survivors/stage.ts";
import { offered } from "../../examples/survivors/upgrades.ts";

const FAVOURITES = ["blades", "frost", "bolts", "fire", "heart", "boots"] as const;

/** Plays some steps: away from enemies and toward pickups. It looks only at the world, so it replays. */
export function play(game: Game, steps: number) {
  const { world, ranks, run } = game;
  for (const end = run.steps + steps; run.steps < end;) {
    if (game.phase === "choosing") {
      const value = (name: typeof FAVOURITES[number]) => ranks[name] + FAVOURITES.indexOf(name);
      game.choose(offered(game).sort((a, b) => value(a) - value(b))[0]);
    }
    if (game.phase !== "playing") return;
    if (run.steps % 10 === 0) Object.assign(game.input, bestWay());
    game.schedule.step();
  }

  function bestWay() {
    const { x, y } = game.here;
    let best = { x: 0, y: 0, score: -Infinity };
    game.grid.update();
    for (let i = 0; i < 9; i++) {
      const way = game.ray(+(i < 8), i * Math.PI / 4),
        to = { x: x + 1.5 * way.x, y: y + 1.5 * way.y };
      if (!isOpen(to.x, to.y)) continue;
      let score = -0.02 * lengthOf(to.x - MIDDLE, to.y - MIDDLE), nearest = 20;
      for (const enemy of game.grid.inRadius(to, 3, { filter: game.enemies })) {
        const at = world.get(enemy, Position);
        score -= 3 - lengthOf(at.x - to.x, at.y - to.y);
      }
      world.query(Meteor, Position).each([Position], (p) => {
        score -= 8 * Math.max(3.5 - lengthOf(p.x - to.x, p.y - to.y), 0);
      });
      world.query(Pickup, Position).each([Position], (p) => {
        nearest = Math.min(nearest, lengthOf(p.x - to.x, p.y - to.y));
      });
      if ((score -= 0.4 * nearest) > best.score) best = { ...way, score };
    }
    return { x: best.x, y: best.y };
  }
}
