// The spatial hash and the entity grid.
import { race, type Runner } from "./race.ts";
import { boxPairs } from "./space/boxes.ts";
import { allPairs, moveAndSearch, points, radiusQueries } from "./space/points.ts";
import { sphereSweeps } from "./space/slides.ts";
import { smallGrid } from "./space/small_grid.ts";

/** It is called only by a race that runs, since each race has a process of its own. */
const million = (shape: Parameters<typeof points>[1]) => points(1_000_000, shape);
const even = points(100_000, "even");
await race("index 100,000 points, all pairs", allPairs(even));
await race("index 100,000 points, a radius query each", radiusQueries(even));
await race("index 100,000 boxes, all pairs", boxPairs(100_000));
await race("1,000 moves and queries among 100,000", moveAndSearch(even));
await race("10,000 sweeps of a sphere", sphereSweeps());
await race("build a grid of 20 bodies", smallGrid(20));

// At ten times the size and in other shapes, to show how the cost of an item holds.
for (const shape of ["3D", "clustered", "lattice"] as const) {
  await race(`index 100,000 points, all pairs, ${shape}`, allPairs(points(100_000, shape)));
}
for (const shape of ["even", "3D", "clustered", "lattice"] as const) {
  const denizen = (): Runner | Promise<Runner> => allPairs(million(shape)).denizen!();
  await race(`index 1,000,000 points, all pairs, ${shape}`, { denizen });
}
await race("index 1,000,000 points, a radius query each", {
  denizen: () => radiusQueries(million("even")).denizen!(),
});
await race("10,000 moves and queries among 1,000,000", {
  denizen: () => moveAndSearch(million("even")).denizen!(),
  rbush: () => moveAndSearch(million("even")).rbush!(),
});
