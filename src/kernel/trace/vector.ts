import { show } from "../../errors/refusal.ts";
import type { F32, Vec, VecLike } from "../values.ts";
import { Call } from "./call.ts";
import { Operand } from "./operand.ts";

type ToAxis = (call: Call, value: unknown) => F32;

/** The two or three axes of anything like a vector. */
export function axesOf(call: Call, value: unknown): readonly unknown[] {
  if (value instanceof Vector) return value.axes;
  const axes = (value ?? {}) as Partial<VecLike>;
  const [x, y, z] = call.within(() => [axes.x, axes.y, axes.z]);
  if (x !== undefined && y !== undefined) return z === undefined ? [x, y] : [x, y, z];
  const got = value instanceof Operand ? "a single value" : show(value);
  throw call.refusal(`expected a vector, or anything with x and y, got ${got}`);
}

/** The inside of a {@linkcode Vec}. It is written with the public methods of its axes. */
export class Vector implements Vec {
  /** `toAxis` checks a value and makes it a float. Stand-ins make vectors too, so it is handed in. */
  constructor(private readonly toAxis: ToAxis, readonly axes: readonly F32[]) {}

  get x(): F32 {
    return this.axes[0];
  }

  get y(): F32 {
    return this.axes[1];
  }

  get z(): F32 {
    return this.axes[2] ?? this.toAxis(Call.of(Vector), 0);
  }

  add(other: VecLike): Vector {
    return this.zip(Call.of(this.add), other, (a, b) => a.add(b));
  }

  sub(other: VecLike): Vector {
    return this.zip(Call.of(this.sub), other, (a, b) => a.sub(b));
  }

  scale(factor: F32 | number): Vector {
    const call = Call.of(this.scale), by = this.toAxis(call, factor);
    return this.#own(call).#map((axis) => axis.mul(by));
  }

  lerp(to: VecLike, share: F32 | number): Vector {
    const call = Call.of(this.lerp), t = this.toAxis(call, share);
    return this.zip(call, to, (a, b) => a.lerp(b, t));
  }

  dot(other: VecLike): F32 {
    return this.zip(Call.of(this.dot), other, (a, b) => a.mul(b)).axes.reduce((a, b) => a.add(b));
  }

  length(): F32 {
    return this.#own(Call.of(this.length)).dot(this).sqrt();
  }

  normalize(): Vector {
    const length = this.#own(Call.of(this.normalize)).length();
    const divisor = length.eq(0).select(1, length);
    return this.#map((axis) => axis.div(divisor));
  }

  limit(most: F32 | number): Vector {
    const call = Call.of(this.limit);
    const share = this.toAxis(call, most).max(0).div(this.#own(call).length());
    return this.scale(share.lt(1).select(share, 1));
  }

  storeIn(fields: { x: F32; y: F32; z?: F32 }): void {
    const call = Call.of(this.storeIn),
      names = (["x", "y", "z"] as const).slice(0, this.axes.length);
    const owned = typeof fields === "object" && fields !== null && !(fields instanceof Vector);
    if (!owned || !names.every((name) => name in fields)) {
      throw call.refusal(`expected a component of the kernel with the fields ${names.join(", ")}`);
    }
    call.within(() => names.forEach((name, i) => fields[name] = this.axes[i]));
  }

  /** Joins it with another, axis by axis. */
  zip(call: Call, other: unknown, join: (a: F32, b: F32) => F32): Vector {
    const theirs = axesOf(call, other), length = Math.max(this.axes.length, theirs.length);
    const axis = (axes: readonly unknown[], i: number): F32 => this.toAxis(call, axes[i] ?? 0);
    return new Vector(
      this.toAxis,
      Array.from({ length }, (_, i) => join(axis(this.axes, i), axis(theirs, i))),
    );
  }

  /** Itself, or a refusal in the name of `call` if its kernel's function has returned. */
  #own(call: Call): Vector {
    return this.#map((axis) => this.toAxis(call, axis));
  }

  #map(change: (axis: F32) => F32): Vector {
    return new Vector(this.toAxis, this.axes.map(change));
  }
}
