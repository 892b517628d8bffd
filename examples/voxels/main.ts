import { type Cell, type Point, readVox, type VoxelHit } from "../../mod.ts";
import { createApplication, element, everyFrame, show } from "../page/page.ts";
import { Camera, LINE_OF_SIGHT } from "./camera.ts";
import { Creatures, Route } from "./creatures.ts";
import { createGenerator } from "./generator.ts";
import { Land } from "./land.ts";
import { pixelOf, Pointer } from "./pointer.ts";
import { load, save } from "./saves.ts";
import { Scene } from "./scene.ts";
import { block } from "./terrain.ts";

const app = await createApplication({ background: 0x0b1526, depth: true }),
  generator = createGenerator();
const land = new Land(generator), creatures = new Creatures(land, 2500);
const camera = new Camera(app.screen), scene = new Scene(app, land, creatures);
const [dig, place, colour] = ["dig", "place", "colour"].map(element<HTMLInputElement>);

function pick(pixel: Point): VoxelHit | undefined {
  return land.voxels.raycast(camera.eyeAt(pixel), LINE_OF_SIGHT, Infinity);
}

/** The empty cell on the face that was hit. */
function before({ cell, normal }: VoxelHit): Cell {
  return { x: cell.x + normal.x, y: cell.y + normal.y, z: cell.z + normal.z };
}

/** Shows what `action` returns or throws, as plain text. */
async function report(failure: string, action: () => string | Promise<string>): Promise<void> {
  try {
    show("message", await action(), "good");
  } catch (error) {
    show("message", `${failure}. ${error instanceof Error ? error.message : error}.`, "bad");
  }
}

const pointer = new Pointer(app.canvas, camera, (pixel) => {
  const hit = pick(pixel);
  if (hit === undefined) return;
  const { x, y, z } = dig.checked ? hit.cell : before(hit);
  if (dig.checked) land.edit(x, y, z, 0);
  else if (place.checked) land.edit(x, y, z, block(parseInt(colour.value.slice(1), 16)));
  else creatures.call({ x, y, z }, 120);
});

element("save").onclick = () =>
  report("Not saved", () => (save(land, creatures, camera), "Saved in this browser."));
element("load").onclick = () =>
  report("Not loaded", () => (load(land, creatures, camera), "Loaded."));
document.ondragover = (event) => event.preventDefault();
document.ondrop = (event) => {
  event.preventDefault();
  const file = event.dataTransfer?.files[0],
    middle = { x: app.screen.width / 2, y: app.screen.height / 2 };
  const hit = pick(event.target === app.canvas ? pixelOf(event) : middle);
  if (file === undefined) return;
  report(`${file.name} was not placed`, async () => {
    const model = readVox(await file.arrayBuffer());
    if (hit === undefined) throw new Error("There is no ground there yet");
    land.stamp(model, before(hit));
    return `Placed ${model.voxels.size.toLocaleString("en")} voxels from ${file.name}.`;
  });
};

function showPanel(hover: VoxelHit | undefined): void {
  show("voxel", hover ? Object.values(hover.cell).join(", ") : "none");
  show("value", hover ? `#${hover.value.toString(16).slice(1)}` : "–");
  show("residents", hover ? creatures.grid.inCell(before(hover)).join(", ") || "none" : "–");
  show("generator", generator.description);
  show("waiting", land.waiting + scene.landView.waiting);
  show("chunks", land.voxels.stats().chunks);
  show("drawn", scene.landView.drawn);
  show("edits", land.edits.size);
  show("creatures", creatures.world.size);
  show("travelling", creatures.world.query(Route).size);
}

everyFrame((dt) => {
  land.focus(camera.columns(0), camera.columns(24));
  land.stream();
  creatures.step(dt);
  const hover = pointer.at && pick(pointer.at);
  scene.draw(camera, hover);
  showPanel(hover);
});
