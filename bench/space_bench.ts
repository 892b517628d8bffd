import { race } from "./race.ts";
import { boxPairs } from "./space/boxes.ts";
import { allPairs, moveAndSearch, points, radiusQueries } from "./space/points.ts";
import { randomReads, rays, weld } from "./space/voxels.ts";

const even = points(100_000, "even");
await race("index 100,000 points, all pairs", allPairs(even));
await race("index 100,000 points, a radius query each", radiusQueries(even));
await race("index 100,000 boxes, all pairs", boxPairs(100_000));
await race("1,000 moves and queries among 100,000", moveAndSearch(even));
await race("1,000,000 voxel reads, 256 × 64 × 256", randomReads(256));
await race("10,000 rays in a sparse 512 cube", rays(512));
await race("weld 3,000,000 vertices", weld(3_000_000));
