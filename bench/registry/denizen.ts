import {
  addScaled,
  type Component,
  component,
  type Entity,
  type EntityArray,
  kernel,
  prefab,
  type Query,
  Registry,
  type Table,
} from "../../mod.ts";
import { type Runner, sum } from "../race.ts";
import { shuffled } from "../inputs/random.ts";
import {
  cycle,
  DT,
  inTurn,
  kindsOf,
  respawned,
  speedOf,
  WIDE_TYPES,
  type Workloads,
} from "./workloads.ts";

type Valued = Component<{ value: "i32" }>;

const valued = (name: string, value: number): Valued =>
  component(name, { value: "i32" }, { defaults: { value } });
const Tag = component("Tag");
export const Position = component("Position", { x: "f32", y: "f32", z: "f32" });
export const Velocity = component("Velocity", { x: "f32", y: "f32", z: "f32" });
const WIDE = WIDE_TYPES.map(([a, b, c, d], i) => component(`Wide${i}`, { a, b, c, d }));

/** Runs every numeric type through the library, as a real game would, before anything is timed. */
export function useEveryType(): void {
  const world = new Registry();
  const fields = WIDE.flatMap((C) => (["a", "c"] as const).map((name) => world.field(C, name)));
  for (let i = 0; i < 5000; i++) {
    const entity = world.spawn(...WIDE.map((C) => C.with({ a: 1, c: 2 })));
    for (const field of fields) field.set(entity, field.get(entity) + 1);
    world.add(entity, Tag);
    world.remove(entity, WIDE[i % WIDE.length]);
    world.query(Tag).forEachTable((table) => WIDE.map((C) => table.has(C) && table.get(C)));
    for (const C of i % 50 === 0 ? WIDE : []) {
      // The first release, which can be raced too, has no `each`.
      world.query(C).each?.([C], (values) => void (values.c = values.a));
    }
    const Kept = WIDE[(i + 1) % WIDE.length];
    world.set(entity, Kept, world.get(entity, Kept));
    if (i % 2 === 0) world.despawn(world.query(Tag).first()!);
  }
}

function total(world: Registry, C: Valued): number {
  return sum([...world.query(C)].map((entity) => world.get(entity, C).value));
}

/** Makes the systems of the first three workloads. */
interface Systems {
  doubler(world: Registry, C: Valued): () => void;
  swapper(world: Registry, A: Valued, B: Valued): () => void;
}

const BY_KERNELS: Systems = {
  doubler(world, C) {
    const query = world.query(C),
      double = kernel({ c: C }, {}, ({ c }) => {
        c.value = c.value.mul(2);
      });
    return () => void double.run(query);
  },
  swapper(world, A, B) {
    const query = world.query(A, B),
      swap = kernel({ a: A, b: B }, {}, ({ a, b }) => {
        [a.value, b.value] = [b.value, a.value];
      });
    return () => void swap.run(query);
  },
};

function doubler(world: Registry, C: Valued): () => void {
  const query = world.query(C);
  const visit = (table: Table): void => {
    const column = table.get(C).value;
    for (let i = 0, count = table.length; i < count; i++) column[i] *= 2;
  };
  return () => query.forEachTable(visit);
}

function swapper(world: Registry, A: Valued, B: Valued): () => void {
  const query = world.query(A, B);
  const visit = (table: Table): void => {
    const a = table.get(A).value, b = table.get(B).value;
    for (let i = 0, count = table.length; i < count; i++) {
      const kept = a[i];
      a[i] = b[i];
      b[i] = kept;
    }
  };
  return () => query.forEachTable(visit);
}

export function movingWorld(world: Registry, n: number, churn: boolean): Query {
  const spawn = (i: number): Entity =>
    world.spawn(Position, Velocity.with({ x: speedOf(i), y: speedOf(i), z: speedOf(i) }));
  const entities = Array.from({ length: n }, (_, i) => spawn(i));
  if (churn) {
    for (const i of respawned(n)) world.despawn(entities[i]);
    for (const i of respawned(n)) spawn(i);
  }
  return world.query(Position, Velocity);
}

function mover(query: Query, visit: (table: Table) => void): Runner {
  return {
    run: () => query.forEachTable(visit),
    result() {
      let total = 0;
      query.forEachTable((table) => total += sum(Object.values(table.get(Position)).map(sum)));
      return total;
    },
  };
}

function toggler(world: Registry, entities: EntityArray): Runner {
  const tagged = world.query(Tag);
  return cycle(
    () => {
      for (let i = 0; i < entities.length; i++) world.add(entities[i], Tag);
    },
    () => {
      for (let i = 0; i < entities.length; i++) world.remove(entities[i], Tag);
    },
    () => tagged.size,
  );
}

