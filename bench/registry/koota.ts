import { createQuery, createWorld, type Entity, type Trait, trait, type World } from "koota";
import { sum } from "../race.ts";
import { cycle, inTurn, kindsOf, type Workloads } from "./workloads.ts";

// Loops go through `useStores`, koota's direct way to its arrays. Those are plain arrays, so `| 0`
// stands for the wrapping that the others get from an `Int32Array`.

type Valued = Trait<{ value: number }>;

const valued = (value: number): Valued => trait({ value });

function spawnMany(world: World, n: number, traits: Valued[]): Entity[] {
  return Array.from({ length: n }, () => world.spawn(...traits));
}

function total(world: World, C: Valued): number {
  return sum(world.query(C).map((entity) => entity.get(C)!.value));
}

function doubler(world: World, C: Valued): () => void {
  const result = world.query(C), ids = result.map((entity) => entity.id());
  return () =>
    result.useStores(([{ value }]) => {
      for (let i = 0; i < ids.length; i++) value[ids[i]] = value[ids[i]] * 2 | 0;
    });
}

function swapper(world: World, A: Valued, B: Valued): () => void {
  const result = world.query(A, B), ids = result.map((entity) => entity.id());
  return () =>
    result.useStores(([{ value: a }, { value: b }]) => {
      for (let i = 0; i < ids.length; i++) {
        const id = ids[i], kept = a[id];
        a[id] = b[id];
        b[id] = kept;
      }
    });
}

export const koota: Workloads = {
  packed5(n) {
    const world = createWorld(), all = Array.from({ length: 5 }, () => valued(1));
    spawnMany(world, n, all);
    return inTurn(all.map((C) => doubler(world, C)), () => all.map((C) => total(world, C)));
  },

  simpleIter(n) {
    const world = createWorld(), all = [1, 2, 3, 4, 5].map(valued), [A, B, C, D, E] = all;
    for (const kind of kindsOf(all)) spawnMany(world, n, kind);
    const systems = [swapper(world, A, B), swapper(world, C, D), swapper(world, C, E)];
    return inTurn(systems, () => all.map((C) => total(world, C)));
  },

  fragIter(n) {
    const world = createWorld(), [Data, ...kinds] = Array.from({ length: 27 }, () => valued(1));
    for (const kind of kinds) spawnMany(world, n, [Data, kind]);
    const Z = kinds[25], withZ = world.query(Z), ids = withZ.map((entity) => entity.id());
    // Z's array is sparse. A loop of its own keeps that from slowing the loop over Data.
    const doubleZ = (): void =>
      void withZ.useStores(([{ value }]) => {
        for (let i = 0; i < ids.length; i++) value[ids[i]] = value[ids[i]] * 2 | 0;
      });
    return inTurn([doubler(world, Data), doubleZ], () => [total(world, Data), total(world, Z)]);
  },

  entityCycle(n) {
    const world = createWorld(),
      B = valued(1),
      entities = spawnMany(world, n, [valued(1)]),
      spawned = createQuery(B);
    return cycle(() => {
      for (let i = 0; i < n; i++) entities[i] = world.spawn(B);
    }, () => {
      for (let i = 0; i < n; i++) entities[i].destroy();
    }, () => world.query(spawned).length);
  },

  addRemove(n) {
    const world = createWorld(),
      Tag = trait(),
      entities = spawnMany(world, n, [valued(1)]),
      tagged = createQuery(Tag);
    return cycle(() => {
      for (let i = 0; i < n; i++) entities[i].add(Tag);
    }, () => {
      for (let i = 0; i < n; i++) entities[i].remove(Tag);
    }, () => world.query(tagged).length);
  },
};
