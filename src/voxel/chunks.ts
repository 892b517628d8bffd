import { CellIndex } from "../collections/cell_index.ts";
import { ChangedChunks } from "./changed_chunks.ts";
import { Chunk, indexInChunk } from "./chunk.ts";
import { ChunkDirectory } from "./chunk_directory.ts";
import { contains, forEachCell, volumeOf, type VoxelBox } from "./voxel_box.ts";

const FEW_READS = 4096;
/** A map whose box has more room than this for each chunk has no directory and no image. */
export const SLOTS_PER_CHUNK = 16;

/** The chunks of a map that hold anything, found by their place. */
export class Chunks {
  readonly all: Chunk[] = [];
  /** Voxels that are not 0. */
  solid = 0;
  /** No chunk is outside this box of chunks. It shrinks only when the map is empty. */
  readonly bounds: VoxelBox = new Int32Array(6);
  /** Its `VoxelImage`, once one has been asked for, and the chunks that have changed since that was written. */
  image: { readonly bytes: number; leave(): void } | undefined = undefined;
  edited: Set<Chunk> | undefined = undefined;
  readonly #index = new CellIndex(6);
  /** Made when it is first asked for, so that a map which nobody draws keeps no queue. */
  #changed: ChangedChunks | undefined = undefined;
  #directory: ChunkDirectory | undefined = undefined;
  /** Reads to go until a directory is tried. It costs about a read for each slot, so they repay it. */
  #readsToGo = FEW_READS;

  get bytes(): number {
    const lookUp = this.#index.bytes + 8 * (this.#directory?.slots.length ?? 0) +
      (this.image?.bytes ?? 0);
    return this.all.reduce((bytes, chunk) => bytes + chunk.bytes, lookUp);
  }

  get changed(): ChangedChunks {
    if (this.#changed === undefined) {
      this.#changed = new ChangedChunks();
      for (const { x, y, z } of this.all) this.#changed.push(x, y, z, 0);
    }
    return this.#changed;
  }

  at(x: number, y: number, z: number): Chunk | undefined {
    const i = this.#index.get(x, y, z);
    return i < 0 ? undefined : this.all[i];
  }

  /** The value of the voxel at whole coordinates. */
  voxel(x: number, y: number, z: number): number {
    const directory = this.#directory;
    if (directory === undefined) return this.#hashedVoxel(x, y, z);
    return directory.slots[directory.slotOf(x >> 4, y >> 4, z >> 4)].get(indexInChunk(x, y, z));
  }

  /** The chunks in a box of chunks, by a walk over the box or over the map, whichever is less. */
  within(box: VoxelBox): Chunk[] {
    if (volumeOf(box) > this.all.length) return this.all.filter((chunk) => contains(box, chunk));
    const found: Chunk[] = [];
    forEachCell(box, (x, y, z) => {
      const chunk = this.at(x, y, z);
      if (chunk !== undefined) found.push(chunk);
    });
    return found;
  }

  /** Has `edit` work on the chunk at a place, made if need be, and give the sides that it changed. */
  edit(x: number, y: number, z: number, edit: (chunk: Chunk) => number): void {
    const chunk = this.at(x, y, z) ?? new Chunk(x, y, z);
    const before = chunk.solid;
    const sides = edit(chunk);
    if (sides === 0) return;
    this.solid += chunk.solid - before;
    this.#changed?.push(x, y, z, sides);
    if (before === 0) this.#add(chunk);
    else if (chunk.solid === 0) this.#remove(chunk);
    if (this.edited === undefined) return;
    this.edited.add(chunk);
    // Most of such an image is of chunks that have gone.
    if (this.edited.size > 2 * this.all.length) this.image!.leave();
  }

  #hashedVoxel(x: number, y: number, z: number): number {
    this.#readsToGo--;
    if (this.#readsToGo <= 0) this.#tryDirectory();
    const i = this.#index.get(x >> 4, y >> 4, z >> 4);
    return i < 0 ? 0 : this.all[i].get(indexInChunk(x, y, z));
  }

  #tryDirectory(): void {
    this.#dropDirectory();
    if (this.#isCompact()) this.#directory = new ChunkDirectory(this.bounds, this.all);
  }

  #isCompact(): boolean {
    return volumeOf(this.bounds) <= SLOTS_PER_CHUNK * this.all.length;
  }

  #dropDirectory(): void {
    this.#directory = undefined;
    this.#readsToGo = FEW_READS + SLOTS_PER_CHUNK * this.all.length;
  }

  #add(chunk: Chunk): void {
    const { x, y, z } = chunk;
    const bounds = this.bounds;
    const first = this.all.length === 0;
    this.#index.set(x, y, z, this.all.length);
    this.all.push(chunk);
    [x, y, z].forEach((place, axis) => {
      if (first || place < bounds[axis]) bounds[axis] = place;
      if (first || place > bounds[axis + 3]) bounds[axis + 3] = place;
    });
    const slot = this.#directory?.slotOf(x, y, z);
    if (slot === 0) this.#dropDirectory();
    else if (slot !== undefined) this.#directory!.slots[slot] = chunk;
  }

  #remove(chunk: Chunk): void {
    const all = this.all;
    const i = this.#index.delete(chunk.x, chunk.y, chunk.z);
    const last = all[all.length - 1];
    all[i] = last;
    if (last !== chunk) this.#index.set(last.x, last.y, last.z, i);
    // Unlike `pop`, this lets V8 shrink the array's storage.
    all.length--;
    const directory = this.#directory;
    if (!this.#isCompact()) this.#dropDirectory();
    else if (directory !== undefined) {
      directory.slots[directory.slotOf(chunk.x, chunk.y, chunk.z)] = directory.slots[0];
    }
  }
}
