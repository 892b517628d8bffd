// The space workloads at ten times the size and in other shapes, to show how cost per item holds.
import { flocking } from "./game/flocking.ts";
import { race } from "./race.ts";
import { allPairs, moveAndSearch, points, radiusQueries } from "./space/points.ts";
import { sphereSweeps } from "./space/slides.ts";
import { randomReads, rays, weld } from "./space/voxels.ts";

for (const shape of ["3D", "clustered", "lattice"] as const) {
  await race(`index 100,000 points, all pairs, ${shape}`, allPairs(points(100_000, shape)));
}
for (const shape of ["even", "3D", "clustered", "lattice"] as const) {
  const { denizen } = allPairs(points(1_000_000, shape));
  await race(`index 1,000,000 points, all pairs, ${shape}`, { denizen });
}
const even = points(1_000_000, "even");
await race("index 1,000,000 points, a radius query each", { denizen: radiusQueries(even).denizen });
await race("10,000 moves and queries among 1,000,000", moveAndSearch(even));
await race("flock 1,000,000", { ...flocking(1_000_000), "bitecs with kdbush": undefined });
const { denizen, "dense array": dense } = randomReads(1024);
await race("1,000,000 voxel reads, 1,024 × 64 × 1,024", { denizen, "dense array": dense });
await race("10,000 rays in a sparse 1,100 cube", rays(1100));
await race("10,000 sweeps of a sphere", sphereSweeps());
await race("weld 30,000,000 vertices", { denizen: weld(30_000_000).denizen });
