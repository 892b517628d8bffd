// The values that a kernel's function computes with. They stand in for the numbers of every entity
// at once, so they have methods in place of operators. None of them ever changes.

import type { NumericType } from "../memory/numeric_type.ts";
import type { Component } from "../schema/component.ts";
import type { Entity } from "../schema/entity.ts";
import type { Term } from "../schema/relation.ts";
import type { OneOfType } from "../schema/schema.ts";

/** What every number in a kernel offers. `T` is its own type, with which it can be mixed. */
export interface Numeric<T> {
  /** `this + other`. */
  add(other: T | number): T;
  /** `this - other`. */
  sub(other: T | number): T;
  /** `this * other`. */
  mul(other: T | number): T;
  /** The lesser, as `Math.min` gives it. */
  min(other: T | number): T;
  /** The greater, as `Math.max` gives it. */
  max(other: T | number): T;
  /** `this.max(low).min(high)`. */
  clamp(low: T | number, high: T | number): T;
  /** The size, without its sign. */
  abs(): T;
  /** `-this`. */
  neg(): T;
  /** `this < other`. */
  lt(other: T | number): Condition;
  /** `this <= other`. */
  le(other: T | number): Condition;
  /** `this > other`. */
  gt(other: T | number): Condition;
  /** `this >= other`. */
  ge(other: T | number): Condition;
  /** `this === other`. */
  eq(other: T | number): Condition;
  /** `this !== other`. */
  ne(other: T | number): Condition;
}

/** A 32-bit float in a kernel. Each operation rounds as `Math.fround` does. */
export interface F32 extends Numeric<F32> {
  /** `this / other`. */
  div(other: F32 | number): F32;
  /** The square root. */
  sqrt(): F32;
  /** The nearest whole number below, or itself. */
  floor(): F32;
  /** The nearest whole number above, or itself. */
  ceil(): F32;
  /** The nearest whole number. A half goes upward, as in `Math.round`. */
  round(): F32;
  /** 1 or -1, or itself if it is 0 or NaN. */
  sign(): F32;
  /** Wraps it to lie from 0 up to `period`. Unlike `%`, it takes -1 to `period - 1`. */
  mod(period: F32 | number): F32;
  /** `this + (to - this) * share`. */
  lerp(to: F32 | number, share: F32 | number): F32;
  /** The sine of an angle in radians. */
  sin(): F32;
  /** The cosine of an angle in radians. */
  cos(): F32;
  /** The angle of a direction, as `y.atan2(x)`. */
  atan2(x: F32 | number): F32;
  /** e to this power. */
  exp(): F32;
  /** The natural logarithm. */
  log(): F32;
  /** `this ** exponent`. */
  pow(exponent: F32 | number): F32;
  /** Cuts toward zero, and stops at the ends of `i32`. NaN gives 0. */
  toI32(): Int;
}

/** A 32-bit integer in a kernel, which wraps. One that comes from a `u32` is unsigned. */
export interface Int extends Numeric<Int> {
  /** The quotient, rounded down. A divisor of 0 gives 0. */
  div(other: Int | number): Int;
  /** What `div` leaves over, which has the sign of the divisor. A divisor of 0 gives 0. */
  mod(other: Int | number): Int;
  /** `this & other`. */
  and(other: Int | number): Int;
  /** `this | other`. */
  or(other: Int | number): Int;
  /** `this ^ other`. */
  xor(other: Int | number): Int;
  /** `this << bits`. */
  shl(bits: Int | number): Int;
  /** `this >> bits`, or `>>>` if it is unsigned. */
  shr(bits: Int | number): Int;
  /** The nearest float. */
  toF32(): F32;
}

/** The value of a `oneOf` field in a kernel, or `constant(name)`. It mixes only with the same list of names. */
export interface OneOf<out N extends string> {
  /** Whether the two are the same name. */
  eq(other: OneOf<N> | N): Condition;
  /** The opposite. */
  ne(other: OneOf<N> | N): Condition;
}

