import { ChildOf, component, object, oneOf, Registry, relation } from "../../mod.ts";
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

const State = oneOf("idle", "chase", "flée");
export const Brain = component("Brain", { state: State }, { defaults: { state: "chase" } });
export const Mood = component("Mood", { state: State }, { sparse: true });
export const Feels = relation("Feels", { state: State });
export const NAMED_TERMS = [...SPARSE_TERMS, Brain, Mood, Feels];

/** The same with a `oneOf` in each kind of sheet, as the fixtures of version 3 hold it. */
export function namedSample(): Registry {
  const world = sparseSample();
  const [a, b] = State.names.map((state) => world.spawn(Brain.with({ state })));
  world.add(a, Mood.with({ state: "flée" }));
  world.link(a, Feels, b, { state: "chase" });
  world.resource(Brain).state = "idle";
  return world;
}

/** What the fixture of delta version 3 does to that world. */
export function changeNamedSample(world: Registry): Registry {
  world.query(Mood).addToAll(Brain.with({ state: "flée" }));
  world.query(Mood).removeFromAll(Mood);
  world.spawn(Brain);
  return world;
}
