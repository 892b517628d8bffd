// The values that a kernel's function computes with. They stand in for the numbers of every entity
// at once, so they have methods in place of operators. None of them ever changes.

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
  /** Cuts toward zero, and stops at the ends of `i32`. NaN gives 0. */
  toI32(): Int;
}

/** A 32-bit integer in a kernel, which wraps. One that comes from a `u32` is unsigned. */
export interface Int extends Numeric<Int> {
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

/** True or false for each entity. An `if` cannot test it: choose with {@linkcode Condition.select}. */
export interface Condition {
  /** Whether both hold. */
  and(other: Condition | boolean): Condition;
  /** Whether either holds. */
  or(other: Condition | boolean): Condition;
  /** The opposite. */
  not(): Condition;
  /** One of two plain numbers, which serves as a float or as an integer. */
  select(ifTrue: number | (F32 & Int), ifFalse: number | (F32 & Int)): F32 & Int;
  /** `this ? ifTrue : ifFalse`. Both sides are always computed. */
  select(ifTrue: F32 | number, ifFalse: F32 | number): F32;
  /** One of two integers. */
  select(ifTrue: Int | number, ifFalse: Int | number): Int;
  /** One of two conditions. */
  select(ifTrue: Condition | boolean, ifFalse: Condition | boolean): Condition;
  /** One of two vectors. */
  select(ifTrue: VecLike, ifFalse: VecLike): Vec;
}

/** An array parameter. */
export interface Lookup<T> {
  /** The item at an index, or 0 if there is none. */
  at(index: Int | number): T;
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
  /** Each axis times a factor. */
  scale(factor: F32 | number): Vec;
  /** The point a share of the way to another. */
  lerp(to: VecLike, share: F32 | number): Vec;
  /** The dot product. */
  dot(other: VecLike): F32;
  /** The square root of its dot product with itself. */
  length(): F32;
  /** The same direction at length 1. Zero stays zero. */
  normalize(): Vec;
  /** The same direction, shortened to `most` if it is longer. */
  limit(most: F32 | number): Vec;
  /** Assigns the axes that it has to a component's `x`, `y` and `z`. */
  storeIn(fields: { x: F32; y: F32; z?: F32 }): void;
}
