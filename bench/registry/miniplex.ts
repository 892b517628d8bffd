import { World } from "miniplex";
import { sum } from "../race.ts";
import { cycle, kindsOf, type Workloads } from "./workloads.ts";

// Entities are plain objects. Each system is written out, so that each sees one property name.

type Entity = Record<string, number>;

function spawnMany(world: World<Entity>, n: number, entity: Entity): Entity[] {
  return Array.from({ length: n }, () => world.add({ ...entity }));
}

function totals(world: World<Entity>, names: Iterable<string>): number[] {
  return [...names].map((name) => sum(world.entities.map((entity) => entity[name] ?? 0)));
}

export const miniplex: Workloads = {
  packed5(n) {
    const world = new World<Entity>();
    spawnMany(world, n, { A: 1, B: 1, C: 1, D: 1, E: 1 });
    const [a, b, c, d, e] = [..."ABCDE"].map((name) => world.with(name).entities);
    return {
      run() {
        for (let i = 0; i < a.length; i++) a[i].A <<= 1;
        for (let i = 0; i < b.length; i++) b[i].B <<= 1;
        for (let i = 0; i < c.length; i++) c[i].C <<= 1;
        for (let i = 0; i < d.length; i++) d[i].D <<= 1;
        for (let i = 0; i < e.length; i++) e[i].E <<= 1;
      },
      result: () => totals(world, "ABCDE"),
    };
  },

  simpleIter(n) {
    const world = new World<Entity>(),
      values = [..."ABCDE"].map((name, i) => [name, i + 1] as const);
    for (const kind of kindsOf(values)) spawnMany(world, n, Object.fromEntries(kind));
    const [ab, cd, ce] = ["AB", "CD", "CE"].map((names) => world.with(...names).entities);
    return {
      run() {
        for (const e of ab) [e.A, e.B] = [e.B, e.A];
        for (const e of cd) [e.C, e.D] = [e.D, e.C];
        for (const e of ce) [e.C, e.E] = [e.E, e.C];
      },
      result: () => totals(world, "ABCDE"),
    };
  },

  fragIter(n) {
    const world = new World<Entity>();
    for (const kind of "ABCDEFGHIJKLMNOPQRSTUVWXYZ") spawnMany(world, n, { Data: 1, [kind]: 1 });
    const data = world.with("Data").entities, z = world.with("Z").entities;
    return {
      run() {
        for (let i = 0; i < data.length; i++) data[i].Data <<= 1;
        for (let i = 0; i < z.length; i++) z[i].Z <<= 1;
      },
      result: () => totals(world, ["Data", "Z"]),
    };
  },

  entityCycle(n) {
    const world = new World<Entity>(),
      entities = spawnMany(world, n, { A: 1 }),
      spawned = world.with("B").connect();
    return cycle(() => {
      for (let i = 0; i < n; i++) entities[i] = world.add({ B: 1 });
    }, () => {
      for (let i = 0; i < n; i++) world.remove(entities[i]);
    }, () => spawned.size);
  },

  addRemove(n) {
    const world = new World<Entity>(),
      entities = spawnMany(world, n, { A: 1 }),
      tagged = world.with("Tag").connect();
    return cycle(() => {
      for (let i = 0; i < n; i++) world.addComponent(entities[i], "Tag", 1);
    }, () => {
      for (let i = 0; i < n; i++) world.removeComponent(entities[i], "Tag");
    }, () => tagged.size);
  },
};
