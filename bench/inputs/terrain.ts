import { VoxelMap } from "../../mod.ts";

export const HEIGHT = 64;

/** Rolling ground of stone, dirt and grass or sand, with water in the hollows. */
function blockAt(x: number, y: number, z: number): number {
  const ground = Math.floor(
    28 + 10 * Math.sin(x / 23) * Math.cos(z / 31) + 4 * Math.sin((x + z) / 7),
  );
  if (y > ground) return y < 24 ? 5 : 0;
  return y === ground ? (ground < 25 ? 4 : 3) : y > ground - 4 ? 2 : 1;
}

export function generate(
  side: number,
  set: (x: number, y: number, z: number, v: number) => void,
): void {
  for (let z = 0; z < side; z++) {
    for (let y = 0; y < 44; y++) for (let x = 0; x < side; x++) set(x, y, z, blockAt(x, y, z));
  }
}

export function terrain(side: number): VoxelMap {
  const voxels = new VoxelMap();
  generate(side, (x, y, z, value) => voxels.set(x, y, z, value));
  return voxels;
}
