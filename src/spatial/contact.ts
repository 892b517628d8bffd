import type { Body } from "./body.ts";

/** How two bodies touch. Moving the second by `normal` times `depth` leaves them just touching. */
export interface Contact {
  /** A direction of length 1, from the first body toward the second. */
  readonly normal: { readonly x: number; readonly y: number; readonly z: number };
  /** How far they overlap, which is 0 if they only touch. */
  readonly depth: number;
}

/** The shortest way to part two bodies, or `undefined` if they are apart. */
export function contactOf(a: Body, b: Body): Contact | undefined {
  const reach = a.radius + b.radius;
  const x = lead(a.x, a.toX, b.x, b.toX);
  const y = lead(a.y, a.toY, b.y, b.toY);
  const z = lead(a.z, a.toZ, b.z, b.toZ);
  const squared = x * x + y * y + z * z;
  if (squared > reach * reach) return undefined;
  if (squared > 0) {
    const length = lengthOf(x, y, z);
    const normal = { x: x / length, y: y / length, z: z / length };
    return { normal, depth: Math.max(reach - length, 0) };
  }
  // Their boxes meet, so the way out is through a face. Flat bodies are 2D, and stay in their plane.
  const ways = [a.toX - b.x, b.toX - a.x, a.toY - b.y, b.toY - a.y];
  if (a.z !== a.toZ || b.z !== b.toZ) ways.push(a.toZ - b.z, b.toZ - a.z);
  const depth = Math.min(...ways);
  const way = ways.indexOf(depth);
  const sign = way % 2 === 0 ? 1 : -1;
  const along = (axis: number): number => axis === way >> 1 ? sign : 0;
  return { normal: { x: along(0), y: along(1), z: along(2) }, depth: depth + reach };
}

/** How far the second interval is beyond the first, or before it if negative. */
export function lead(low: number, high: number, otherLow: number, otherHigh: number): number {
  if (otherLow > high) return otherLow - high;
  return otherHigh < low ? otherHigh - low : 0;
}

/** As `Math.hypot`, whose last bit differs between engines. Scaling by a power of two is exact. */
export function lengthOf(x: number, y: number, z: number): number {
  const squared = x * x + y * y + z * z;
  const scale = squared < 1e-200 ? 2 ** 600 : squared > 1e200 ? 2 ** -600 : 1;
  const a = x * scale;
  const b = y * scale;
  const c = z * scale;
  return Math.sqrt(a * a + b * b + c * c) / scale;
}
