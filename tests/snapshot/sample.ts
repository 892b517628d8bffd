import { ChildOf, component, object, Registry, relation } from "../../mod.ts";
import { Bag, Everything, Frozen, Target } from "../support/components.ts";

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
