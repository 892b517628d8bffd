import { assert, assertEquals } from "@std/assert";
import { seeded } from "../../bench/inputs/random.ts";
import {
  component,
  diffSnapshots,
  object,
  patchSnapshot,
  Registry,
  restore,
  snapshot,
} from "../../mod.ts";
import { inNewProcess } from "../support/process.ts";

// It gives text or bytes by turns, which the formats allow and the type of a codec does not.
const same = <T>(value: T) => value as T & string;
const Note = component("Note", {
  text: "string",
  data: object<string | Uint8Array>({ codec: { encode: same, decode: same } }),
});
const PIECES = [
  "",
  "a",
  "b",
  "s",
  "\0",
  "é",
  "ÿ",
  "ก",
  "\ufeff",
  "😀",
  "\ufffd",
  "\ud83d",
  "\ude00",
];

Deno.test("odd text and blobs survive both versions, and deltas between them", () => {
  const random = seeded(1), below = (limit: number) => Math.floor(random() * limit);
  const world = new Registry(), steps = new Set<string>();
  let base = snapshot(world);
  for (let round = 0; round < 200; round++) {
    // Often only the plainer pieces, as one odd text sends a whole column down the slow path.
    const kinds = 1 + below(PIECES.length), blobs = below(2);
    const text = () => Array.from({ length: below(4) }, () => PIECES[below(kinds)]).join("");
    const blob = () => Uint8Array.from({ length: below(4) }, () => [0, 98, 128, 255][below(4)]);
    for (const entity of [...world.query()]) if (below(4) > 0) world.despawn(entity);
    for (let n = below(6); n > 0; n--) world.spawn(Note);
    for (const entity of world.query()) {
      const data = [text(), undefined, blob()][below(2 + blobs)];
      if (below(4) > 0) world.set(entity, Note, { text: text(), data });
    }
    if (below(3) === 0) world.spawn(Note.with({ text: "x".repeat(5000) }));
    const next = snapshot(world), peer = new Registry();
    steps.add(`${base[4]} to ${next[4]}`);
    base = patchSnapshot(base, diffSnapshots(base, next));
    restore(peer, base, [Note]);
    const [actual, expected] = [peer, world].map((w) => [...w.query()].map((e) => w.get(e, Note)));
    assertEquals(actual, expected);
  }
  assertEquals([...steps].sort(), ["1 to 1", "1 to 2", "2 to 1", "2 to 2"]);
});

Deno.test("rows of text and a large blob hold at most three times their save", async () => {
  const ratios = await inNewProcess(async ({ component, object, Registry, restore, snapshot }) => {
    const same = (bytes: Uint8Array) => bytes;
    const Text = component("Text", { text: "string" });
    const File = component("File", {
      data: object<Uint8Array>({ codec: { encode: same, decode: same } }),
    });
    const held = async () => {
      for (let i = 0; i < 3; i++) {
        await new Promise((resolve) => setTimeout(resolve));
        Reflect.get(globalThis, "gc")();
      }
      const { heapUsed, external } = Deno.memoryUsage();
      return heapUsed + external;
    };
    const saves = ["a", "ā", "\ud800", undefined].map((mark) => {
      const world = new Registry();
      if (mark === undefined) world.spawn(File.with({ data: new Uint8Array(4e6).fill(200) }));
      for (let i = 0; mark !== undefined && i < 10_000; i++) {
        world.spawn(Text.with({ text: `${i}${mark}`.padEnd(240, "x") }));
      }
      return snapshot(world);
    });
    const worlds = saves.map(() => new Registry()), ratios: number[] = [];
    for (const [i, bytes] of saves.entries()) {
      const before = await held();
      restore(worlds[i], bytes, [Text, File]);
      ratios.push((await held() - before) / bytes.length);
    }
    return worlds.map((_, i) => ratios[i]);
  });
  assert(ratios.every((ratio) => ratio > 0.4 && ratio <= 3), `${ratios}`);
});
