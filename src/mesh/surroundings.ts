import { type Chunk, indexInChunk } from "../voxel/chunk.ts";
import type { Chunks } from "../voxel/chunks.ts";

/** Values that faces show through. */
export interface SeeThrough {
  has(value: number): boolean;
}

/** Where the row at (y, z) is among the rows, each from -1 to 16. */
export function rowAt(y: number, z: number): number {
  return 19 + y + 18 * z;
}

/** A chunk and the layer of voxels around it, as rows of bits. Voxel x of a row is bit x + 1. */
export class Surroundings {
  readonly solid: Int32Array = new Int32Array(18 * 18);
  /** Solid, and not see-through. */
  readonly opaque: Int32Array = new Int32Array(18 * 18);
  /** By `13 + x + 3y + 9z` from the middle one. */
  readonly chunks: (Chunk | undefined)[] = new Array(27).fill(undefined);

  /** Returns `false`, and reads no rows, if the chunk can have no face. */
  read(
    map: Chunks,
    x: number,
    y: number,
    z: number,
    corners: boolean,
    seeThrough: SeeThrough | undefined,
  ): boolean {
    const middle = map.at(x, y, z);
    if (middle === undefined) return false;
    let buried = true;
    for (let side = 0; side < 27; side++) {
      const i = side % 3 - 1;
      const j = (side / 3 | 0) % 3 - 1;
      const k = (side / 9 | 0) - 1;
      const byFace = i * i + j * j + k * k <= 1;
      const chunk = byFace || corners ? map.at(x + i, y + j, z + k) : undefined;
      this.chunks[side] = chunk;
      if (byFace) buried &&= hides(chunk, middle, seeThrough);
    }
    if (buried) return false;
    this.#readSolid();
    this.opaque.set(this.solid);
    if (seeThrough !== undefined) this.#clear(seeThrough);
    return true;
  }

  /** Lets go of the chunks. In V8, `fill` would allocate new storage for the array. */
  release(): void {
    for (let side = 0; side < 27; side++) this.chunks[side] = undefined;
  }

  /** The value at a place from -1 to 16 on each axis. */
  valueAt(x: number, y: number, z: number): number {
    const chunk = this.chunks[13 + (x >> 4) + 3 * (y >> 4) + 9 * (z >> 4)];
    return chunk === undefined ? 0 : chunk.get(indexInChunk(x, y, z));
  }

  #readSolid(): void {
    const { chunks, solid } = this;
    for (let z = -1; z <= 16; z++) {
      for (let y = -1; y <= 16; y++) {
        const side = 13 + 3 * (y >> 4) + 9 * (z >> 4);
        const index = indexInChunk(0, y, z);
        const before = chunks[side - 1];
        const chunk = chunks[side];
        const after = chunks[side + 1];
        let row = chunk === undefined ? 0 : chunk.solidRow(index) << 1;
        if (before !== undefined) row |= +(before.get(index | 15) !== 0);
        if (after !== undefined) row |= +(after.get(index) !== 0) << 17;
        solid[rowAt(y, z)] = row;
      }
    }
  }

  #clear(seeThrough: SeeThrough): void {
    let last = 0;
    let isClear = false;
    for (let z = -1; z <= 16; z++) {
      for (let y = -1; y <= 16; y++) {
        for (let left = this.solid[rowAt(y, z)]; left !== 0; left &= left - 1) {
          const bit = left & -left;
          const value = this.valueAt(30 - Math.clz32(bit), y, z);
          if (value !== last) isClear = seeThrough.has(value);
          last = value;
          if (isClear) this.opaque[rowAt(y, z)] ^= bit;
        }
      }
    }
  }
}

/** Whether a chunk surely hides each face of `middle` that it meets. */
function hides(chunk: Chunk | undefined, middle: Chunk, seeThrough?: SeeThrough): boolean {
  if (chunk === undefined || chunk.solid < 4096) return false;
  if (seeThrough === undefined) return true;
  if (chunk.bits > 0) return false;
  return !seeThrough.has(chunk.get(0)) || middle.bits === 0 && middle.get(0) === chunk.get(0);
}
