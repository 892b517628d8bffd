import { component, object } from "../../mod.ts";

export const Position = component("Position", { x: "f32", y: "f32", z: "f32" });
export const Velocity = component("Velocity", { x: "f32", y: "f32", z: "f32" });
export const Health = component("Health", { hp: "i32" }, { defaults: { hp: 100 } });
export const Frozen = component("Frozen");
export const Label = component("Label", { text: "string" });
export const Target = component("Target", { entity: "entity" });
export const Bag = component("Bag", {
  items: object<string[]>({ codec: { encode: JSON.stringify, decode: JSON.parse } }),
}, { defaults: { items: () => [] } });

export const Everything = component("Everything", {
  f32: "f32",
  f64: "f64",
  i8: "i8",
  u8: "u8",
  i16: "i16",
  u16: "u16",
  i32: "i32",
  u32: "u32",
  bool: "bool",
  entity: "entity",
  string: "string",
}, { defaults: { i8: -3, u16: 9, f64: 0.1, bool: true, string: "none" } });

export const Burning = component("Burning", {}, { sparse: true });
export const Poison = component("Poison", {
  dose: "f32",
  turns: "u8",
  by: "entity",
  kind: "string",
}, { sparse: true, defaults: { turns: 3 } });
export const Pouch = component("Pouch", Bag.schema, {
  sparse: true,
  defaults: { items: () => ["lint"] },
});
