import type { Point } from "../../../mod.ts";
import { roll } from "../../dice.ts";
import { element, everyFrame, show } from "../../page/page.ts";
import { timed } from "../../page/readouts.ts";
import { BULLETS } from "./bullets.ts";
import { CLOTH } from "./cloth.ts";
import type { Exhibit, Showing } from "./exhibit.ts";
import { LIFE } from "./life.ts";
import { MOBS } from "./mobs.ts";
import { Screen, startRenderer } from "./screen.ts";
import { showKernels } from "./source.ts";
import { WOLVES } from "./wolves.ts";

/** By the name of each one's file, which is also the id of its button. */
const EXHIBITS: Record<string, Exhibit> = {
  life: LIFE,
  wolves: WOLVES,
  cloth: CLOTH,
  bullets: BULLETS,
  mobs: MOBS,
};

const screen = new Screen(element("screen"), await startRenderer());
const slider = element<HTMLInputElement>("size");
let exhibit = LIFE;
let seed = 1;
let showing: Showing;
let pointer: Point | undefined;

/** The kernels and the plain loop start from the same world. */
function restart(): void {
  const size = exhibit.sizes[slider.valueAsNumber];
  const state = { seed };
  const dice = (): number => roll(state, "seed");
  showing?.layer?.destroy();
  showing = exhibit.start(size, element<HTMLInputElement>("plain").checked, dice);
  show("count", size);
}

function choose(name: string): void {
  exhibit = EXHIBITS[name];
  element<HTMLInputElement>(name).checked = true;
  slider.max = String(exhibit.sizes.length - 1);
  slider.valueAsNumber = exhibit.sizes.length >> 1;
  show("about", exhibit.about);
  show("unit", exhibit.unit);
  history.replaceState(null, "", `#${name}`);
  restart();
  void showKernels(name);
}

for (const name of Object.keys(EXHIBITS)) element(name).onchange = () => choose(name);
for (const id of ["size", "kernels", "plain"]) element(id).onchange = restart;
element("again").onclick = () => {
  seed++;
  restart();
};

const { canvas } = screen;
canvas.onpointerdown = (event) => {
  canvas.setPointerCapture(event.pointerId);
  pointer = screen.locate(event);
};
canvas.onpointermove = (event) => {
  if (pointer !== undefined) pointer = screen.locate(event);
};
canvas.onlostpointercapture = () => pointer = undefined;

const asked = location.hash.slice(1);
choose(Object.hasOwn(EXHIBITS, asked) ? asked : "life");
everyFrame(() => {
  screen.fit(showing.side);
  showing.touch(pointer);
  timed("step-time", showing.step);
  show("status", showing.draw(screen));
  screen.present(showing.layer);
});
