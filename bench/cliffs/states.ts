// The three ways to say that an entity is frozen.

import { type Component, component, type Entity, kernel, Registry, when } from "../../mod.ts";
import { shuffled } from "../inputs/random.ts";
import { type Entrants, type Runner, sum } from "../race.ts";

const Body = component("Body", { x: "f32", y: "f32", vx: "f32", vy: "f32", frozen: "bool" });

const move = kernel({ body: Body }, {}, ({ body }) => {
  body.x = body.x.add(body.vx);
  body.y = body.y.add(body.vy);
});
const moveUnlessFrozen = kernel({ body: Body }, {}, ({ body }) => {
  when(body.frozen.not(), () => {
    body.x = body.x.add(body.vx);
    body.y = body.y.add(body.vy);
  });
});

interface Way {
  freeze(entity: Entity): void;
  thaw(entity: Entity): void;
  move(): void;
}

function byTag(world: Registry, Frozen: Component): Way {
  const moving = world.query({ all: [Body], none: [Frozen] });
  return {
    freeze: (entity) => world.add(entity, Frozen),
    thaw: (entity) => void world.remove(entity, Frozen),
    move: () => void move.run(moving),
  };
}

function byField(world: Registry): Way {
  const frozen = world.field(Body, "frozen");
  const all = world.query(Body);
  return {
    freeze: (entity) => frozen.set(entity, true),
    thaw: (entity) => frozen.set(entity, false),
    move: () => void moveUnlessFrozen.run(all),
  };
}

/** Of `count` entities, `frozen` stand still. A frame thaws `changes`, freezes as many, and moves the rest. */
export function states(count: number, frozen: number, changes: number): Entrants {
  const enter = (wayOf: (world: Registry) => Way) => (): Runner => {
    const world = new Registry();
    const spawned = world.spawnMany(count, Body.with({ vx: 1, vy: 2 }));
    const entities = Array.from(shuffled(count, 1), (index) => spawned[index]);
    const way = wayOf(world);
    entities.slice(0, frozen).forEach(way.freeze);
    let first = 0;
    const run = (): void => {
      for (let i = 0; i < changes; i++) {
        way.thaw(entities[first]);
        way.freeze(entities[(first + frozen) % count]);
        first = (first + 1) % count;
      }
      way.move();
    };
    return { run, result: () => sum(entities.map((entity, i) => i * world.get(entity, Body).y)) };
  };
  return {
    "denizen, tag": enter((world) => byTag(world, component("Frozen"))),
    "denizen, sparse": enter((world) => byTag(world, component("Frozen", {}, { sparse: true }))),
    "denizen, bool": enter(byField),
  };
}
