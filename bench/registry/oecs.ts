import { type ComponentDef, ECS, type EntityID } from "@oasys/oecs";
import { sum } from "../race.ts";
import { cycle, inTurn, kindsOf, type Workloads } from "./workloads.ts";

type Valued = ComponentDef<{ value: "i32" }>;

function setUp(count: number): [ECS, Valued[]] {
  const world = new ECS();
  return [world, Array.from({ length: count }, () => world.register_component({ value: "i32" }))];
}

function spawnMany(
  world: ECS,
  n: number,
  defs: Valued[],
  valueOf = (_: Valued): number => 1,
): EntityID[] {
  return Array.from({ length: n }, () => {
    const entity = world.create_entity();
    world.add_components(entity, defs.map((def) => ({ def, values: { value: valueOf(def) } })));
    return entity;
  });
}

function total(world: ECS, C: Valued): number {
  let total = 0;
  world.query(C).for_each((arch) =>
    total += sum(arch.get_column_mut(C, "value", 0).subarray(0, arch.entity_count))
  );
  return total;
}

function doubler(world: ECS, C: Valued): () => void {
  const query = world.query(C);
  const visit: Parameters<typeof query.for_each>[0] = (arch) => {
    const column = arch.get_column_mut(C, "value", 0), count = arch.entity_count;
    for (let i = 0; i < count; i++) column[i] *= 2;
  };
  return () => query.for_each(visit);
}

function swapper(world: ECS, A: Valued, B: Valued): () => void {
  const query = world.query(A, B);
  const visit: Parameters<typeof query.for_each>[0] = (arch) => {
    const a = arch.get_column_mut(A, "value", 0), b = arch.get_column_mut(B, "value", 0);
    for (let i = 0, count = arch.entity_count; i < count; i++) {
      const kept = a[i];
      a[i] = b[i];
      b[i] = kept;
    }
  };
  return () => query.for_each(visit);
}

export const oecs: Workloads = {
  packed5(n) {
    const [world, all] = setUp(5);
    spawnMany(world, n, all);
    return inTurn(all.map((C) => doubler(world, C)), () => all.map((C) => total(world, C)));
  },

  simpleIter(n) {
    const [world, all] = setUp(5), [A, B, C, D, E] = all;
    for (const kind of kindsOf(all)) spawnMany(world, n, kind, (def) => all.indexOf(def) + 1);
    const systems = [swapper(world, A, B), swapper(world, C, D), swapper(world, C, E)];
    return inTurn(systems, () => all.map((C) => total(world, C)));
  },

  fragIter(n) {
    const [world, [Data, ...kinds]] = setUp(27), doubled = [Data, kinds[25]];
    for (const kind of kinds) spawnMany(world, n, [Data, kind]);
    return inTurn(doubled.map((C) => doubler(world, C)), () => doubled.map((C) => total(world, C)));
  },

  entityCycle(n) {
    const [world, [A, B]] = setUp(2),
      ids = spawnMany(world, n, [A]),
      spawned = world.query(B),
      one = { value: 1 };
    return cycle(() => {
      for (let i = 0; i < n; i++) world.add_component(ids[i] = world.create_entity(), B, one);
    }, () => {
      for (let i = 0; i < n; i++) world.destroy_entity_deferred(ids[i]);
      world.flush();
    }, () => spawned.count());
  },

  addRemove(n) {
    const [world, [A]] = setUp(1),
      ids = spawnMany(world, n, [A]),
      Tag = world.register_tag(),
      tagged = world.query(Tag);
    return cycle(() => {
      for (let i = 0; i < n; i++) world.add_component(ids[i], Tag);
    }, () => {
      for (let i = 0; i < n; i++) world.remove_component(ids[i], Tag);
    }, () => tagged.count());
  },
};
