import { DESCRIPTION, show } from "../../errors/refusal.ts";
import { ifWraps, mod } from "../formula/maths.ts";
import { floatOf, type Node } from "../formula/node.ts";
import type { F32, Vec, VecLike } from "../values.ts";
import { Call } from "./call.ts";
import { composing, type Provenance } from "./kernel_scope.ts";
import { OF_A_KERNEL, Operand, operandsOf } from "./operand.ts";

type ToAxis = (call: Call, value: unknown) => F32 & Operand;

/** Whether a value can only be meant as a vector. */
export function isVectorLike(value: unknown): boolean {
  return typeof value === "object" && value !== null && !(value instanceof Operand);
}

/** The two or three axes of anything like a vector. */
export function axesOf(call: Call, value: unknown): readonly unknown[] {
  if (value instanceof Vector) return value.axes;
  const axes = (value ?? {}) as Partial<VecLike>;
  const [x, y, z] = call.within(() => [axes.x, axes.y, axes.z]);
  if (x !== undefined && y !== undefined) return z === undefined ? [x, y] : [x, y, z];
  const got = value instanceof Operand ? "a single value" : show(value);
  throw call.refusal(`expected a vector, or anything with x and y, got ${got}`);
}

/** Anything like a vector as a vector. */
export function vectorLike(call: Call, toAxis: ToAxis, value: unknown): Vector {
  return new Vector(call, toAxis, axesOf(call, value), mayBeFlat(value));
}

export function mayBeFlat(value: unknown): boolean {
  return value instanceof Vector && value.mayBeFlat;
}

/** The axes of a world's size, of which a constant one must be neither negative nor NaN. */
export function sizesOf(call: Call, size: unknown): readonly Node[] {
  const [operands] = operandsOf(call, axesOf(call, size));
  return operands.map((operand) => {
    const node = operand.as("f32", call);
    if (node.op !== "constant" || floatOf(node.value) >= 0) return node;
    throw call.refusal(`expected a size of 0 or more on each axis, got ${floatOf(node.value)}`);
  });
}

/** The inside of a {@linkcode Vec}. It is mostly written with the public methods of its axes. */
export class Vector implements Vec {
  readonly axes: readonly F32[];
  readonly #origin: Provenance | undefined;

  /**
   * `toAxis` checks a value and makes it a float. Stand-ins make vectors too, so it is handed in. It `mayBeFlat`
   * if it has a `z` only because some grid might, and then it also fits a component that has none.
   */
  constructor(
    call: Call,
    private readonly toAxis: ToAxis,
    values: readonly unknown[],
    readonly mayBeFlat = false,
  ) {
    const axes = values.map((value) => toAxis(call, value));
    // To use any axis is to use the vector.
    const origin = axes.find(({ scope }) => scope)?.scope?.watchResult(call);
    for (const axis of axes) axis.origin = origin;
    this.axes = axes;
    this.#origin = origin;
  }

  get x(): F32 {
    return this.axes[0];
  }

  get y(): F32 {
    return this.axes[1];
  }

