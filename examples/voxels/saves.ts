import { type Cell, component, object, restore, snapshot, VoxelMap } from "../../mod.ts";
import type { Camera } from "./camera.ts";
import { Called, type Creatures, DEFINITIONS } from "./creatures.ts";
import type { Land } from "./land.ts";

const KEY = "denizen-voxels";
/** Saves of version 0.1 have a path for each creature on its way, with the goal first. */
const Route = component("Route", {
  cells: object<Cell[]>({ codec: { encode: JSON.stringify, decode: JSON.parse } }),
  patience: "f32",
});

/** Only the edits are saved, since the terrain can be generated again. */
export function save(land: Land, { world }: Creatures, { u, v, zoom }: Camera): void {
  const [edits, entities] = [land.edits.toBytes(), snapshot(world)].map(toBase64);
  localStorage.setItem(KEY, JSON.stringify({ edits, entities, view: { u, v, zoom } }));
}

/** Whatever can throw comes before the first change, so a bad save loses nothing. */
export function load(land: Land, { world }: Creatures, camera: Camera): void {
  const text = localStorage.getItem(KEY);
  if (text === null) throw new Error("Nothing has been saved yet");
  const saved = JSON.parse(text), edits = VoxelMap.fromBytes(fromBase64(saved.edits));
  restore(world, fromBase64(saved.entities), [...DEFINITIONS, Route]);
  for (const entity of world.query(Route)) {
    const [goal] = world.get(entity, Route).cells;
    world.remove(entity, Route);
    if (goal !== undefined && !world.has(entity, Called)) world.add(entity, Called.with(goal));
  }
  land.reset(edits);
  Object.assign(camera, saved.view);
}

function toBase64(bytes: Uint8Array): string {
  return btoa(bytes.reduce((text, byte) => text + String.fromCharCode(byte), ""));
}

function fromBase64(text: string): Uint8Array {
  return Uint8Array.from(atob(text), (character) => character.charCodeAt(0));
}
