import { buildQuery, createArchetypeSystem, World } from "piecs";
import { sum } from "../race.ts";
import { cycle, kindsOf, type Workloads } from "./workloads.ts";

// piecs stores no data and checks no generation: ids index the user's own typed arrays. Only the swaps
// are written out, since only they are faster that way.

type Archetypes = readonly { readonly entities: ArrayLike<number> }[];

function select(world: World, ...components: number[]): Archetypes {
  const query = buildQuery((terms) => terms.every(...components));
  world.registerSystem(createArchetypeSystem(() => {}, query));
  return query.archetypes;
}

function createWorld(components: number): [World, number[]] {
  const world = new World();
  world.initialize();
  return [world, Array.from({ length: components }, () => world.createComponentId())];
}

function spawnMany(world: World, n: number, ...components: number[]): number[] {
  const kind = world.prefabricate(components);
  return Array.from({ length: n }, () => world.createEntity(kind));
}

function count(archetypes: Archetypes): number {
  return sum(archetypes.map(({ entities }) => entities.length));
}

function total(archetypes: Archetypes, column: Int32Array): number {
  return sum(archetypes.flatMap(({ entities }) => Array.from(entities, (id) => column[id])));
}

function double(archetypes: Archetypes, column: Int32Array): void {
  for (let k = 0; k < archetypes.length; k++) {
    const ids = archetypes[k].entities;
    for (let i = 0; i < ids.length; i++) column[ids[i]] *= 2;
  }
}

export const piecs: Workloads = {
  packed5(n) {
    const [world, all] = createWorld(5), columns = all.map(() => new Int32Array(n).fill(1));
    spawnMany(world, n, ...all);
    const queries = all.map((C) => select(world, C));
    return {
      run() {
        for (let i = 0; i < 5; i++) double(queries[i], columns[i]);
      },
      result: () => all.map((C) => total(queries[C], columns[C])),
    };
  },

  simpleIter(n) {
    const [world, all] = createWorld(5), [A, B, C, D, E] = all;
    const columns = all.map((C) => new Int32Array(4 * n).fill(C + 1)), [a, b, c, d, e] = columns;
    for (const kind of kindsOf(all)) {
      spawnMany(world, n, ...kind);
    }
    const ab = select(world, A, B), cd = select(world, C, D), ce = select(world, C, E);
    return {
      run() {
        for (let k = 0; k < ab.length; k++) {
          for (let i = 0, ids = ab[k].entities; i < ids.length; i++) {
            const id = ids[i], kept = a[id];
            a[id] = b[id];
            b[id] = kept;
          }
        }
        for (let k = 0; k < cd.length; k++) {
          for (let i = 0, ids = cd[k].entities; i < ids.length; i++) {
            const id = ids[i], kept = c[id];
            c[id] = d[id];
            d[id] = kept;
          }
        }
        for (let k = 0; k < ce.length; k++) {
          for (let i = 0, ids = ce[k].entities; i < ids.length; i++) {
            const id = ids[i], kept = c[id];
            c[id] = e[id];
            e[id] = kept;
          }
        }
      },
      result: () => all.map((C) => total(select(world, C), columns[C])),
    };
  },

  fragIter(n) {
    const [world, [Data, ...kinds]] = createWorld(27);
    const data = new Int32Array(26 * n).fill(1), z = data.slice();
    for (const kind of kinds) spawnMany(world, n, Data, kind);
    const withData = select(world, Data), withZ = select(world, kinds[25]);
    return {
      run() {
        double(withData, data);
        double(withZ, z);
      },
      result: () => [total(withData, data), total(withZ, z)],
    };
  },

  entityCycle(n) {
    const [world, [A, B]] = createWorld(2), ids = spawnMany(world, n, A);
    const kind = world.prefabricate([B]), spawned = select(world, B), b = new Int32Array(2 * n);
    return cycle(() => {
      for (let i = 0; i < n; i++) b[ids[i] = world.createEntity(kind)] = 1;
    }, () => {
      for (let i = 0; i < n; i++) world.deleteEntity(ids[i]);
    }, () => count(spawned));
  },

  addRemove(n) {
    const [world, [A, Tag]] = createWorld(2), ids = spawnMany(world, n, A);
    const tagged = select(world, Tag);
    return cycle(() => {
      for (let i = 0; i < n; i++) world.addComponent(ids[i], Tag);
    }, () => {
      for (let i = 0; i < n; i++) world.removeComponent(ids[i], Tag);
    }, () => count(tagged));
  },
};