  get z(): F32 {
    if (this.axes.length === 3) return this.axes[2];
    for (const axis of this.axes) (axis as F32 & Operand).scope?.unused.delete(this.#origin!);
    return this.toAxis(Call.of(Vector), 0);
  }

  get [DESCRIPTION](): string {
    return OF_A_KERNEL;
  }

  neg(): Vector {
    return this.#vector(Call.of(this.neg), (axes) => axes.map((axis) => axis.neg()));
  }

  mod(size: VecLike): Vector {
    const call = Call.of(this.mod);
    const given = axesOf(call, size);
    const sizes = sizesOf(call, size);
    const wrap = (axis: F32, i: number): unknown => {
      if (i >= sizes.length) return axis;
      const [[operand], scope] = operandsOf(call, [axis, given[i]]);
      const x = operand.as("f32", call);
      return new Operand("f32", [ifWraps(sizes[i], mod(x, sizes[i]), x)], scope);
    };
    return this.#vector(call, (axes) => axes.map(wrap));
  }

  add(other: VecLike): Vector {
    return this.zip(Call.of(this.add), other, (a, b) => a.add(b));
  }

  sub(other: VecLike): Vector {
    return this.zip(Call.of(this.sub), other, (a, b) => a.sub(b));
  }

  scale(factor: F32 | number): Vector {
    const call = Call.of(this.scale);
    const by = this.toAxis(call, factor);
    return this.#vector(call, (axes) => axes.map((axis) => axis.mul(by)));
  }

  lerp(to: VecLike, share: F32 | number): Vector {
    const call = Call.of(this.lerp);
    const t = this.toAxis(call, share);
    return this.zip(call, to, (a, b) => a.lerp(b, t));
  }

  dot(other: VecLike): F32 {
    const call = Call.of(this.dot);
    return this.#scalar(call, () => sumOf(this.zip(call, other, (a, b) => a.mul(b)).axes));
  }

  cross(other: VecLike): Vector {
    const call = Call.of(this.cross);
    const [u, v, w = 0] = axesOf(call, other).map((axis) => this.toAxis(call, axis));
    return this.#vector(call, ([x, y, z = this.toAxis(call, 0)]) => [
      y.mul(w).sub(z.mul(v)),
      z.mul(u).sub(x.mul(w)),
      x.mul(v).sub(y.mul(u)),
    ], false);
  }

  lengthSquared(): F32 {
    return this.#scalar(Call.of(this.lengthSquared), squareOf);
  }

  length(): F32 {
    return this.#scalar(Call.of(this.length), (axes) => squareOf(axes).sqrt());
  }

  normalize(): Vector {
    return this.#vector(Call.of(this.normalize), (axes) => {
      const length = squareOf(axes).sqrt();
      const divisor = length.eq(0).select(1, length);
      return axes.map((axis) => axis.div(divisor));
    });
  }

  limit(most: F32 | number): Vector {
    const call = Call.of(this.limit);
    const longest = this.toAxis(call, most);
    return this.#vector(call, (axes) => {
      const share = longest.max(0).div(squareOf(axes).sqrt());
      const factor = share.lt(1).select(share, 1);
      return axes.map((axis) => axis.mul(factor));
    });
  }

  storeIn(fields: { x: F32; y: F32; z?: F32 }): void {
    const call = Call.of(this.storeIn);
    const owned = typeof fields === "object" && fields !== null && !(fields instanceof Vector);
    const names = this.#namesIn(owned ? fields : {});
    if (!owned || !names.every((name) => name in fields)) {
      throw call.refusal(`expected a component of the kernel with the fields ${names.join(", ")}`);
    }
    call.within(() => names.forEach((name, i) => fields[name] = this.axes[i]));
  }

  /** Its axes by name, for a component with some fields. */
  byAxis(fields: object): Record<string, F32> {
    return Object.fromEntries(this.#namesIn(fields).map((name, i) => [name, this.axes[i]]));
  }

  /** Joins it with another, axis by axis. */
  zip(call: Call, other: unknown, join: (a: F32, b: F32) => unknown): Vector {
    const theirs = axesOf(call, other);
    const length = Math.max(this.axes.length, theirs.length);
    const axis = (axes: readonly unknown[], i: number): F32 => this.toAxis(call, axes[i] ?? 0);
    const isDeep = this.axes.length === 3 && !this.mayBeFlat ||
      theirs.length === 3 && !mayBeFlat(other);
    return this.#vector(
      call,
      (own) => Array.from({ length }, (_, i) => join(axis(own, i), axis(theirs, i))),
      length === 3 && !isDeep,
    );
  }

  #namesIn(fields: object): ("x" | "y" | "z")[] {
    const isFlat = this.axes.length === 2 || this.mayBeFlat && !("z" in fields);
    return isFlat ? ["x", "y"] : ["x", "y", "z"];
  }

  /** Works something out from its axes, which are first checked in the name of `call`. */
  #compose<T>(call: Call, work: (axes: readonly F32[]) => T): T {
    operandsOf(call, this.axes);
    return call.within(() => composing(() => work(this.axes)));
  }

  #vector(
    call: Call,
    work: (axes: readonly F32[]) => readonly unknown[],
    mayBeFlat = this.mayBeFlat,
  ): Vector {
    return new Vector(call, this.toAxis, this.#compose(call, work), mayBeFlat);
  }

  #scalar(call: Call, work: (axes: readonly F32[]) => F32): F32 {
    const value = this.toAxis(call, this.#compose(call, work));
    value.origin = value.scope?.watchResult(call);
    return value;
  }
}

function sumOf(values: readonly F32[]): F32 {
  return values.reduce((a, b) => a.add(b));
}

function squareOf(axes: readonly F32[]): F32 {
  return sumOf(axes.map((axis) => axis.mul(axis)));
}
