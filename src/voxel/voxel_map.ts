import { toCell } from "../collections/cell.ts";
import { wrongNumber } from "../collections/refusal.ts";
import { indexInChunk } from "./chunk.ts";
import { Chunks } from "./chunks.ts";

/**
 * A `u32` for each integer cell, 0 for empty, without bounds within 32-bit coordinates. Fractions
 * are floored. Voxels are kept in palette-compressed chunks, so memory follows what is in the map.
 */
export class VoxelMap {
  readonly #chunks = new Chunks();

  /** The number of voxels that are not 0. */
  get size(): number {
    return this.#chunks.solid;
  }

  /** The value of a voxel, in O(1). */
  get(x: number, y: number, z: number): number {
    const action = "get a voxel";
    const i = toCell(action, x), j = toCell(action, y), k = toCell(action, z);
    const chunk = this.#chunks.at(i >> 4, j >> 4, k >> 4);
    return chunk === undefined ? 0 : chunk.get(indexInChunk(i, j, k));
  }

  /** Writes a voxel, in amortized O(1). 0 empties it. */
  set(x: number, y: number, z: number, value: number): void {
    const action = "set a voxel";
    const i = toCell(action, x), j = toCell(action, y), k = toCell(action, z);
    checkValue(action, value);
    const chunk = this.#chunks.open(i >> 4, j >> 4, k >> 4);
    chunk.set(indexInChunk(i, j, k), value);
    this.#chunks.close(chunk);
  }

  /** Empties the map, and gives the memory back. */
  clear(): void {
    this.#chunks.clear();
  }
}

function checkValue(action: string, value: number): void {
  if (typeof value !== "number" || value >>> 0 !== value) {
    throw wrongNumber(action, "an integer from 0 to 4294967295", value);
  }
}
