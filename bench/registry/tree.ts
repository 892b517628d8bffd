import * as bitecs from "bitecs";
import { ChildOf, Registry } from "../../mod.ts";
import { type Entrants, totalling } from "../race.ts";

/** Builds a tree in which each node has eight children, and despawns its root. */
export function tree(nodes: number): Entrants {
  return {
    denizen() {
      const world = new Registry();
      return totalling(() => {
        const entities = [world.spawn()];
        for (let i = 1; i < nodes; i++) {
          entities[i] = world.spawn();
          world.link(entities[i], ChildOf, entities[(i - 1) >> 3]);
        }
        const size = world.size;
        world.despawn(entities[0]);
        return size - world.size;
      });
    },
    bitecs: () =>
      totalling(() => {
        const world = bitecs.createWorld();
        const Parent = bitecs.createRelation({ autoRemoveSubject: true, exclusive: true });
        const ids = [bitecs.addEntity(world)];
        for (let i = 1; i < nodes; i++) {
          ids[i] = bitecs.addEntity(world);
          bitecs.addComponent(world, ids[i], Parent(ids[(i - 1) >> 3]));
        }
        bitecs.removeEntity(world, ids[0]);
        return nodes - bitecs.getAllEntities(world).length;
      }),
  };
}
