// Voxel maps and their meshes.
import { race } from "./race.ts";
import { meshing, shadedMeshing } from "./voxels/meshes.ts";
import { columnReads, randomReads, rays, sweeps, weld } from "./voxels/reads.ts";

await race("mesh 64³ of terrain", meshing());
await race("mesh 64³ of terrain, with occlusion", shadedMeshing());
await race("1,000,000 voxel reads, 256 × 64 × 256", randomReads(256));
await race("1,000,000 voxel reads by getMany", columnReads());
await race("10,000 rays in a sparse 512 cube", rays(512));
await race("10,000 boxes swept over terrain", sweeps());
await race("weld 1,000,000 vertices", weld(1_000_000));

const { denizen, "dense array": dense } = randomReads(1024);
await race("1,000,000 voxel reads, 1,024 × 64 × 1,024", { denizen, "dense array": dense });
await race("10,000 rays in a sparse 1,100 cube", rays(1100));
await race("weld 30,000,000 vertices", { denizen: weld(30_000_000).denizen });
