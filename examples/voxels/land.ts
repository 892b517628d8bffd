import {
  type Cell,
  CellMap,
  CellQueue,
  CHUNK_SIZE,
  type Point,
  VoxelMap,
  type VoxFile,
} from "../../mod.ts";
import type { Generator } from "./generator.ts";
import { block, CHUNK_VOLUME, COLUMN_CHUNKS, RECORD_LENGTH, TERRAIN_CHUNKS } from "./terrain.ts";

export const SKY: number = COLUMN_CHUNKS * CHUNK_SIZE;
const MAX_STAMP = 2_000_000;

/** The part of an endless world that is near the view, and the player's edits to all of it. */
export class Land {
  readonly voxels: VoxelMap = new VoxelMap();
  /** Each edited voxel's value plus one, so that a dug one differs from one never touched. */
  edits: VoxelMap = new VoxelMap();
  /** Goes up at each edit and each column that comes in. */
  revision = 0;
  readonly #wanted = new CellQueue<undefined>();
  readonly #requested = new CellMap<true>();
  readonly #loaded = new CellMap<true>();
  readonly #record = new Int32Array(RECORD_LENGTH);

  constructor(private readonly generator: Generator) {}

  get waiting(): number {
    return this.#wanted.size + this.#requested.size;
  }

  isLoaded(x: number, y: number): boolean {
    return this.#loaded.has(x / CHUNK_SIZE, y / CHUNK_SIZE, 0);
  }

  /** Queues the columns in view, cancels those that have left it, and drops those beyond `near`. */
  focus(inView: readonly Point[], near: readonly Point[]): void {
    const [visible, kept] = [inView, near].map((places) =>
      places.reduce((set, { x, y }) => set.set(x, y, 0, true), new CellMap<true>())
    );
    for (const { x, y } of this.#wanted) if (!visible.has(x, y, 0)) this.#wanted.delete(x, y, 0);
    for (const { x, y } of this.#loaded) if (!kept.has(x, y, 0)) this.#drop(x, y);
    for (const { x, y } of inView) {
      if (!this.#loaded.has(x, y, 0) && !this.#requested.has(x, y, 0)) {
        this.#wanted.push(x, y, 0, undefined);
      }
    }
  }

  /** Takes in the columns that are finished, and asks for more. */
  stream(): void {
    while (this.generator.take(this.#record)) this.#receive(this.#record);
    while (this.#wanted.size > 0 && this.#requested.size < this.generator.capacity) {
      const { x, y } = this.#wanted.shift()!;
      this.#requested.set(x, y, 0, true);
      this.generator.request(x, y);
    }
  }

  /** Writes a voxel for good. The lowest layer and the sky cannot be changed. */
  edit(x: number, y: number, z: number, value: number): void {
    if (z < 1 || z >= SKY) return;
    this.edits.set(x, y, z, value + 1);
    this.revision++;
    if (this.isLoaded(x, y)) this.voxels.set(x, y, z, value);
  }

  /** Stands a file's voxels on a cell, centred. */
  stamp({ voxels, palette }: VoxFile, at: Cell): void {
    if (voxels.size === 0 || voxels.size > MAX_STAMP) {
      throw new Error(`It has ${voxels.size} voxels, and this page takes 1 to ${MAX_STAMP}`);
    }
    let sumX = 0, sumY = 0, low = Infinity, high = -Infinity;
    voxels.forEach((x, y, z) => {
      sumX += x;
      sumY += y;
      low = Math.min(low, z);
      high = Math.max(high, z);
    });
    if (at.z + high - low >= SKY) {
      throw new Error(`It is ${high - low + 1} high, and would pass the sky`);
    }
    const midX = Math.round(sumX / voxels.size), midY = Math.round(sumY / voxels.size);
    // On screen x runs to the right and y to the left, so swapping them keeps a model unmirrored.
    voxels.forEach((x, y, z, value) =>
      this.edit(at.x + y - midY, at.y + x - midX, at.z + z - low, block(palette[value] >>> 8))
    );
  }

  /** Starts again from other edits. The columns come back as the view asks for them. */
  reset(edits: VoxelMap): void {
    this.edits = edits;
    for (const { x, y } of this.#loaded) this.#drop(x, y);
  }

  #receive(record: Int32Array): void {
    const [x, y] = record, chunk = new Uint32Array(CHUNK_VOLUME);
    for (let z = 0; z < COLUMN_CHUNKS; z++) {
      this.edits.readChunk(x, y, z, chunk);
      for (let i = 0, at = 2 + z * CHUNK_VOLUME; i < CHUNK_VOLUME; i++, at++) {
        chunk[i] = chunk[i] > 0 ? chunk[i] - 1 : z < TERRAIN_CHUNKS ? record[at] : 0;
      }
      this.voxels.writeChunk(x, y, z, chunk);
    }
    this.#requested.delete(x, y, 0);
    this.#loaded.set(x, y, 0, true);
    this.revision++;
  }

  #drop(x: number, y: number): void {
    for (let z = 0; z < COLUMN_CHUNKS; z++) this.voxels.deleteChunk(x, y, z);
    this.#loaded.delete(x, y, 0);
  }
}
