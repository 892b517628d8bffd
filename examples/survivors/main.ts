import { mountInspector } from "../../inspector.ts";
import { createApplication } from "../page/application.ts";
import { element, report, show } from "../page/page.ts";
import { DEFINITIONS, Ranks, Run } from "./components.ts";
import { steerBy } from "./controls.ts";
import { Game } from "./game.ts";
import { showHud } from "./hud.ts";
import { offered } from "./upgrades.ts";
import { createView } from "./view.ts";

const app = await createApplication({ background: 0x0a0f1d });
const game = new Game(Date.now()), { world, schedule } = game;
const follow = createView(app, game);
let closeInspector: (() => void) | undefined;

/** A late save is a few megabytes, which is more than `localStorage` is sure to take. */
const shelf = (): Promise<Cache> => caches.open("denizen-survivors");

function togglePause(): void {
  show("message", "");
  if (schedule.paused) game.resume();
  else schedule.paused = true;
}

const actions: Record<string, () => void> = {
  pause: togglePause,
  resume: togglePause,
  again: () => (show("message", ""), game.start(Date.now())),
  save: () =>
    report("Not saved", async () => {
      const bytes = game.save();
      await (await shelf()).put("save", new Response(bytes));
      return "Saved in this browser.";
    }),
  load: () =>
    report("Not loaded", async () => {
      const saved = await (await shelf()).match("save");
      if (saved === undefined) throw new Error("Nothing has been saved yet");
      game.load(new Uint8Array(await saved.arrayBuffer()));
      return "Loaded.";
    }),
  inspect() {
    closeInspector = closeInspector
      ? void closeInspector()
      : mountInspector(world, DEFINITIONS, { schedule, resources: [Run, Ranks] });
  },
};
for (const i of [0, 1, 2]) actions[`offer-${i + 1}`] = () => game.choose(offered(game)[i]);
for (const [id, action] of Object.entries(actions)) element(id).onclick = action;

const SHORTCUTS: Record<string, string> = {
  KeyP: "pause",
  Escape: "pause",
  KeyI: "inspect",
  Digit1: "offer-1",
  Digit2: "offer-2",
  Digit3: "offer-3",
};
addEventListener("keydown", ({ code, repeat }) => repeat || actions[SHORTCUTS[code]]?.());
addEventListener("blur", () => schedule.paused = true);
steerBy(app.canvas, game.input);

schedule.paused = true;
app.ticker.add(({ elapsedMS }) => {
  schedule.advance(elapsedMS / 1000);
  follow();
  showHud(game, closeInspector !== undefined);
});
app.start();
