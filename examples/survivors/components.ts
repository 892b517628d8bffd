import { ChildOf, component, type Term } from "../../mod.ts";

export const Position = component("Position", { x: "f32", y: "f32" });
export const Velocity = component("Velocity", { x: "f32", y: "f32" });
/** Where a child is on its parent. */
export const Offset = component("Offset", { x: "f32", y: "f32", rotation: "f32" });
/** How it is drawn just now. */
export const Look = component("Look", { size: "f32", tint: "u32" });

export const Player = component("Player", { hp: "f32", hurt: "f32" }, { defaults: { hp: 100 } });
/** `size` and `tint` are its usual look, and `pace` is the share of its speed that it has this step. */
export const Enemy = component("Enemy", {
  hp: "f32",
  speed: "f32",
  pace: "f32",
  flash: "f32",
  size: "f32",
  tint: "u32",
  worth: "u16",
});
/** A big enemy, drawn above the others. */
export const Brute = component("Brute");
export const Bullet = component("Bullet", { pierce: "i32", last: "entity" });
/** The turning child of the player, whose own children are the blades. */
export const Hub = component("Hub");
export const Blade = component("Blade");
export const Nova = component("Nova", { radius: "f32" });
/** The seconds until it lands. */
export const Meteor = component("Meteor", { left: "f32" });
export const Pickup = component("Pickup", { xp: "u16", heals: "u8" });
export const Spark = component("Spark");
/** The seconds until it goes. */
export const Fleeting = component("Fleeting", { left: "f32" });

// Statuses come and go by the thousand, so they are kept outside the tables.
export const Burning = component("Burning", { left: "f32" }, { sparse: true });
export const Chilled = component("Chilled", { left: "f32" }, { sparse: true });

/** A resource. `seed` is the state of the dice, and `offer` picks the upgrades of a level not yet chosen. */
export const Run = component("Run", {
  player: "entity",
  seed: "u32",
  steps: "u32",
  score: "u32",
  xp: "u32",
  level: "u16",
  offer: "u32",
}, { defaults: { level: 1 } });
/** A resource: the rank of each upgrade. */
export const Ranks = component("Ranks", {
  bolts: "u8",
  blades: "u8",
  frost: "u8",
  fire: "u8",
  boots: "u8",
  heart: "u8",
}, { defaults: { bolts: 1 } });

// deno-fmt-ignore
export const DEFINITIONS: readonly Term[] = [
  Position, Velocity, Offset, Look, Player, Enemy, Brute, Bullet, Hub, Blade, Nova, Pickup, Spark, Fleeting,
  Meteor, Burning, Chilled, Run, Ranks, ChildOf,
];
