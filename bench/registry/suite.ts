import { component, Registry } from "../../mod.ts";
import { race } from "../race.ts";
import { bare } from "./bare.ts";
import { bitecs } from "./bitecs.ts";
import { denizen, denizenBulk, denizenKernels, denizenSparse, useEveryType } from "./denizen.ts";
import { frame } from "./frame.ts";
import { koota } from "./koota.ts";
import { miniplex } from "./miniplex.ts";
import { oecs } from "./oecs.ts";
import { piecs } from "./piecs.ts";
import { entrants } from "./workloads.ts";

/** A registry that has run for long: every handle is past 2^32, and it has 1,000 tables in use. */
function agedRegistry(): Registry {
  const world = new Registry(), tags = Array.from({ length: 10 }, (_, i) => component(`Old${i}`));
  for (let generation = 0; generation <= 256; generation++) {
    world.spawnMany(102_000);
    world.clear();
  }
  for (let n = 1; n <= 1000; n++) world.spawn(...tags.filter((_, bit) => n >> bit & 1));
  return world;
}

/** Races the registry workloads. Each variant needs an isolate of its own, to keep its own JIT. */
export async function raceRegistries(variant: "usual" | "aged" | "tenfold"): Promise<void> {
  useEveryType();
  const create = variant === "aged" ? agedRegistry : () => new Registry(),
    n = variant === "tenfold" ? 10_000 : 1000;
  const all = {
    denizen: denizen(create),
    "denizen, bulk": denizenBulk(create),
    "denizen, kernel": denizenKernels(create),
    "denizen, sparse": denizenSparse(create),
    bitecs,
    piecs,
    oecs,
    ...variant === "usual" && { koota, miniplex },
    "bare loop": bare,
  };
  const large = (100 * n).toLocaleString("en");
  await race("packed_5", entrants(all, "packed5", n));
  await race("simple_iter", entrants(all, "simpleIter", n));
  await race("frag_iter", entrants(all, "fragIter", n / 10));
  await race("entity_cycle", entrants(all, "entityCycle", n));
  await race("add_remove", entrants(all, "addRemove", n));
  await race("add_remove, 20 mixed fields", entrants(all, "addRemoveWide", n));
  await race(`${large} random reads`, entrants(all, "randomReads", 100 * n));
  await race(`move ${large}`, entrants(all, "move", 100 * n, false));
  if (variant === "usual") {
    await race("move 1,000,000 after churn", entrants(all, "move", 1_000_000, true));
  }
  await race(`a whole frame of ${large}`, frame(create, 100 * n));
}
