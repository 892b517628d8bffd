import { type SimdKernels, simdKernelsOf } from "../wasm/column_memory.ts";

// Each kernel gives the whole vectors to WebAssembly when it can, and its own loop, the scalar
// twin, does the rest. The twin rounds to float32 after every operation, as the vectors do.

/** Below this many items, finding the WebAssembly instance costs more than it saves. */
const MIN_SIMD_ITEMS = 64;

/**
 * `target[i] += source[i] * factor`, in float32. It is SIMD when both are columns of one large
 * table, and gives the same bits on any other `Float32Array`.
 *
 * @example
 * ```ts
 * import { addScaled } from "@denizen/denizen";
 *
 * const x = new Float32Array([1, 2]);
 * addScaled(x, new Float32Array([10, 20]), 0.5); // x is [6, 12]
 * ```
 */
export function addScaled(target: Float32Array, source: Float32Array, factor: number): void {
  checkColumn("addScaled", "target", target);
  checkColumn("addScaled", "source", source);
  const f = toFloat32("addScaled", "factor", factor);
  const length = target.length;
  if (source.length !== length) {
    throw new RangeError(
      `Cannot addScaled: expected equal lengths, got ${length} and ${source.length}`,
    );
  }
  let i = 0;
  const simd = simdFor(target);
  if (simd !== undefined && source.buffer === target.buffer && !trails(source, target)) {
    i = wholeVectors(target);
    simd.addScaled(target.byteOffset, i * 4, source.byteOffset, f);
  }
  for (; i < length; i++) target[i] += Math.fround(source[i] * f);
}

/** `target[i] *= factor`, in float32. It is SIMD on a column of a large table. */
export function scale(target: Float32Array, factor: number): void {
  checkColumn("scale", "target", target);
  const f = toFloat32("scale", "factor", factor);
  const simd = simdFor(target);
  let i = simd === undefined ? 0 : wholeVectors(target);
  simd?.scale(target.byteOffset, i * 4, f);
  for (; i < target.length; i++) target[i] *= f;
}

/** `target[i] += amount`, in float32. It is SIMD on a column of a large table. */
export function offset(target: Float32Array, amount: number): void {
  checkColumn("offset", "target", target);
  const a = toFloat32("offset", "amount", amount);
  const simd = simdFor(target);
  let i = simd === undefined ? 0 : wholeVectors(target);
  simd?.offset(target.byteOffset, i * 4, a);
  for (; i < target.length; i++) target[i] += a;
}

/** Keeps every item within `min` and `max`; `NaN` stays. It is SIMD on a column of a large table. */
export function clamp(target: Float32Array, min: number, max: number): void {
  checkColumn("clamp", "target", target);
  const low = toFloat32("clamp", "min", min), high = toFloat32("clamp", "max", max);
  if (!(min <= max)) {
    throw new RangeError(`Cannot clamp: expected min <= max, got ${min} and ${max}`);
  }
  const simd = simdFor(target);
  let i = simd === undefined ? 0 : wholeVectors(target);
  simd?.clamp(target.byteOffset, i * 4, low, high);
  for (; i < target.length; i++) {
    if (target[i] < low) target[i] = low;
    else if (target[i] > high) target[i] = high;
  }
}

function simdFor(target: Float32Array): SimdKernels | undefined {
  return target.length < MIN_SIMD_ITEMS ? undefined : simdKernelsOf(target.buffer);
}

function wholeVectors(target: Float32Array): number {
  return target.length & ~7;
}

/** Whether `source` starts just behind `target`, so that each item feeds a later one in order. */
function trails(source: Float32Array, target: Float32Array): boolean {
  const gap = target.byteOffset - source.byteOffset;
  return gap > 0 && gap < source.byteLength;
}

function checkColumn(kernel: string, name: string, column: unknown): void {
  if (!(column instanceof Float32Array)) throw wrongType(kernel, name, "Float32Array", column);
}

function toFloat32(kernel: string, name: string, value: unknown): number {
  if (typeof value !== "number") throw wrongType(kernel, name, "number", value);
  return Math.fround(value);
}

function wrongType(kernel: string, name: string, type: string, value: unknown): TypeError {
  const got = value?.constructor?.name ?? value;
  return new TypeError(`Cannot ${kernel}: expected ${name} to be a ${type}, got ${got}`);
}
