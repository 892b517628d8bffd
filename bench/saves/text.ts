// Text and blobs against the same bytes of numbers.

import {
  type Component,
  component,
  diffSnapshots,
  object,
  Registry,
  restore,
  snapshot,
} from "../../mod.ts";
import { seeded } from "../inputs/random.ts";
import { type Entrants, totalling } from "../race.ts";

const ROWS = 10_000, LETTERS = 232, BLOB_BYTES = 4_000_000;

export const Note = component("Note", { text: "string", read: "u32" });
const Blob = component("Blob", {
  bytes: object<Uint8Array>({ codec: { encode: (b) => b, decode: (b: Uint8Array) => b } }),
});
const Numbers = component(
  "Numbers",
  Object.fromEntries(Array.from({ length: 29 }, (_, i) => [`n${i}`, "f64" as const])),
);

/** 10,000 notes, which take 2.4 MB. */
export function notes(): Registry {
  const world = new Registry(), random = seeded(17), letter = (): number => 97 + 26 * random();
  for (let i = 0; i < ROWS; i++) {
    world.spawn(
      Note.with({ text: String.fromCharCode(...Array.from({ length: LETTERS - 6 }, letter)) }),
    );
  }
  return world;
}

function numbers(bytes: number): Registry {
  const world = new Registry();
  world.spawnMany(Math.round(bytes / 240), Numbers);
  return world;
}

/** Saves a world and opens it in another. The result is the size of the save, to two digits. */
function roundTrip(world: () => Registry, kind: Component): Entrants[string] {
  return () => {
    const saved = world(), opened = new Registry();
    return {
      run: () => restore(opened, snapshot(saved), [kind]),
      result: () => snapshot(opened).length.toPrecision(2),
    };
  };
}

export function text(): Entrants {
  return {
    denizen: roundTrip(notes, Note),
    "as many bytes of numbers": roundTrip(() => numbers(2_400_000), Numbers),
  };
}

export function blob(): Entrants {
  const withBlob = (): Registry => {
    const world = new Registry(), random = seeded(18);
    world.spawn(Blob.with({ bytes: new Uint8Array(BLOB_BYTES).map(() => 256 * random()) }));
    return world;
  };
  return {
    denizen: roundTrip(withBlob, Blob),
    "as many bytes of numbers": roundTrip(() => numbers(BLOB_BYTES), Numbers),
  };
}

/** The delta after one number of the notes has changed, against taking their snapshot. */
export function textDelta(): Entrants {
  const world = notes(), base = snapshot(world);
  world.set(world.query(Note).first()!, Note, { read: 1 });
  const next = snapshot(world);
  return {
    denizen: () => totalling(() => Number(diffSnapshots(base, next).length < 100)),
    "a snapshot": () => totalling(() => Number(snapshot(world).length === next.length)),
  };
}
