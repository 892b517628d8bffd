import { race } from "./race.ts";
import { boxPairs } from "./space/boxes.ts";
import { allPairs, moveAndSearch, points, radiusQueries } from "./space/points.ts";
import { smallGrid } from "./space/small_grid.ts";

const even = points(100_000, "even");
await race("index 100,000 points, all pairs", allPairs(even));
await race("index 100,000 points, a radius query each", radiusQueries(even));
await race("index 100,000 boxes, all pairs", boxPairs(100_000));
await race("1,000 moves and queries among 100,000", moveAndSearch(even));
await race("build a grid of 20 bodies", smallGrid(20));
