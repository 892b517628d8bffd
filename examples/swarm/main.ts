import { NO_ENTITY, type Point } from "../../mod.ts";
import { createApplication, element, everyFrame } from "../page/page.ts";
import { calibrate } from "./calibrate.ts";
import { KERNELS } from "./kernels.ts";
import { LOOPS } from "./loops.ts";
import { showCounts, showFollowed, timed } from "./panel.ts";
import { Swarm } from "./swarm.ts";
import { View } from "./view.ts";
import { TILE } from "./walls.ts";

const app = await createApplication({ background: 0x070a12 }),
  swarm = new Swarm(),
  view = new View(app, swarm);
const [count, overlay, pause, loops] = ["count", "overlay", "pause", "loops"].map(
  element<HTMLInputElement>,
);
let followed = NO_ENTITY;

count.value = new URLSearchParams(location.search).get("count") ??
  String(calibrate(swarm, Number(count.min), Number(count.max)));
count.oninput = () => swarm.resize(count.valueAsNumber);
swarm.resize(count.valueAsNumber);
element("clear").onclick = () => swarm.walls.clear();
element("despawn").onclick = () => {
  swarm.world.despawn(followed);
  swarm.resize(count.valueAsNumber);
};

// A press that moves paints or erases, and one that does not selects.
let press: { at: Point; erase: boolean; dragged: boolean } | undefined;
app.canvas.onpointerdown = (event) => {
  app.canvas.setPointerCapture(event.pointerId);
  press = { at: view.locate(event), erase: event.button === 2 || event.shiftKey, dragged: false };
};
app.canvas.onpointermove = (event) => {
  if (press === undefined) return;
  const from = press.at, to = view.locate(event), length = Math.hypot(to.x - from.x, to.y - from.y);
  if (length < TILE / 2) return;
  for (let t = 0; t <= 1; t += TILE / 2 / length) {
    const x = from.x + (to.x - from.x) * t, y = from.y + (to.y - from.y) * t;
    swarm.walls.paint(x - TILE / 2, y - TILE / 2, !press.erase);
  }
  press = { ...press, at: to, dragged: true };
};
app.canvas.onpointerup = () => {
  if (press?.dragged === false) [followed] = swarm.grid.nearest(press.at, 1);
  press = undefined;
};

everyFrame((dt) => {
  swarm.systems = loops.checked ? LOOPS : KERNELS;
  if (!pause.checked) {
    timed("simulation-time", () => swarm.step(dt));
    timed("grid-time", () => swarm.jostle(dt));
  }
  timed("drawing-time", () => view.draw(followed, overlay.checked));
  showCounts(swarm);
  showFollowed(swarm, followed);
});