/** True or false for each entity. An `if` cannot test it: use `when` or {@linkcode Condition.select}. */
export interface Condition {
  /** Whether both hold. */
  and(other: Condition | boolean): Condition;
  /** Whether either holds. */
  or(other: Condition | boolean): Condition;
  /** The opposite. */
  not(): Condition;
  // It is generic only so that values of type `any` match it before the overload for names.
  /** One of two plain numbers, which serves as a float or as an integer. */
  select<A extends number | (F32 & Int), B extends number | (F32 & Int)>(
    ifTrue: A,
    ifFalse: B,
  ): F32 & Int;
  /** `this ? ifTrue : ifFalse`. Both sides are always computed. */
  select(ifTrue: F32 | number, ifFalse: F32 | number): F32;
  /** One of two integers. */
  select(ifTrue: Int | number, ifFalse: Int | number): Int;
  /** One of two conditions. */
  select(ifTrue: Condition | boolean, ifFalse: Condition | boolean): Condition;
  /** One of two handles. */
  select(ifTrue: Handle | Entity, ifFalse: Handle | Entity): Handle;
  /** One of two names. */
  select<A extends string, B extends string>(
    ifTrue: OneOf<A> | A,
    ifFalse: OneOf<B> | B,
  ): OneOf<A | B>;
  /** One of two vectors. */
  select(ifTrue: VecLike, ifFalse: VecLike): Vec;
}

/** An array parameter. */
export interface Lookup<T> {
  /** The item at an index, or 0 if there is none. */
  at(index: Int | number): T;
  /** The number of items. */
  readonly length: Int;
}

/** The components that a kernel works on, under the names that its function uses. */
export type KernelComponents = { readonly [name: string]: Component };

/** What a kernel's function sees of an entity: each `f32`, integer, `bool`, `entity` and `oneOf` field. */
export type KernelFields<C extends KernelComponents> = {
  readonly [N in keyof C]: {
    -readonly [
      K in keyof C[N]["schema"] as C[N]["schema"][K] extends { readonly names: unknown } ? K
        : C[N]["schema"][K] extends "f64" | "string" | object ? never
        : K
    ]: C[N]["schema"][K] extends "f32" ? F32
      : C[N]["schema"][K] extends "bool" ? Condition
      : C[N]["schema"][K] extends "entity" ? Handle
      : C[N]["schema"][K] extends OneOfType<infer Names> ? OneOf<Names>
      : Int;
  };
};

/** An entity's handle in a kernel. One that is dead, stale or made up reaches no entity. */
export interface Handle {
  /** Whether its entity is alive. */
  isAlive(): Condition;
  /** Whether its entity is alive and has a component, or a target of a relation. */
  has(term: Term): Condition;
  /** Whether the two are the same handle, alive or not. */
  eq(other: Handle | Entity): Condition;
  /** The opposite. */
  ne(other: Handle | Entity): Condition;
  /** Its entity's fields as they were before the run. Each is 0, false, `NO_ENTITY` or the first name if it has none. */
  get<C extends Component>(component: C): Readonly<KernelFields<{ c: C }>["c"]>;
  /**
   * Adds to its entity's numbers after the run's own stores, one entity after another in the run's
   * order. It skips an entity that is dead or lacks the component.
   */
  addTo<C extends Component>(
    component: C,
    amounts: {
      readonly [K in keyof C["schema"] as C["schema"][K] extends NumericType ? K : never]?:
        | (C["schema"][K] extends "f32" | "f64" ? F32 : Int)
        | number;
    },
  ): void;
  /**
   * Of all that claim one entity's field in a run, the one with the least priority is stored there, or the lesser
   * handle of two such. Claims come after the run's stores. A NaN claims nothing, nor does a claim on the dead.
   */
  claim<C extends Component>(
    component: C,
    field: {
      [K in keyof C["schema"]]: C["schema"][K] extends "entity" ? K : never;
    }[keyof C["schema"]],
    priority: F32 | number,
  ): void;
}

