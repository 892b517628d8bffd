import { CellIndex } from "../collections/cell_index.ts";
import { Chunk } from "./chunk.ts";

/** The chunks of a map that hold anything, found by their place. */
export class Chunks {
  readonly all: Chunk[] = [];
  /** Voxels that are not 0. */
  solid = 0;
  readonly #index = new CellIndex();

  get bytes(): number {
    return this.all.reduce((bytes, chunk) => bytes + chunk.bytes, this.#index.bytes);
  }

  at(x: number, y: number, z: number): Chunk | undefined {
    const i = this.#index.get(x, y, z);
    return i < 0 ? undefined : this.all[i];
  }

  /** The chunk at a place, to be changed and then given to {@linkcode close}. */
  open(x: number, y: number, z: number): Chunk {
    const chunk = this.at(x, y, z) ?? new Chunk(x, y, z);
    this.solid -= chunk.solid;
    return chunk;
  }

  /** Takes back an opened chunk. It is kept only if it holds anything. */
  close(chunk: Chunk): void {
    const all = this.all, { x, y, z } = chunk;
    this.solid += chunk.solid;
    if (chunk.solid > 0) {
      if (this.#index.getOrInsert(x, y, z, all.length) === all.length) all.push(chunk);
      return;
    }
    const i = this.#index.delete(x, y, z);
    if (i < 0) return;
    const last = all[i] = all[all.length - 1];
    if (last !== chunk) this.#index.set(last.x, last.y, last.z, i);
    // Unlike `pop`, this lets V8 shrink the array's storage.
    all.length--;
  }

  clear(): void {
    this.all.length = this.solid = 0;
    this.#index.clear();
  }
}
