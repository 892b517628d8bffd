import { bare } from "./ecs/bare.ts";
import { bitecs } from "./ecs/bitecs.ts";
import { denizen, denizenBulk, useEveryType } from "./ecs/denizen.ts";
import { piecs } from "./ecs/piecs.ts";
import { entrants } from "./ecs/workloads.ts";
import { race } from "./race.ts";

useEveryType();
const all = {
  denizen: denizen(),
  "denizen, bulk": denizenBulk(),
  bitecs,
  piecs,
  "bare loop": bare,
};

await race("packed_5", entrants(all, "packed5", 1000));
await race("simple_iter", entrants(all, "simpleIter", 1000));
await race("frag_iter", entrants(all, "fragIter", 100));
await race("entity_cycle", entrants(all, "entityCycle", 1000));
await race("add_remove", entrants(all, "addRemove", 1000));
await race("add_remove, 20 mixed fields", entrants(all, "addRemoveWide", 1000));
await race("100,000 random reads", entrants(all, "randomReads", 100_000));
await race("move 100,000", entrants(all, "move", 100_000, false));
await race("move 1,000,000 after churn", entrants(all, "move", 1_000_000, true));
