import type { Cell } from "../collections/cell.ts";

/** A box of cells, both corners included: the least x, y and z, then the greatest. */
export type VoxelBox = Int32Array;

/** The box of the chunks that a box of voxels touches. */
export function chunksOf(box: VoxelBox): VoxelBox {
  return box.map((cell) => cell >> 4);
}

export function volumeOf(box: VoxelBox): number {
  return (box[3] - box[0] + 1) * (box[4] - box[1] + 1) * (box[5] - box[2] + 1);
}

export function contains(box: VoxelBox, { x, y, z }: Cell): boolean {
  return x >= box[0] && y >= box[1] && z >= box[2] && x <= box[3] && y <= box[4] && z <= box[5];
}

/** The part of a box of voxels that is in a chunk which it touches. */
export function partIn(box: VoxelBox, { x, y, z }: Cell): VoxelBox {
  const corner = [16 * x, 16 * y, 16 * z];
  return box.map((cell, i) =>
    i < 3 ? Math.max(cell, corner[i]) : Math.min(cell, corner[i - 3] + 15)
  );
}

export function forEachCell(box: VoxelBox, visit: (x: number, y: number, z: number) => void): void {
  for (let z = box[2]; z <= box[5]; z++) {
    for (let y = box[1]; y <= box[4]; y++) {
      for (let x = box[0]; x <= box[3]; x++) visit(x, y, z);
    }
  }
}
