import type { Arena } from "../../wasm/arena.ts";
import { spareArena } from "../../wasm/arenas.ts";
import { allowsSimd } from "../../wasm/host.ts";
import { addressOf, LEAST_PIECE } from "../../wasm/moves.ts";
import { Program } from "../../wasm/program.ts";
import { teamFor } from "../../wasm/team.ts";
import type { WasmMemory } from "../../wasm/wasm_memory.ts";
import type { Body } from "../body.ts";
import type { BucketLayout } from "../level/bucket_layout.ts";
import { BOXED, COLUMNS, DEEP, hasColumn, RADIUS, ROUND, TO_X, X, Y, Z } from "../level/shape.ts";
import {
  columnAt,
  MOST_COPIED,
  NUMBERS_AT,
  type ReaderRoutines,
  readerRoutines,
} from "./reader_code.ts";
import type { BodySource, SourcePart } from "./body_source.ts";
import { type Floats, MIN_SET_ITEMS } from "./source_column.ts";

/** Fewer bodies than this are done sooner than WebAssembly can be called. */
const MIN_SIMD_BODIES = 64;

const narrowProgram = /* @__PURE__ */ new Program<ReaderRoutines>(() => readerRoutines(4));
const wideProgram = /* @__PURE__ */ new Program<ReaderRoutines>(() => readerRoutines(8));
const readers = /* @__PURE__ */ new WeakMap<WasmMemory, BodyReader>();
let plain: BodyReader | undefined;

/** The reader of a source: one that SIMD can work on, if the host allows, and best in `arena`. */
export function openReader(arena: Arena | undefined): BodyReader {
  const memory = allowsSimd() ? (arena ?? spareArena())?.memory : undefined;
  if (memory === undefined) {
    plain ??= new BodyReader(new ArrayBuffer(columnAt()), undefined);
    return plain;
  }
  if (!readers.has(memory)) readers.set(memory, new BodyReader(memory.views.buffer, memory));
  return readers.get(memory)!;
}

/**
 * Some bodies of a source at a time, as floats. A long part that lies in the reader's memory, and is
 * of the right types, is read where it is, which takes a fifth off "a horde of 20,000". Any other is
 * copied to the workspace, a few at a time.
 */
export class BodyReader {
  /** The bodies that it holds, and the number of those before them. */
  count = 0;
  first = 0;
  /** By column: the array that has their values, and the index of the first. */
  readonly arrays: Floats[];
  readonly starts: Int32Array = new Int32Array(COLUMNS.length);
  /** The workspace by column, as each type. Only x, y and z are ever float32. */
  readonly #float64: readonly Float64Array[];
  readonly #float32: readonly Float32Array[];
  readonly #numbers: Float64Array;
  readonly #narrowNumbers: Float32Array;
  #widths = new Float64Array(0);
  #shape = 0;
  #narrow = false;
  #firstColumn = 0;
  /** Where the next bodies start: which part, and which of its bodies. */
  #part = 0;
  #body = 0;