function iterating(create: () => Registry, { doubler, swapper }: Systems): Workloads {
  return {
    packed5(n) {
      const world = create(), all = [..."ABCDE"].map((name) => valued(name, 1));
      world.spawnMany(n, ...all);
      return inTurn(all.map((C) => doubler(world, C)), () => all.map((C) => total(world, C)));
    },

    simpleIter(n) {
      const world = create(), all = [..."ABCDE"].map((name, i) => valued(name, i + 1));
      const [A, B, C, D, E] = all;
      for (const kind of kindsOf(all)) {
        world.spawnMany(n, ...kind);
      }
      const systems = [swapper(world, A, B), swapper(world, C, D), swapper(world, C, E)];
      return inTurn(systems, () => all.map((C) => total(world, C)));
    },

    fragIter(n) {
      const world = create(), Data = valued("Data", 1);
      const kinds = Array.from({ length: 26 }, (_, i) => valued(`Kind${i}`, 1)), Z = kinds[25];
      for (const kind of kinds) world.spawnMany(n, kind, Data);
      const doubled = [Data, Z];
      return inTurn(
        doubled.map((C) => doubler(world, C)),
        () => doubled.map((C) => total(world, C)),
      );
    },
  };
}

/** The workloads that are systems, by kernels. */
export function denizenKernels(create: () => Registry): Workloads {
  return iterating(create, BY_KERNELS);
}

/** The workloads by plain loops and single calls, in worlds that `create` makes. */
export function denizen(create: () => Registry): Workloads {
  return {
    ...iterating(create, { doubler, swapper }),

    entityCycle(n) {
      const world = create(), B = valued("B", 1), spawned = world.query(B);
      const entities = world.spawnMany(n, valued("A", 1));
      return cycle(
        () => {
          for (let i = 0; i < n; i++) entities[i] = world.spawn(B);
        },
        () => {
          for (let i = 0; i < n; i++) world.despawn(entities[i]);
        },
        () => spawned.size,
      );
    },

    addRemove(n) {
      const world = create();
      return toggler(world, world.spawnMany(n, valued("A", 1)));
    },

    addRemoveWide(n) {
      const world = create();
      return toggler(world, world.spawnMany(n, prefab(...WIDE)));
    },

    move: (n, churn) =>
      mover(movingWorld(create(), n, churn), (table) => {
        const { x, y, z } = table.get(Position), { x: vx, y: vy, z: vz } = table.get(Velocity);
        const dt = DT;
        for (let i = 0, count = table.length; i < count; i++) {
          x[i] += vx[i] * dt;
          y[i] += vy[i] * dt;
          z[i] += vz[i] * dt;
        }
      }),

    randomReads(n) {
      const world = create(), entities = [...movingWorld(world, n, false)];
      const order = Float64Array.from(shuffled(n, 2), (i) => entities[i]);
      const x = world.field(Velocity, "x");
      let seen = 0;
      return {
        run() {
          let total = 0;
          for (let i = 0; i < n; i++) total += x.get(order[i] as Entity);
          seen += total;
        },
        result: () => seen,
      };
    },
  };
}

/** The workload that has a form with a sparse tag. */
export function denizenSparse(create: () => Registry): Workloads {
  return {
    addRemove(n) {
      const world = create(), tag = component("Tag", {}, { sparse: true });
      const entities = world.spawnMany(n, valued("A", 1)), tagged = world.query(tag);
      // Written out again, as V8 would not specialize loops that served two worlds.
      return cycle(() => {
        for (let i = 0; i < n; i++) world.add(entities[i], tag);
      }, () => {
        for (let i = 0; i < n; i++) world.remove(entities[i], tag);
      }, () => tagged.size);
    },
  };
}

/** The workloads that have a bulk form: column kernels and whole-table calls. */
export function denizenBulk(create: () => Registry): Workloads {
  return {
    entityCycle(n) {
      const world = create(), B = valued("B", 1), spawned = world.query(B);
      world.spawnMany(n, valued("A", 1));
      return cycle(() => world.spawnMany(n, B), () => spawned.despawnAll(), () => spawned.size);
    },

    addRemove(n) {
      const world = create(), A = valued("A", 1), all = world.query(A), tagged = world.query(Tag);
      world.spawnMany(n, A);
      return cycle(() => all.addToAll(Tag), () => tagged.removeFromAll(Tag), () => tagged.size);
    },

    move: (n, churn) =>
      mover(movingWorld(create(), n, churn), (table) => {
        const p = table.get(Position), v = table.get(Velocity);
        addScaled(p.x, v.x, DT);
        addScaled(p.y, v.y, DT);
        addScaled(p.z, v.z, DT);
      }),
  };
}
