import { CellIndex } from "../collections/cell_index.ts";
import { CellQueue } from "../collections/cell_queue.ts";
import { Chunk, indexInChunk } from "./chunk.ts";
import { contains, someCell, volumeOf, type VoxelBox } from "./voxel_box.ts";

/** The chunks of a map that hold anything, found by their place. */
export class Chunks {
  readonly all: Chunk[] = [];
  /** Voxels that are not 0. */
  solid = 0;
  /** No chunk is outside this box of chunks. It shrinks only when the map is empty. */
  readonly bounds: VoxelBox = new Int32Array(6);
  readonly #index = new CellIndex(6);
  /** Made when it is first asked for, so that a map which nobody draws keeps no queue. */
  #changed: CellQueue<undefined> | undefined = undefined;

  get bytes(): number {
    return this.all.reduce((bytes, chunk) => bytes + chunk.bytes, this.#index.bytes);
  }

  get changed(): CellQueue<undefined> {
    if (this.#changed === undefined) {
      this.#changed = new CellQueue();
      for (const { x, y, z } of this.all) this.#changed.push(x, y, z, undefined);
    }
    return this.#changed;
  }

  at(x: number, y: number, z: number): Chunk | undefined {
    const i = this.#index.get(x, y, z);
    return i < 0 ? undefined : this.all[i];
  }

  /** The value of the voxel at whole coordinates. */
  voxel(x: number, y: number, z: number): number {
    const i = this.#index.get(x >> 4, y >> 4, z >> 4);
    return i < 0 ? 0 : this.all[i].get(indexInChunk(x, y, z));
  }

  /** The chunks in a box of chunks, by a walk over the box or over the map, whichever is less. */
  within(box: VoxelBox): Chunk[] {
    if (volumeOf(box) > this.all.length) return this.all.filter((chunk) => contains(box, chunk));
    const found: Chunk[] = [];
    someCell(box, (x, y, z) => {
      const chunk = this.at(x, y, z);
      if (chunk !== undefined) found.push(chunk);
    });
    return found;
  }

  /** Has `edit` work on the chunk at a place, made if need be, and say whether it changed it. */
  edit(x: number, y: number, z: number, edit: (chunk: Chunk) => boolean): void {
    const chunk = this.at(x, y, z) ?? new Chunk(x, y, z), before = chunk.solid;
    if (!edit(chunk)) return;
    this.solid += chunk.solid - before;
    this.#changed?.push(x, y, z, undefined);
    if (before === 0) this.#add(chunk);
    else if (chunk.solid === 0) this.#remove(chunk);
  }

  #add(chunk: Chunk): void {
    const { x, y, z } = chunk, bounds = this.bounds, first = this.all.length === 0;
    this.#index.set(x, y, z, this.all.push(chunk) - 1);
    [x, y, z].forEach((place, axis) => {
      if (first || place < bounds[axis]) bounds[axis] = place;
      if (first || place > bounds[axis + 3]) bounds[axis + 3] = place;
    });
  }

  #remove(chunk: Chunk): void {
    const all = this.all, i = this.#index.delete(chunk.x, chunk.y, chunk.z);
    const last = all[i] = all[all.length - 1];
    if (last !== chunk) this.#index.set(last.x, last.y, last.z, i);
    // Unlike `pop`, this lets V8 shrink the array's storage.
    all.length--;
  }
}
