import { isInstance } from "../memory/is_instance.ts";
import { WORK_AT } from "../wasm/arena.ts";
import { spareArena } from "../wasm/arenas.ts";
import { Program } from "../wasm/program.ts";
import { memoryOf } from "../wasm/wasm_memory.ts";
import { type ColumnRoutines, columnRoutines } from "./column_code.ts";

// Each kernel gives the whole vectors to WebAssembly when it can, and its own loop, the scalar
// twin, does the rest. The twin rounds to float32 after every operation, as the vectors do.

/** Below this many items, finding the WebAssembly instance costs more than it saves. */
const MIN_SIMD_ITEMS = 64;
/** From this many items on, SIMD is worth copying them for. */
const MIN_COPIED_ITEMS = 512;
/** So many are copied at a time. */
const COPIED_ITEMS = 4096;

const program = /* @__PURE__ */ new Program<ColumnRoutines>(columnRoutines);

/**
 * `target[i] += source[i] * factor`, in float32. It is SIMD, at its fastest on the columns of
 * one table, and gives the same bits on any `Float32Array`.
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
  let i = trails(source, target) ? 0 : bySimd("addScaled", target, source, f, 0);
  for (; i < length; i++) target[i] += Math.fround(source[i] * f);
}

/**
 * `target[i] *= factor`, in float32.
 *
 * @example
 * ```ts
 * import { scale } from "@denizen/denizen";
 *
 * const speeds = Float32Array.of(2, 8);
 * scale(speeds, 0.5); // 1 and 4
 * ```
 */
export function scale(target: Float32Array, factor: number): void {
  checkColumn("scale", "target", target);
  const f = toFloat32("scale", "factor", factor);
  let i = bySimd("scale", target, target, f, 0);
  for (; i < target.length; i++) target[i] *= f;
}

/**
 * `target[i] += amount`, in float32.
 *
 * @example
 * ```ts
 * import { offset } from "@denizen/denizen";
 *
 * const timers = Float32Array.of(2, 8);
 * offset(timers, -0.5); // 1.5 and 7.5
 * ```
 */
export function offset(target: Float32Array, amount: number): void {
  checkColumn("offset", "target", target);
  const a = toFloat32("offset", "amount", amount);
  let i = bySimd("offset", target, target, a, 0);
  for (; i < target.length; i++) target[i] += a;
}

/**
 * Keeps every item within `min` and `max`; `NaN` stays.
 *
 * @example
 * ```ts
 * import { clamp } from "@denizen/denizen";
 *
 * const health = Float32Array.of(-3, 40, 120);
 * clamp(health, 0, 100); // 0, 40 and 100
 * ```
 */
export function clamp(target: Float32Array, min: number, max: number): void {
  checkColumn("clamp", "target", target);
  const low = toFloat32("clamp", "min", min);
  const high = toFloat32("clamp", "max", max);
  if (!(min <= max)) {
    throw new RangeError(`Cannot clamp: expected min <= max, got ${min} and ${max}`);
  }
  let i = bySimd("clamp", target, target, low, high);
  for (; i < target.length; i++) {
    if (target[i] < low) target[i] = low;
    else if (target[i] > high) target[i] = high;
  }
}

/** Does as many items as SIMD is of use for, and returns how many. */
function bySimd(
  name: keyof ColumnRoutines,
  target: Float32Array,
  source: Float32Array,
  a: number,
  b: number,
): number {
  const items = target.length & ~7;
  if (items < MIN_SIMD_ITEMS) return 0;
  const memory = source.buffer === target.buffer ? memoryOf(target.buffer) : undefined;
  if (memory === undefined) {
    return items < MIN_COPIED_ITEMS ? 0 : byCopying(name, target, source, a, b);
  }
  const routines = program.in(memory);
  routines?.[name](target.byteOffset, 4 * items, source.byteOffset, a, b);
  return routines === undefined ? 0 : items;
}

function byCopying(
  name: keyof ColumnRoutines,
  target: Float32Array,
  source: Float32Array,
  a: number,
  b: number,
): number {
  const memory = program.usable ? spareArena()?.memory : undefined;
  const routines = memory && program.in(memory);
  const items = target.length & ~7;
  if (routines === undefined) return 0;
  const { f32 } = memory!.views;
  const at = WORK_AT / 4;
  const from = source === target ? at : at + COPIED_ITEMS;
  for (let start = 0; start < items; start += COPIED_ITEMS) {
    const end = Math.min(start + COPIED_ITEMS, items);
    f32.set(target.subarray(start, end), at);
    if (from !== at) f32.set(source.subarray(start, end), from);
    routines[name](4 * at, 4 * (end - start), 4 * from, a, b);
    target.set(f32.subarray(at, at + end - start), start);
  }
  return items;
}

/** Whether `source` starts just behind `target`, so that each item feeds a later one in order. */
function trails(source: Float32Array, target: Float32Array): boolean {
  const gap = target.byteOffset - source.byteOffset;
  return gap > 0 && gap < source.byteLength && source.buffer === target.buffer;
}

function checkColumn(kernel: string, name: string, column: unknown): void {
  if (!isInstance(column, Float32Array)) throw wrongType(kernel, name, "Float32Array", column);
}

function toFloat32(kernel: string, name: string, value: unknown): number {
  if (typeof value !== "number") throw wrongType(kernel, name, "number", value);
  return Math.fround(value);
}

function wrongType(kernel: string, name: string, type: string, value: unknown): TypeError {
  const got = value?.constructor?.name ?? value;
  return new TypeError(`Cannot ${kernel}: expected ${name} to be a ${type}, got ${got}`);
}
