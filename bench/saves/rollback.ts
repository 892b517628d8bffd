// What a game with rollback does in a bad frame, and what one in lockstep does in every frame.

import {
  checksum,
  ChildOf,
  component,
  diffSnapshots,
  type Entity,
  Registry,
  restore,
  snapshot,
} from "../../mod.ts";
import { Battle } from "../../examples/battle/battle.ts";
import { Position, Velocity } from "../registry/denizen.ts";
import { type Entrants, type Runner, sum, totalling } from "../race.ts";

const TAGS = Array.from({ length: 10 }, (_, i) => component(`Tag${i}`));

function rollingBack(
  count: number,
  arrange: (world: Registry, entities: Entity[]) => void,
): Runner {
  const world = new Registry();
  const definitions = [Position, Velocity, ...TAGS];
  arrange(
    world,
    Array.from({ length: count }, (_, x) => world.spawn(Position.with({ x }), Velocity)),
  );
  let saved = snapshot(world);
  return {
    run(): void {
      restore(world, saved, definitions);
      for (let step = 0; step < 8; step++) saved = snapshot(world);
    },
    result: () => sum([...world.query(Position)].map((entity) => world.get(entity, Position).x)),
  };
}

/** One restore and eight snapshots of the same entities, arranged in three ways. */
export function rollback(count: number): Entrants {
  return {
    "one table": () => rollingBack(count, () => {}),
    "denizen, a hierarchy": () =>
      rollingBack(count, (world, entities) => {
        for (let i = 1; i < count; i++) world.link(entities[i], ChildOf, entities[(i - 1) >> 3]);
      }),
    "denizen, 1,000 tables": () =>
      rollingBack(count, (world, entities) =>
        entities.forEach((entity, i) => {
          for (const tag of TAGS.filter((_, bit) => (i % 1000) >> bit & 1)) world.add(entity, tag);
        })),
  };
}

/** A battle's checksum, against the other way to notice a difference. Each counts the changes that it sees. */
export function noticing(units: number): Entrants {
  const watching = (digest: (world: Registry) => number): Runner => {
    const { world, clock } = new Battle(units, 1);
    let last = 0;
    return totalling(() => {
      const before = last;
      clock.step++;
      last = digest(world);
      return Number(last !== before);
    });
  };
  return {
    denizen: () => watching((world) => checksum(world) >>> 0),
    "a snapshot": () =>
      watching((world) => new DataView(snapshot(world).buffer).getUint32(12, true)),
  };
}

/** A delta in which one entity is new, against one in which one value is. */
export function smallDelta(count: number): Entrants {
  const after = (change: (world: Registry, entity: Entity) => unknown): Runner => {
    const world = new Registry();
    const [first] = world.spawnMany(count, Position, Velocity);
    const base = snapshot(world);
    change(world, first);
    const next = snapshot(world);
    return totalling(() => Number(diffSnapshots(base, next).length < 200));
  };
  return {
    denizen: () => after((world) => world.spawn(Position, Velocity)),
    "one value": () => after((world, entity) => world.set(entity, Position, { x: 1 })),
  };
}
