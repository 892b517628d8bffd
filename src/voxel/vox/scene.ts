import type { ByteReader } from "../../bytes/byte_reader.ts";
import type { Cell } from "../../collections/cell.ts";
import { AT_REST, type NodeAtFrame, sampleKeys } from "./key_frames.ts";
import type { VoxChunks } from "./parse.ts";
import { compose, IDENTITY } from "./transform.ts";

/** One use of a model in a MagicaVoxel scene. */
export interface VoxPlacement {
  /** The index of the model. */
  readonly model: number;
  /** The name of the nearest named node above it, or `""`. */
  readonly name: string;
  /** Where the model's pivot, its point `floor(size / 2)`, goes. */
  readonly translation: Cell;
  /** How it turns about the pivot: a 3 × 3 matrix by rows, of 0, 1 and −1. */
  readonly rotation: readonly number[];
}

/** Shared nodes count at each use, so a small file could otherwise describe an endless scene. */
const MAX_NODES = 1_048_576;

/** A node as it is in one frame. */
interface Posed extends NodeAtFrame {
  readonly name: string | undefined;
  readonly children: Posed[];
  /** The nodes that a walk from here meets. It is 0 until its children are done. */
  count: number;
}

/** What is visible in one frame of a file, and how many frames that has. */
export function sceneOf(
  file: ByteReader,
  chunks: VoxChunks,
  frame: number,
): { placements: VoxPlacement[]; frameCount: number } {
  if (chunks.nodes.size === 0) {
    // In a file with no scene graph, each model is a frame, at its own coordinates.
    const model = Math.min(frame, chunks.models.length - 1);
    if (model < 0) return { placements: [], frameCount: 1 };
    const { x, y, z } = chunks.models[model].size;
    const translation = { x: x >> 1, y: y >> 1, z: z >> 1 };
    const placement = { model, name: "", translation, rotation: [...IDENTITY.rotation] };
    return { placements: [placement], frameCount: chunks.models.length };
  }
  const placements: VoxPlacement[] = [];
  const stack = [{ node: poseScene(file, chunks, frame), above: IDENTITY, name: "" }];
  let frameCount = 1;
  while (stack.length > 0) {
    const { node, above, name: inherited } = stack.pop()!;
    const name = node.name ?? inherited;
    const transform = node.transform === IDENTITY ? above : compose(above, node.transform);
    frameCount = Math.max(frameCount, node.lastFrame + 1);
    if (node.model !== undefined) {
      const [x, y, z] = transform.translation;
      const rotation = [...transform.rotation];
      placements.push({ model: node.model, name, translation: { x, y, z }, rotation });
    }
    for (const child of node.children.toReversed()) {
      stack.push({ node: child, above: transform, name });
    }
  }
  return { placements, frameCount };
}

/** Poses each node once, children first, which finds loops and the size of the walk in O(nodes). */
function poseScene(file: ByteReader, chunks: VoxChunks, frame: number): Posed {
  const posed = new Map<number, Posed>();
  const path: { own: Posed; waiting: number[] }[] = [];
  const enter = (id: number): Posed => {
    const node = chunks.nodes.get(id) ?? file.fail(`it is damaged: it has no scene node ${id}`);
    const hidden = node.attributes.get("_hidden") === "1" || chunks.hiddenLayers.has(node.layer!);
    const { transform, model, lastFrame } = hidden ? AT_REST : sampleKeys(file, node, frame);
    if (model !== undefined && chunks.models[model] === undefined) {
      file.fail(`it is damaged: it has no model ${model}`);
    }
    const name = node.attributes.get("_name");
    const own: Posed = { transform, model, lastFrame, name, children: [], count: 0 };
    posed.set(id, own);
    path.push({ own, waiting: hidden ? [] : node.children.toReversed() });
    return own;
  };
  const root = enter(0);
  while (path.length > 0) {
    const { own, waiting } = path.at(-1)!;
    const id = waiting.pop();
    if (id !== undefined) {
      if (posed.get(id)?.count === 0) file.fail(`its scene graph loops through node ${id}`);
      own.children.push(posed.get(id) ?? enter(id));
      continue;
    }
    own.count = own.children.reduce((count, child) => count + child.count, 1);
    if (own.count > MAX_NODES) file.fail(`its scene is past the limit of ${MAX_NODES} nodes`);
    path.pop();
  }
  return root;
}
