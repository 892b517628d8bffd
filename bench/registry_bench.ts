// The registry's own calls, against other registries.
import { race } from "./race.ts";
import { raceRegistries } from "./registry/suite.ts";
import { tree } from "./registry/tree.ts";
import { watching } from "./registry/watching.ts";

await raceRegistries("usual");
await race("write 1% of 100,000 and poll", watching(100_000));
await race("build and despawn a tree of 2,000", tree(2000));
// bitecs makes a component for each target, so its time grows with the square of the tree.
await race("build and despawn a tree of 100,000", { denizen: tree(100_000).denizen });
