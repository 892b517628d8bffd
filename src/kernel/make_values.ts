import { show } from "../errors/refusal.ts";
import type { Entity } from "../schema/entity.ts";
import { integer } from "./formula/node.ts";
import { Call } from "./trace/call.ts";
import { standIn, toAxis } from "./trace/stand_in.ts";
import { Vector, vectorLike } from "./trace/vector.ts";
import type { Condition, F32, Handle, Int, OneOf, Vec, VecLike } from "./values.ts";

// It is generic only so that a value of type `any` matches it before the overload for names.
/** A handle, such as `NO_ENTITY`, as a kernel's value. */
export function constant<E extends Entity>(value: E): Handle & F32 & Int;
/**
 * A plain number as a kernel's value, to assign to a field or to call a method on.
 *
 * @example
 * ```ts
 * import { component, constant, kernel } from "@denizen/denizen";
 *
 * const Body = component("Body", { mass: "f32", inverseMass: "f32" });
 * const invert = kernel({ body: Body }, {}, ({ body }) => {
 *   body.inverseMass = constant(1).div(body.mass);
 * });
 * ```
 */
export function constant(value: number): F32 & Int;
/** A name of a `oneOf` as a kernel's value. */
export function constant<N extends string>(value: N): OneOf<N>;
/** `true` or `false` as a kernel's value. */
export function constant(value: boolean): Condition;
export function constant(value: number | string | boolean): unknown {
  const call = new Call("make a constant", constant);
  if (typeof value === "number") return standIn(call, "number", value, undefined);
  if (typeof value === "string") return standIn(call, "name", value, undefined);
  if (typeof value === "boolean") return standIn(call, "bool", [integer(-value)], undefined);
  throw call.refusal(`expected a number or a boolean, or a name of a oneOf, got ${show(value)}`);
}

/**
 * The `x`, `y` and perhaps `z` of a component or a point, as they are now, for vector maths.
 *
 * @example
 * ```ts
 * import { component, kernel, vec } from "@denizen/denizen";
 *
 * const Position = component("Position", { x: "f32", y: "f32" });
 * const Velocity = component("Velocity", { x: "f32", y: "f32" });
 * const move = kernel({ p: Position, v: Velocity }, { dt: "f32" }, ({ p, v }, { dt }) => {
 *   vec(v).scale(dt).add(p).storeIn(p);
 * });
 * ```
 */
export function vec(fields: VecLike): Vec;
/** A vector of two or three floats. */
export function vec(x: F32 | number, y: F32 | number, z?: F32 | number): Vec;
export function vec(x: unknown, y?: unknown, z?: unknown): Vec {
  const call = new Call("make a vector", vec);
  if (y === undefined) return vectorLike(call, toAxis, x);
  return new Vector(call, toAxis, z === undefined ? [x, y] : [x, y, z]);
}
