import { Schedule, startThreads } from "../../../mod.ts";
import { Camera } from "../../page/camera.ts";
import { createApplication } from "../../page/application.ts";
import { element, everyFrame, show } from "../../page/page.ts";
import { showThreads, timed } from "../../page/readouts.ts";
import { Battle } from "../battle.ts";
import { DT } from "../units.ts";
import { largestBattle } from "./calibrate.ts";
import { Controls } from "./controls.ts";
import { ReplayButton, showBattle } from "./panel.ts";
import { View } from "./view.ts";

/** The pixels to a unit of length: at the start, and at the most. */
const OPENING_SCALE = 5.5;
const MAX_SCALE = 24;
/** A narrow screen opens further out, on this much of the field, which holds several lines of each army. */
const OPENING_WIDTH = 180;

/** A whole number from the page's address, as in `?size=2000&seed=7`. */
function parameter(name: string, least: number, most: number): number | undefined {
  const value = parseInt(new URLSearchParams(location.search).get(name) ?? "");
  return Number.isNaN(value) ? undefined : Math.min(Math.max(value, least), most);
}

const app = await createApplication({ background: 0x070a12 });
const size = parameter("size", 200, 1_000_000) ?? await largestBattle();
const battle = new Battle(size, parameter("seed", 0, 2 ** 32 - 1) ?? Date.now() >>> 0);
const threads = await startThreads(battle.world);

const camera = new Camera(app.screen, battle.land);
const middle = { x: app.screen.width / 2, y: app.screen.height / 2 };
camera.maxScale = MAX_SCALE;
camera.zoomAt(middle, Math.min(OPENING_SCALE, app.screen.width / OPENING_WIDTH) / camera.scale);
const controls = new Controls(app.canvas, battle, camera);
const view = new View(app, battle);
const replay = new ReplayButton(battle);
const pause = element<HTMLInputElement>("pause");
const schedule = new Schedule({ dt: DT, maxSteps: 2 })
  .add("battle", () => timed("step-time", () => battle.step()));

element("again").onclick = () => location.search = `?size=${size}&seed=${Date.now() >>> 0}`;
show("message", `${size.toLocaleString("en")} units take the field.`);
everyFrame((dt) => {
  schedule.paused = pause.checked || replay.isRunning;
  schedule.advance(dt);
  replay.work();
  timed("drawing-time", () => view.draw(camera, controls, schedule.alpha));
  controls.report();
  showBattle(battle);
  showThreads(threads);
});
