import {
  addComponent,
  addEntity,
  asBuffer,
  createWorld,
  hasComponent,
  query,
  removeComponent,
  removeEntity,
  type World,
} from "bitecs";
import { type Runner, sum } from "../race.ts";
import { shuffled } from "../inputs/random.ts";
import { cycle, DT, kindsOf, respawned, speedOf, WIDE_TYPES, type Workloads } from "./workloads.ts";

// Components are typed arrays. Where the world does not change, query results are taken once,
// outside the timed part, which spares bitecs the hashing of the terms on every call. The loops
// are written out, over typed results, so that V8 can take each array for a constant.

type Valued = { value: Int32Array };
export type Vector = Record<"x" | "y" | "z", Float32Array>;

const valued = (n: number, value: number): Valued => ({ value: new Int32Array(n + 1).fill(value) });

export function vector(n: number): Vector {
  return { x: new Float32Array(n + 1), y: new Float32Array(n + 1), z: new Float32Array(n + 1) };
}

export function spawn(world: World, ...components: object[]): number {
  const id = addEntity(world);
  for (const component of components) addComponent(world, id, component);
  return id;
}

function spawnMany(world: World, n: number, ...components: object[]): number[] {
  return Array.from({ length: n }, () => spawn(world, ...components));
}

function total(world: World, C: Valued): number {
  return sum(Array.from(query(world, [C]), (id) => C.value[id]));
}

export function movingWorld(n: number, churn: boolean): [World, Vector, Vector] {
  const world = createWorld(), Position = vector(n), Velocity = vector(n);
  query(world, [Position, Velocity]);
  const spawnMoving = (i: number): number => {
    const id = spawn(world, Position, Velocity);
    Velocity.x[id] = Velocity.y[id] = Velocity.z[id] = speedOf(i);
    return id;
  };
  const ids = Array.from({ length: n }, (_, i) => spawnMoving(i));
  if (churn) {
    for (const i of respawned(n)) removeEntity(world, ids[i]);
    query(world, [Position, Velocity]);
    for (const i of respawned(n)) spawnMoving(i);
  }
  return [world, Position, Velocity];
}

function toggler(world: World, ids: number[]): Runner {
  const Tag = {};
  return cycle(() => {
    for (let i = 0; i < ids.length; i++) addComponent(world, ids[i], Tag);
  }, () => {
    for (let i = 0; i < ids.length; i++) removeComponent(world, ids[i], Tag);
  }, () => query(world, [Tag]).length);
}

export const bitecs: Workloads = {
  packed5(n) {
    const world = createWorld(), all = Array.from({ length: 5 }, () => valued(n, 1));
    spawnMany(world, n, ...all);
    const [inA, inB, inC, inD, inE] = all.map((C) => query(world, [C], asBuffer));
    const [a, b, c, d, e] = all.map(({ value }) => value);
    return {
      run() {
        for (let i = 0; i < inA.length; i++) a[inA[i]] *= 2;
        for (let i = 0; i < inB.length; i++) b[inB[i]] *= 2;
        for (let i = 0; i < inC.length; i++) c[inC[i]] *= 2;
        for (let i = 0; i < inD.length; i++) d[inD[i]] *= 2;
        for (let i = 0; i < inE.length; i++) e[inE[i]] *= 2;
      },
      result: () => all.map((C) => total(world, C)),
    };
  },

  simpleIter(n) {
    const world = createWorld(), all = Array.from({ length: 5 }, (_, i) => valued(4 * n, i + 1));
    const [A, B, C, D, E] = all;
    for (const kind of kindsOf(all)) {
      spawnMany(world, n, ...kind);
    }
    const [ab, cd, ce] = [[A, B], [C, D], [C, E]].map((terms) => query(world, terms, asBuffer));
    const [a, b, c, d, e] = all.map(({ value }) => value);
    return {
      run() {
        for (let i = 0; i < ab.length; i++) {
          const id = ab[i], kept = a[id];
          a[id] = b[id];
          b[id] = kept;
        }
        for (let i = 0; i < cd.length; i++) {
          const id = cd[i], kept = c[id];
          c[id] = d[id];
          d[id] = kept;
        }
        for (let i = 0; i < ce.length; i++) {
          const id = ce[i], kept = c[id];
          c[id] = e[id];
          e[id] = kept;
        }
      },
      result: () => all.map((C) => total(world, C)),
    };
  },

  fragIter(n) {
    const world = createWorld(), Data = valued(26 * n, 1);
    const kinds = Array.from({ length: 26 }, () => valued(26 * n, 1)), Z = kinds[25];
    for (const kind of kinds) spawnMany(world, n, kind, Data);
    const inData = query(world, [Data], asBuffer), inZ = query(world, [Z], asBuffer);
    const data = Data.value, z = Z.value;
    return {
      run() {
        for (let i = 0; i < inData.length; i++) data[inData[i]] *= 2;
        for (let i = 0; i < inZ.length; i++) z[inZ[i]] *= 2;
      },
      result: () => [total(world, Data), total(world, Z)],
    };
  },

  entityCycle(n) {
    const world = createWorld(), B = valued(2 * n, 0), ids = spawnMany(world, n, valued(n, 1));
    return cycle(() => {
      for (let i = 0; i < n; i++) {
        const id = ids[i] = addEntity(world);
        addComponent(world, id, B);
        B.value[id] = 1;
      }
    }, () => {
      for (let i = 0; i < n; i++) removeEntity(world, ids[i]);
    }, () => query(world, [B]).length);
  },

  addRemove(n) {
    const world = createWorld();
    return toggler(world, spawnMany(world, n, valued(n, 1)));
  },

  addRemoveWide(n) {
    // A component's fields stay where they are when another is added, so their types cost nothing.
    const world = createWorld();
    return toggler(world, spawnMany(world, n, ...WIDE_TYPES.map(() => ({}))));
  },

  move(n, churn) {
    const [world, Position, Velocity] = movingWorld(n, churn);
    const ids = query(world, [Position, Velocity], asBuffer), dt = DT;
    const { x, y, z } = Position, { x: vx, y: vy, z: vz } = Velocity;
    return {
      run() {
        for (let i = 0; i < ids.length; i++) {
          const id = ids[i];
          x[id] += vx[id] * dt;
          y[id] += vy[id] * dt;
          z[id] += vz[id] * dt;
        }
      },
      result: () => sum([x, y, z].map(sum)),
    };
  },

  randomReads(n) {
    const [world, , Velocity] = movingWorld(n, false), ids = query(world, [Velocity]);
    const order = shuffled(n, 2).map((i) => ids[i]), x = Velocity.x;
    let seen = 0;
    return {
      run() {
        let total = 0;
        for (let i = 0; i < n; i++) {
          const id = order[i];
          if (hasComponent(world, id, Velocity)) total += x[id];
        }
        seen += total;
      },
      result: () => seen,
    };
  },
};
