// Hooks, links and sparse terms that a call has nothing to do with, each against the call without them.

import { ChildOf, component, Registry, restore, snapshot } from "../../mod.ts";
import { Position } from "../registry/denizen.ts";
import { type Entrants, type Runner, totalling } from "../race.ts";

function idle(): void {}

function hookedWorld(queries: number, sparse: boolean): Registry {
  const world = new Registry();
  for (let i = 0; i < queries; i++) {
    const query = world.query(Position, component(`Never${i}`, {}, { sparse }));
    query.onEnter(idle);
    query.onExit(idle);
  }
  return world;
}

export function spawnBesideHooks(count: number): Entrants {
  const cycle = (world: Registry): Runner => {
    const entities = world.spawnMany(count, Position);
    return totalling(() => {
      for (let i = 0; i < count; i++) world.despawn(entities[i]);
      for (let i = 0; i < count; i++) entities[i] = world.spawn(Position);
      return world.size;
    });
  };
  return { denizen: () => cycle(hookedWorld(30, true)), "no hooks": () => cycle(new Registry()) };
}

export function restoreBesideHooks(count: number): Entrants {
  const rollBack = (world: Registry): Runner => {
    world.spawnMany(count, Position);
    const bytes = snapshot(world);
    return { run: () => restore(world, bytes, [Position]), result: () => world.size };
  };
  return {
    denizen: () => rollBack(hookedWorld(30, false)),
    "no hooks": () => rollBack(new Registry()),
  };
}

/** 300 subscriptions at once, against 30 at a time, ten times over. */
export function subscribing(): Entrants {
  const inGroupsOf = (size: number): Runner => {
    const world = new Registry();
    const tags = Array.from({ length: 10 }, (_, i) => component(`Tag${i}`));
    for (let n = 0; n < 1000; n++) world.spawn(...tags.filter((_, bit) => n >> bit & 1));
    const queries = Array.from(
      { length: size },
      (_, i) => world.query(tags[i % 10], component(`Kind${i}`)),
    );
    return totalling(() => {
      let stopped = 0;
      while (stopped < 300) {
        stopped += queries.map((query) => query.onEnter(idle)).map((stop) => stop()).length;
      }
      return stopped;
    });
  };
  return { denizen: () => inGroupsOf(300), "30 at a time": () => inGroupsOf(30) };
}

export function clearWithLink(count: number): Entrants {
  const refill = (linked: boolean): Runner => {
    const world = new Registry();
    return totalling(() => {
      const entities = world.spawnMany(count, Position);
      if (linked) world.link(entities[7], ChildOf, entities[count >> 1]);
      world.clear();
      return entities.length - world.size;
    });
  };
  return { denizen: () => refill(true), "no link": () => refill(false) };
}

export function firstOfMany(count: number): Entrants {
  const asking = (sparse: boolean): Runner => {
    const world = new Registry();
    const Frozen = component("Frozen", {}, { sparse });
    const query = world.query({ all: [Position], none: [Frozen] });
    world.spawnMany(count, Position);
    world.spawn(Position, Frozen);
    return totalling(() => query.first()!);
  };
  return { denizen: () => asking(true), "an ordinary tag": () => asking(false) };
}