/** The other entities near a point, as a kernel sees them. `other` is as it was before the run. */
export interface Near<C extends KernelComponents> {
  /** How many there are. */
  count(): F32;
  // One signature, as `map` sees only the last of several. If `each` returns something with an `x`,
  // `V` is inferred from that, fails its constraint, and so becomes `Vec`. Otherwise it stays `never`.
  /** The sum of a value over them, as an `F32`, or of a vector, as a `Vec`. */
  sum<V extends Vec = never>(
    each: (
      other: KernelFields<C>,
    ) => [V] extends [never] ? F32 | number : VecLike | NoInfer<V> | VecLike & { readonly x: V },
  ): [V] extends [never] ? F32 : NoInfer<V>;
  /** The least of a value, or `Infinity` if there are none. */
  min(each: (other: KernelFields<C>) => F32 | number): F32;
  /** The greatest of a value, or `-Infinity` if there are none. */
  max(each: (other: KernelFields<C>) => F32 | number): F32;
  /** The one whose centre is nearest, the lesser handle of two that are as near, or `NO_ENTITY`. */
  nearest(): Handle;
  /** The one with the least key, the lesser handle of two such, or `NO_ENTITY`. A NaN is skipped. */
  minBy(key: (other: KernelFields<C>) => F32 | number): Handle;
  /** Inside `sum`, `where` and the rest: the way from the searching point to that neighbour's centre. */
  offsetTo(other: KernelFields<C>): Vec;
  /**
   * The same in a world that runs from 0 to `size` and repeats, where each entity counts once, by its nearest
   * image. An axis wraps only if its size is finite and above 0.
   */
  wrapped(size: VecLike): Near<C>;
  /** Those of them that pass a test. */
  where(test: (other: KernelFields<C>) => Condition | boolean): Near<C>;
}

/** The type of a parameter that takes an `EntityGrid`. Made by `gridOf`. */
export interface GridOf<C extends KernelComponents = KernelComponents> {
  /** The components that an entity must have to be found. */
  readonly components: C;
}

/** A grid parameter. */
export interface Grid<C extends KernelComponents> {
  /**
   * Its entities that have the components, and whose centres were within a distance of a point at
   * the last `update`, less the entity itself. A NaN or negative distance finds nothing.
   */
  near(point: VecLike, distance: F32 | number): Near<C>;
}

/** A `"voxels"` parameter. */
export interface Voxels {
  /** The `u32` of the voxel that holds a point, or 0 if the point has no cell. */
  at(point: VecLike): Int;
  /** How far along a ray the first voxel is that is not 0, or `Infinity` if none is within `distance`. */
  raycast(origin: VecLike, direction: VecLike, distance: F32 | number): F32;
}

/** What serves as a vector: a component's fields, parameters, or any point. A missing `z` is 0. */
export interface VecLike {
  /** The first axis. */
  readonly x: F32 | number;
  /** The second axis. */
  readonly y: F32 | number;
  /** The third axis. */
  readonly z?: F32 | number | undefined;
}

/** Two or three floats in a kernel. Made by `vec`. */
export interface Vec {
  /** The first axis. */
  readonly x: F32;
  /** The second axis. */
  readonly y: F32;
  /** The third axis, which is 0 in two dimensions. */
  readonly z: F32;
  /** The sum. */
  add(other: VecLike): Vec;
  /** The difference. */
  sub(other: VecLike): Vec;
  /** The opposite direction. */
  neg(): Vec;
  /** Wraps each axis to lie from 0 up to its size, if that is finite and above 0. */
  mod(size: VecLike): Vec;
  /** Each axis times a factor. */
  scale(factor: F32 | number): Vec;
  /** The point a share of the way to another. */
  lerp(to: VecLike, share: F32 | number): Vec;
  /** The dot product. */
  dot(other: VecLike): F32;
  /** The cross product, which has three axes. That of two flat vectors is in its `z`. */
  cross(other: VecLike): Vec;
  /** Its dot product with itself. */
  lengthSquared(): F32;
  /** The square root of its dot product with itself. */
  length(): F32;
  /** The same direction at length 1. Zero stays zero. The length must be from 1e-18 to 1e19. */
  normalize(): Vec;
  /** The same direction, shortened to `most` if it is longer. */
  limit(most: F32 | number): Vec;
  /** Assigns the axes that it has to a component's `x`, `y` and `z`. */
  storeIn(fields: { x: F32; y: F32; z?: F32 }): void;
}
