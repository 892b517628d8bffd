// Voxels, meshes and paths.
import { readMap } from "./inputs/moving_ai.ts";
import { race } from "./race.ts";
import { meshing, shadedMeshing } from "./space/meshes.ts";
import { crowd, diagonalPaths, preparing, straightPaths } from "./space/paths.ts";
import { columnReads, randomReads, rays, sweeps, weld } from "./space/voxels.ts";

await race("mesh 64³ of terrain", meshing());
await race("mesh 64³ of terrain, with occlusion", shadedMeshing());
await race("1,000,000 voxel reads, 256 × 64 × 256", randomReads(256));
await race("1,000,000 voxel reads by getMany", columnReads());
await race("10,000 rays in a sparse 512 cube", rays(512));
await race("10,000 boxes swept over terrain", sweeps());
await race("weld 1,000,000 vertices", weld(1_000_000));

const map = readMap("lak304d");
if (map !== undefined) {
  await race("100 paths on lak304d, with diagonals", diagonalPaths(map));
  await race("100 paths on lak304d, without", straightPaths(map));
  await race("prepare lak304d and find one path", preparing(map));
  await race("1,000 agents to one goal on lak304d", crowd(map));
}