  constructor(buffer: ArrayBufferLike, private readonly memory: WasmMemory | undefined) {
    this.#float64 = COLUMNS.map((_, c) => new Float64Array(buffer, columnAt(c), MOST_COPIED));
    this.#float32 = COLUMNS.map((_, c) => new Float32Array(buffer, columnAt(c), MOST_COPIED));
    this.arrays = [...this.#float64];
    this.#numbers = new Float64Array(buffer, NUMBERS_AT, 16);
    this.#narrowNumbers = new Float32Array(buffer, NUMBERS_AT, 16);
  }

  /** Starts a pass over the columns of a shape from `firstColumn` on. `narrow` keeps float32 as it is. */
  rewind(shape: number, narrow: boolean, firstColumn: number): void {
    this.#shape = shape;
    this.#narrow = narrow;
    this.#firstColumn = firstColumn;
    this.count = 0;
    this.first = 0;
    this.#part = 0;
    this.#body = 0;
  }

  /** Loads the next bodies of a source, or returns `false` at its end. */
  next(source: BodySource): boolean {
    this.first += this.count;
    this.count = 0;
    while (this.count < MOST_COPIED && this.#part < source.length) {
      const part = source[this.#part];
      const inPlace = this.#canPointAt(part);
      if (inPlace && this.count > 0) break;
      const count = inPlace
        ? part.length
        : Math.min(part.length - this.#body, MOST_COPIED - this.count);
      this.#load(part, count, inPlace);
      this.count += count;
      this.#body += count;
      if (this.#body < part.length) break;
      this.#part++;
      this.#body = 0;
      if (inPlace) break;
    }
    return this.count > 0;
  }

  /** Lets go of the source's arrays. */
  close(): void {
    for (let c = 0; c < COLUMNS.length; c++) this.arrays[c] = this.#float64[c];
  }

  value(column: number, i: number): number {
    return this.arrays[column][this.starts[column] + i];
  }

  read(i: number, body: Body): Body {
    const deep = (this.#shape & DEEP) !== 0;
    const far = (this.#shape & BOXED) !== 0 ? TO_X : X;
    body.x = this.value(X, i);
    body.y = this.value(Y, i);
    body.z = deep ? this.value(Z, i) : 0;
    body.toX = this.value(far, i);
    body.toY = this.value(far + 1, i);
    body.toZ = deep ? this.value(far + 2, i) : 0;
    body.radius = (this.#shape & ROUND) !== 0 ? this.value(RADIUS, i) : 0;
    return body;
  }

  /** By body: how wide it is on its longest axis, radius included. The array is good until the next call. */
  widths(): Float64Array {
    const { arrays, starts, count } = this;
    if (count > this.#widths.length) this.#widths = new Float64Array(count);
    const widths = this.#widths.fill(0, 0, count);
    for (let c = TO_X; c < COLUMNS.length; c++) {
      if (!hasColumn(this.#shape, c)) continue;
      // Boxes are always copied to the workspace, where each column starts at 0.
      const near = arrays[c - TO_X + X];
      const far = arrays[c];
      for (let i = 0; i < count; i++) {
        if (far[i] - near[i] > widths[i]) widths[i] = far[i] - near[i];
      }
    }
    if (!hasColumn(this.#shape, RADIUS)) return widths;
    const radii = arrays[RADIUS];
    const first = starts[RADIUS];
    for (let i = 0; i < count; i++) widths[i] += 2 * radii[first + i];
    return widths;
  }

  /** Widens `least[c]` and `most[c]` to hold a column's values. A NaN among them stays in `least`. */
  widen(c: number, least: Float64Array, most: Float64Array): void {
    const array = this.arrays[c];
    const start = this.starts[c];
    const width = array.BYTES_PER_ELEMENT;
    const simd = this.#routinesFor(c);
    // The routine takes up to eight values a turn.
    const done = simd === undefined ? 0 : this.count & ~7;
    widenBy(array, start + done, start + this.count, c, least, most);
    if (simd === undefined) return;
    simd.range(addressOf(array, start), done * width);
    const numbers = width === 4 ? this.#narrowNumbers : this.#numbers;
    const lanes = 16 / width;
    widenBy(numbers, 0, 2 * lanes, c, least, most);
    for (let i = 2 * lanes; i < 3 * lanes; i++) least[c] += numbers[i];
  }

  /**
   * Writes each body's bucket to `keys`, from `first` on. Up to three more may be overwritten. A body
   * that another thread has moved out of the layout meanwhile gets the last bucket.
   */
  findKeys(layout: BucketLayout, keys: Int32Array): void {
    const { arrays, starts, count, first } = this;
    const simd = this.#routinesFor(X);
    const deep = (this.#shape & DEEP) !== 0;
    if (simd === undefined || keys.buffer !== this.#numbers.buffer) {
      const { [X]: x, [Y]: y, [Z]: z } = arrays;
      for (let i = 0; i < count; i++) {
        const layer = deep ? layout.cellOf(2, z[starts[Z] + i]) : 0;
        const key = layout.keyOf(
          layout.cellOf(0, x[starts[X] + i]),
          layout.cellOf(1, y[starts[Y] + i]),
          layer,
        );
        keys[first + i] = Math.min(key >>> 0, layout.count - 1);
      }
      return;
    }
    const numbers = this.#numbers;
    for (let axis = 0; axis < 3; axis++) {
      numbers[axis] = layout.scales[axis];
      numbers[3 + axis] = layout.bounds[axis];
    }
    numbers[6] = layout.perRow;
    numbers[7] = layout.perLayer;
    numbers[8] = layout.count;
    numbers[9] = 2 ** 52;
    const numbered = deep ? simd.deep : simd.flat;
    const hashed = deep ? simd.deepHashed : simd.flatHashed;
    const routine = layout.hashed ? hashed : numbered;
    const team = teamFor(routine, count >= 2 * LEAST_PIECE);
    const share = team?.shareOf(count, LEAST_PIECE) ?? count;
    for (let i = 0; i < count; i += share) {
      const x = addressOf(arrays[X], starts[X] + i);
      const y = addressOf(arrays[Y], starts[Y] + i);
      const z = addressOf(arrays[Z], starts[Z] + i);
      if (team === undefined) routine(x, y, z, count, addressOf(keys, first));
      else team.add(x, y, z, Math.min(share, count - i), addressOf(keys, first + i));
    }
    team?.run(routine);
  }

  /** The bytes of each of a column's floats. */
  #widthOf(c: number): number {
    return this.#narrow && c >= X && c <= Z ? 4 : 8;
  }

  #routinesFor(c: number): ReaderRoutines | undefined {
    if (this.memory === undefined || this.count < MIN_SIMD_BODIES) return undefined;
    return (this.arrays[c].BYTES_PER_ELEMENT === 4 ? narrowProgram : wideProgram).in(this.memory);
  }

  #canPointAt({ length, columns, arena }: SourcePart): boolean {
    const isInReach = arena !== undefined && arena.memory === this.memory;
    if (!isInReach || length < MIN_SET_ITEMS || (this.#shape & BOXED) !== 0) return false;
    for (let c = this.#firstColumn; c < COLUMNS.length; c++) {
      if (!hasColumn(this.#shape, c)) continue;
      const { array, rows, float32 } = columns[c];
      if (array === undefined || rows !== undefined) return false;
      // A radius may be of either width, since no routine reads it beside another column.
      const takesFloat32 = c === RADIUS || this.#widthOf(c) === 4;
      if (float32 ? !takesFloat32 : array.BYTES_PER_ELEMENT !== 8) return false;
    }
    return true;
  }

  #load(part: SourcePart, count: number, inPlace: boolean): void {
    const at = this.count;
    const float64 = this.#float64;
    for (let c = this.#firstColumn; c < COLUMNS.length; c++) {
      if (!hasColumn(this.#shape, c)) continue;
      const column = part.columns[c];
      const copy = this.#widthOf(c) === 4 ? this.#float32[c] : float64[c];
      this.arrays[c] = inPlace ? column.array as Floats : copy;
      this.starts[c] = inPlace ? column.start : 0;
      if (inPlace) continue;
      column.copy(this.#body, count, copy, at);
      if (c >= TO_X && part.centred) toCorners(float64[c - TO_X + X], float64[c], at, at + count);
    }
  }
}

function widenBy(
  values: Floats,
  start: number,
  end: number,
  c: number,
  least: Float64Array,
  most: Float64Array,
): void {
  let low = least[c];
  let high = most[c];
  for (let i = start; i < end; i++) {
    const value = values[i];
    if (value > high) high = value;
    if (value < low || value !== value) low = value;
  }
  least[c] = low;
  most[c] = high;
}

/** Turns centres and half sides into the two corners. A negative half gives NaN, to be refused. */
function toCorners(near: Float64Array, far: Float64Array, start: number, end: number): void {
  for (let i = start; i < end; i++) {
    const half = far[i] >= 0 ? far[i] : NaN;
    far[i] = near[i] + half;
    near[i] -= half;
  }
}
