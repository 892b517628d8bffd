// A whole step of a battle.
import { battleByHand } from "./battle/by_hand.ts";
import { battleByKernels } from "./battle/denizen.ts";
import { mixed, parted } from "./battle/stages.ts";
import { race } from "./race.ts";
import { useEveryType } from "./registry/denizen.ts";

useEveryType();
for (const units of [20_000, 200_000, 1_000_000]) {
  await race(`a battle of ${units.toLocaleString("en")}`, {
    denizen: () => battleByKernels(mixed(units), 1),
    "denizen, two threads": () => battleByKernels(mixed(units), 2),
    "bitecs with grids by hand": () => battleByHand(units, mixed(units)),
  });
  if (units > 20_000) continue;
  await race("a battle of 20,000, late", {
    denizen: () => battleByKernels(parted(), 1),
    "bitecs with grids by hand": () => battleByHand(20_000, parted()),
  });
}
