import { ChildOf, component, object, Registry, relation } from "../../mod.ts";
import {
  Bag,
  Burning,
  Everything,
  Frozen,
  Health,
  Poison,
  Pouch,
  Target,
} from "../support/components.ts";

export const Owes = relation("Owes", { gold: "u16", witness: "entity" });
export const Blob = component("Blob", {
  bytes: object<number[]>({
    codec: { encode: (all) => Uint8Array.from(all), decode: (all: Uint8Array) => [...all] },
  }),
  cache: object<object>({ transient: true }),
});
export const TERMS = [Bag, Everything, Frozen, Target, Owes, Blob];

/** A world with one of everything. The fixtures hold it, so it must not change. */
export function sample(): Registry {
  const world = new Registry(), [gone, freed] = world.spawnMany(2);
  world.despawn(gone);
  const root = world.spawn(Everything.with({ f32: -0.5, u32: 2 ** 32 - 1, string: "é\ud800\0" }));
  const a = world.spawn(Bag.with({ items: ["rope"] }), Target, Frozen);
  const b = world.spawn(Blob.with({ bytes: [0, 200] }), Target.with({ entity: freed }));
  world.set(a, Target, { entity: b });
  world.link(b, ChildOf, root);
  world.link(a, ChildOf, root);
  world.link(a, Owes, b, { gold: 7, witness: root });
  world.despawn(freed);
  return world;
}

export const SPARSE_TERMS = [...TERMS, Burning, Health, Poison, Pouch];

/** The same with sparse components and resources, as the fixtures of version 2 hold it. */
export function sparseSample(): Registry {
  const world = sample(), frozen = world.query(Frozen).first()!;
  world.spawn(Burning, Pouch, Poison.with({ dose: 0.5, by: frozen, kind: "é" }));
  world.add(frozen, Burning);
  world.add(frozen, Poison.with({ turns: 255 }));
  world.resource(Everything).i16 = -7;
  world.resource(Bag).items.push("map");
  return world;
}

/** What the fixture of delta version 2 does to that world. */
export function changeSparseSample(world: Registry): Registry {
  world.remove(world.query(Pouch).first()!, Poison);
  world.query(Target).addToAll(Pouch.with({ items: ["coin"] }));
  world.query(Poison).addToAll(Poison.with({ dose: 2 }));
  world.resource(Everything).string = "later";
  world.resource(Health).hp = 1;
  return world;
}
