import type { ByteReader } from "../../bytes/byte_reader.ts";
import { integersIn, requireIntegers } from "./attributes.ts";
import type { SceneNode } from "./parse.ts";
import { IDENTITY, type Transform, unpackRotation } from "./transform.ts";

/** What the key frames of one node make of it in one frame. */
export interface NodeAtFrame {
  readonly transform: Transform;
  readonly model: number | undefined;
  /** The frame of its last key. */
  readonly lastFrame: number;
}

/** The sample of a node without keys. */
export const AT_REST: NodeAtFrame = { transform: IDENTITY, model: undefined, lastFrame: 0 };

/** A model and a rotation hold until the next key, and a translation moves toward it. */
export function sampleKeys(file: ByteReader, node: SceneNode, frame: number): NodeAtFrame {
  if (node.frames.length === 0) return AT_REST;
  // Of several keys at one frame, the first in the file counts.
  const keys = node.frames
    .map((key) => ({ ...key, time: requireIntegers(file, key.attributes, "_f", [0])[0] }))
    .sort((a, b) => a.time - b.time)
    .filter((key, i, sorted) => i === 0 || key.time !== sorted[i - 1].time);
  const lastFrame = keys.at(-1)!.time;
  const now = node.attributes.get("_loop") === "1" ? wrap(frame, keys[0].time, lastFrame) : frame;
  const index = Math.max(keys.findLastIndex((key) => key.time <= now), 0);
  const { attributes, model, time } = keys[index];
  const next = keys.at(index + 1);
  if (model !== undefined) return { transform: IDENTITY, model, lastFrame };

  const [packed] = requireIntegers(file, attributes, "_r", [4]);
  const rotation = unpackRotation(packed) ?? file.fail(`it is damaged: ${packed} is no rotation`);
  let translation = requireIntegers(file, attributes, "_t", IDENTITY.translation);
  if (next !== undefined && now > time) {
    // A damaged key spoils only the frames from its own on.
    const goal = integersIn(next.attributes, "_t", IDENTITY.translation) ?? translation;
    translation = translation.map((from, i) => between(from, goal[i], now - time, next.time - now));
  }
  return { transform: { rotation, translation }, model, lastFrame };
}

/** The place of a frame in a loop from `first` to `last`, which also runs before `first`. */
function wrap(frame: number, first: number, last: number): number {
  const length = last - first + 1;
  return first + ((frame - first) % length + length) % length;
}

/** Interpolates and cuts toward zero, in integers, since a float can fall just short of a cell. */
function between(from: number, to: number, done: number, left: number): number {
  return Number((BigInt(from) * BigInt(left) + BigInt(to) * BigInt(done)) / BigInt(done + left));
}
