// Circumstances that should cost little, each against its plain counterpart.
import { farSearch, largeArray, rareComponent } from "./cliffs/few.ts";
import { frozen, indexing, moving, polling } from "./cliffs/frozen.ts";
import { lateLevel } from "./cliffs/levels.ts";
import { namesOrNumbers } from "./cliffs/names.ts";
import { rareReads } from "./cliffs/rare_reads.ts";
import {
  clearWithLink,
  firstOfMany,
  restoreBesideHooks,
  spawnBesideHooks,
  subscribing,
} from "./cliffs/registry.ts";
import * as searches from "./cliffs/searches.ts";
import { nearestOfFew, pairsAfterSet, pillars, setInsidePairs } from "./cliffs/space.ts";
import { states } from "./cliffs/states.ts";
import { useEveryType } from "./registry/denizen.ts";
import { rareSearch } from "./game/reaching.ts";
import { race } from "./race.ts";

useEveryType();
// First, so that under `deno bench` no other race has used up memory before the first registry.
await race("a kernel in the 30th new registry of 40,000", lateLevel(30, 40_000));
await race("a kernel over 10,000, 20 frozen", frozen(moving, 10_000, 20));
await race("a kernel over 10,000, half frozen", frozen(moving, 10_000, 5000));
await race("update a grid of 10,000, 20 frozen", frozen(indexing, 10_000, 20));
await race("update a grid of 10,000, half frozen", frozen(indexing, 10_000, 5000));
await race("poll a watcher of 10,000, 20 frozen", frozen(polling, 10_000, 20));
await race("poll a watcher of 10,000, half frozen", frozen(polling, 10_000, 5000));
await race("a kernel over a oneOf of 100,000", namesOrNumbers(100_000));
await race("a kernel over a sparse 20 of 100,000", rareComponent(20, 100_000));
await race("100 entities read a 2048 × 2048 array", largeArray(100));
await race("a grid kernel over 20 of 20,000, at distance 50", farSearch(20, 20_000));
await race("a search inside when, for 1 in 100 of 20,000", rareSearch(20_000));
await race("16 voxel reads inside when, for 1 in 100 of 20,000", rareReads(20_000));
await race("search: 10,000 within 12, mostly in vain, in cells of 2", searches.smallCells());
await race("search: a grid kernel at distance 2, in cells of 64", searches.largeCells());
await race("search: 10,000 and one stray", searches.stray());
await race("search: two camps of 5,000, 2,000 apart", searches.farCamps());
await race("search: 10,000, after one grid.set", searches.setAfterUpdate());
await race("search: two armies of 2,000 in one grid, within 300", searches.sharedGrid());
await race("search: a grid of 2,000 foes and one stray, within 300", searches.strayFoe());
await race("search: 8,000 spheres and one point", searches.pointAmongSpheres());
await race("search: 6,000 over a square 1,000,000 wide", searches.farApart());
await race("search: 3,000 on one spot", searches.oneSpot());
await race("search: nobody searches a grid of 400,000", searches.nobodySearches());
await race("respawn 100,000 beside 30 hooked queries", spawnBesideHooks(100_000));
await race("restore 20,000 beside 30 hooked queries", restoreBesideHooks(20_000));
await race("subscribe to 300 queries among 1,000 tables", subscribing());
await race("fill and clear 200,000, two of them linked", clearWithLink(200_000));
await race("first() of 1,000,000 under a sparse term", firstOfMany(1_000_000));
await race("pairs of 10,000 pillars, 100 high", pillars(10_000));
await race("pairs of 20,000, long after one set", pairsAfterSet(20_000));
await race("a set inside forEachPairBetween of 20,000", setInsidePairs(20_000));
await race("nearest by a filter, mostly in vain", nearestOfFew(20_000));
await race("state: 100 frozen, and 10 change", states(10_000, 100, 5));
await race("state: half frozen, and 10 change", states(10_000, 5000, 5));
await race("state: half frozen, and 1,000 change", states(10_000, 5000, 500));
