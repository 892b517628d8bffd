import * as koota from "koota";
import { Registry, Watcher } from "../../mod.ts";
import { shuffled } from "../inputs/random.ts";
import { type Entrants, totalling } from "../race.ts";
import { Position } from "./denizen.ts";

/** Writes to one entity in a hundred, and asks which have changed. */
export function watching(count: number): Entrants {
  const touched = shuffled(count, 7).subarray(0, count / 100);
  return {
    denizen() {
      const world = new Registry();
      const entities = world.spawnMany(count, Position);
      const x = world.field(Position, "x");
      const watcher = new Watcher(world.query(Position), [Position]);
      let frame = 0;
      watcher.poll();
      return totalling(() => {
        frame++;
        for (const i of touched) x.set(entities[i], frame);
        return watcher.poll().changed.length;
      });
    },
    koota() {
      const Place = koota.trait({ x: 0, y: 0, z: 0 });
      const Changed = koota.createChanged();
      const world = koota.createWorld();
      const entities = Array.from({ length: count }, () => world.spawn(Place));
      let frame = 0;
      world.query(Changed(Place));
      return totalling(() => {
        frame++;
        for (const i of touched) entities[i].set(Place, { x: frame });
        return world.query(Changed(Place)).length;
      });
    },
  };
}
