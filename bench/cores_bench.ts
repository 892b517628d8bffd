// Kernels and grids on two threads.
import { denizen } from "./battle/denizen.ts";
import { useEveryType } from "./ecs/denizen.ts";
import { flockingInOrder, flockingOn, sortingRows } from "./game/flocking.ts";
import { race } from "./race.ts";

useEveryType();
await race("flock 1,000,000", flockingInOrder(1_000_000));
await race("sortRows of that flock", sortingRows(1_000_000));
await race("flock 100,000 on two threads", flockingOn(100_000));
await race("flock 999 on two threads", flockingOn(999));
for (const units of [200_000, 20_000]) {
  await race(`a battle of ${units.toLocaleString("en")} on two threads`, {
    denizen: () => denizen(units, 2),
    "one thread": () => denizen(units, 1),
  });
}
