import { type Chunk, indexInChunk } from "./chunk.ts";
import type { Chunks } from "./chunks.ts";
import { ALL_SIDES, sidesOf } from "./sides.ts";
import { chunksOf, forEachCell, partIn, volumeOf, type VoxelBox } from "./voxel_box.ts";

/** Room for 2048 × 512 × 2048 voxels on chunk borders. */
const MAX_CHUNKS = 524_288;
/** Up to this many voxels, writing each costs less than packing the chunk anew. */
const FEW_VOXELS = 512;

/** Gives every voxel of a box one value, a chunk at a time. */
export function fill(chunks: Chunks, box: VoxelBox, value: number): void {
  const touched = chunksOf(box);
  const fillAt = (x: number, y: number, z: number): void =>
    chunks.edit(x, y, z, (chunk) => fillPart(chunk, partIn(box, chunk), value));
  if (value === 0) {
    for (const { x, y, z } of chunks.within(touched)) fillAt(x, y, z);
  } else if (volumeOf(touched) <= MAX_CHUNKS) {
    forEachCell(touched, fillAt);
  } else {
    throw new RangeError(
      `Cannot fill: expected a box of at most ${MAX_CHUNKS} chunks, got ${volumeOf(touched)}`,
    );
  }
}

function fillPart(chunk: Chunk, part: VoxelBox, value: number): number {
  if (volumeOf(part) === 4096) return chunk.fill(value) ? ALL_SIDES : 0;
  const values = volumeOf(part) > FEW_VOXELS ? chunk.read() : undefined;
  let changed = 0;
  forEachCell(part, (x, y, z) => {
    const index = indexInChunk(x, y, z);
    if (chunk.get(index) === value) return;
    changed |= sidesOf(index);
    if (values === undefined) chunk.set(index, value);
    else values[index] = value;
  });
  if (changed !== 0 && values !== undefined) chunk.write(values);
  return changed;
}
