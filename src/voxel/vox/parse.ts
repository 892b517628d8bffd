import { ByteReader } from "../../bytes/byte_reader.ts";
import type { Cell } from "../../collections/cell.ts";
import { type Attributes, readAttributes, readList } from "./attributes.ts";
import { addMaterial, type VoxMaterial } from "./material.ts";

/** One model of a MagicaVoxel file. */
export interface VoxModel {
  /** Its extent on each axis. */
  readonly size: Cell;
  /** The number of voxels that the file stores for it, less any that were skipped. */
  readonly count: number;
  /** Four bytes for each of those: x, y, z and the value. */
  readonly data: Uint8Array;
}

/** A node of the scene graph. A transform has one child, a group many, and a shape none. */
export interface SceneNode {
  readonly attributes: Attributes;
  readonly children: readonly number[];
  readonly layer?: number;
  /** The key frames of a transform or a shape. Only those of a shape have a model. */
  readonly frames: readonly { readonly attributes: Attributes; readonly model?: number }[];
}

/** The chunks of a file that matter here. */
export interface VoxChunks {
  readonly version: 150 | 200;
  readonly models: VoxModel[];
  readonly nodes: Map<number, SceneNode>;
  readonly hiddenLayers: Set<number>;
  readonly materials: Map<number, VoxMaterial>;
  /** The voxels that were left out for lying outside their model. */
  skipped: number;
  rgba?: Uint8Array;
  imap?: Uint8Array;
}

export function parseVox(file: ByteReader, skipOutside: boolean): VoxChunks {
  if (file.tag() !== "VOX ") file.fail('it does not start with "VOX "');
  const version = file.u32();
  if (version !== 150 && version !== 200) file.fail(`it has version ${version}, not 150 or 200`);
  const main = readChunk(file);
  if (main.id !== "MAIN") file.fail("it is damaged: its first chunk is not MAIN");
  const chunks: VoxChunks = {
    version,
    models: [],
    nodes: new Map(),
    hiddenLayers: new Set(),
    materials: new Map(),
    skipped: 0,
  };
  let size: Cell | undefined;
  for (const rest = new ByteReader(file.subject, main.children); rest.remaining > 0;) {
    const { id, content } = readChunk(rest);
    const reader = new ByteReader(`the ${id} chunk of ${file.subject}`, content);
    if (id === "SIZE") {
      if (size !== undefined) reader.fail("the model before it has no XYZI chunk");
      size = readSize(reader);
    } else if (id === "XYZI") {
      size ??= reader.fail("no SIZE chunk comes before it");
      const stored = reader.u32();
      const model = readModel(reader, size, stored, skipOutside);
      chunks.models.push(model);
      chunks.skipped += stored - model.count;
      size = undefined;
    } else if (id === "RGBA") {
      chunks.rgba = reader.bytes(1024);
    } else if (id === "IMAP") {
      chunks.imap = content;
    } else if (id === "MATL") {
      addMaterial(chunks.materials, reader);
    } else if (id === "LAYR") {
      const layer = reader.i32();
      if (readAttributes(reader).get("_hidden") === "1") chunks.hiddenLayers.add(layer);
    } else if (id === "nTRN" || id === "nGRP" || id === "nSHP") {
      const node = reader.i32();
      if (chunks.nodes.has(node)) reader.fail(`node ${node} is defined twice`);
      chunks.nodes.set(node, readNode(id, reader));
    }
  }
  if (size !== undefined) file.fail("it is damaged: its last model has no XYZI chunk");
  return chunks;
}

function readChunk(reader: ByteReader): { id: string; content: Uint8Array; children: Uint8Array } {
  const id = reader.tag();
  const contentBytes = reader.u32();
  const childBytes = reader.u32();
  return { id, content: reader.bytes(contentBytes), children: reader.bytes(childBytes) };
}

function readSize(reader: ByteReader): Cell {
  const [x, y, z] = [reader.u32(), reader.u32(), reader.u32()];
  if (Math.max(x, y, z) > 256) reader.fail(`a model is at most 256 a side, not ${x} × ${y} × ${z}`);
  return { x, y, z };
}

function readModel(reader: ByteReader, size: Cell, stored: number, skipOutside: boolean): VoxModel {
  const data = new Uint8Array(reader.bytes(4 * stored));
  const voxels = new Uint32Array(data.buffer);
  let count = 0;
  for (let i = 0; i < data.length; i += 4) {
    if (data[i] < size.x && data[i + 1] < size.y && data[i + 2] < size.z) {
      voxels[count++] = voxels[i / 4];
    } else if (!skipOutside) {
      const voxel = data.subarray(i, i + 3).join(", ");
      reader.fail(`voxel (${voxel}) is outside its model; skipOutside leaves such voxels out`);
    }
  }
  return { size, count, data: count === stored ? data : data.slice(0, 4 * count) };
}

function readNode(id: string, reader: ByteReader): SceneNode {
  const attributes = readAttributes(reader);
  if (id === "nGRP") {
    return {
      attributes,
      children: readList(reader, () => reader.i32()),
      frames: [],
    };
  }
  if (id === "nSHP") {
    const frames = readList(
      reader,
      () => ({ model: reader.i32(), attributes: readAttributes(reader) }),
    );
    return { attributes, children: [], frames };
  }
  const [child, _reserved, layer] = [reader.i32(), reader.i32(), reader.i32()];
  const frames = readList(reader, () => ({ attributes: readAttributes(reader) }));
  return { attributes, children: [child], layer, frames };
}
