// A whole world, to bytes and back.

import * as bitecs from "bitecs";
import { createSnapshotDeserializer, createSnapshotSerializer } from "bitecs/serialization";
import { Registry, restore, snapshot } from "../../mod.ts";
import { type Entrants, sum, totalling } from "../race.ts";
import { movingWorld as bitecsWorld } from "../registry/bitecs.ts";
import { movingWorld, Position, Velocity } from "../registry/denizen.ts";

export function roundTrip(count: number): Entrants {
  return {
    denizen() {
      const world = new Registry();
      const query = movingWorld(world, count, false);
      const y = world.field(Velocity, "y");
      return {
        run: () => restore(world, snapshot(world), [Position, Velocity]),
        result: () => [query.size, sum([...query].map((entity) => y.get(entity)))],
      };
    },
    bitecs() {
      const [world, ...components] = bitecsWorld(count, false);
      const save = createSnapshotSerializer(world, components);
      // With an identity map it writes into the entities that are there, its fastest way back.
      const same = new Map([...bitecs.query(world, components)].map((id) => [id, id]));
      const open = createSnapshotDeserializer(world, components, same);
      return {
        run: () => void open(save()),
        result: () => [bitecs.query(world, components).length, sum(components[1].y)],
      };
    },
  };
}

export function saving(count: number): Entrants {
  return {
    denizen() {
      const world = new Registry();
      movingWorld(world, count, false);
      return totalling(() => snapshot(world).length);
    },
  };
}
