import { component, oneOf, type Term } from "../../mod.ts";

export const Position = component("Position", { x: "f32", y: "f32" });
/** Where it was a step ago, so that a screen can draw it between steps. */
export const Previous = component("Previous", Position.schema);
export const Velocity = component("Velocity", { x: "f32", y: "f32" });
/** How it is drawn. `stride` counts its paces, and `frame` is the picture of the current one. */
export const Look = component("Look", { rotation: "f32", stride: "f32", frame: "u8" });

/** It is `engaged` while its target is within `reach`, and then attacks whenever `wait` has run out. */
export const Unit = component("Unit", {
  hp: "f32",
  reach: "f32",
  wait: "f32",
  engaged: "bool",
  target: "entity",
});
/** A unit roams toward the far edge until it gets an order. It then marches to this place, and holds it. */
export const Post = component("Post", { x: "f32", y: "f32", duty: oneOf("roam", "march", "hold") });
export const Melee = component("Melee");
export const Archer = component("Archer");
/** `left` is the seconds until it falls to the ground. */
export const Missile = component("Missile", { target: "entity", left: "f32" });

export const Red = component("Red");
export const Blue = component("Blue");
/** One entity for each side has its totals. */
export const Totals = component("Totals", {
  units: "u32",
  hp: "f32",
  losses: "u32",
  reserves: "u32",
});

/** A resource. `dice` is the state of the rolls that are made outside kernels. */
export const Clock = component("Clock", { step: "u32", seed: "u32", dice: "u32" });

// deno-fmt-ignore
export const DEFINITIONS: readonly Term[] = [
  Position, Previous, Velocity, Look, Unit, Post, Melee, Archer, Missile, Red, Blue, Totals, Clock,
];
