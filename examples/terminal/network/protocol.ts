import { component, type Term } from "../../../mod.ts";

export const Position = component("Position", { x: "f32", y: "f32" });
export const Name = component("Name", { text: "string" });
/** Whom a creature is after. A client that cannot see that one gets `NO_ENTITY`. */
export const Hunts = component("Hunts", { prey: "entity" });

/** All that a client is told of an entity. */
export const SHARED: readonly Term[] = [Position, Name, Hunts];
/** How far a client sees. */
export const SIGHT = 30;
