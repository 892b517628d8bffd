import { element, show } from "../page/page.ts";
import { Player } from "./components.ts";
import type { Game } from "./game.ts";
import { fullHealth } from "./loot.ts";
import { LAST_STEP } from "./stage.ts";
import { offered, UPGRADES, xpFor } from "./upgrades.ts";

const TITLES = { playing: "Paused", choosing: "Level up", lost: "Overrun", won: "You survived" };

/** Shows the figures, and the menu while the game stands still, unless it is being inspected. */
export function showHud(game: Game, inspecting: boolean): void {
  const { run, phase } = game, left = Math.max(Math.ceil((LAST_STEP - run.steps) / 60), 0);
  show("clock", `${Math.floor(left / 60)}:${String(left % 60).padStart(2, "0")}`);
  show("score", run.score);
  show("level", run.level);
  show("horde", game.enemies.size);
  element<HTMLProgressElement>("xp").value = run.xp / xpFor(run.level);
  element<HTMLProgressElement>("health").value = game.world.get(game.player, Player).hp /
    fullHealth(game);

  element("menu").hidden = !game.schedule.paused || inspecting && phase === "playing";
  element("menu").dataset.phase = phase;
  show("title", run.steps === 0 ? "Survivors" : TITLES[phase]);
  show("resume", run.steps === 0 ? "Play" : "Go on");
  const offers = offered(game);
  for (const [i, card] of [...element("offers").children].entries()) {
    const name = offers[i], [title, text] = card.children;
    (card as HTMLElement).hidden = name === undefined;
    if (name === undefined) continue;
    title.textContent = `${UPGRADES[name].title} ${game.ranks[name] + 1}`;
    text.textContent = UPGRADES[name].text;
  }
}
