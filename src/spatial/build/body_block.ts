import { homeArena } from "../../wasm/arenas.ts";
import { allowsSimd } from "../../wasm/host.ts";
import { Program } from "../../wasm/program.ts";
import type { WasmMemory } from "../../wasm/wasm_memory.ts";
import type { Body } from "../body.ts";
import type { Layout } from "../level/layout.ts";
import { BOXED, COLUMNS, DEEP, hasColumn, RADIUS, ROUND, TO_X, X, Y, Z } from "../level/shape.ts";
import {
  BLOCK,
  type BlockRoutines,
  blockRoutines,
  columnAt,
  KEYS_AT,
  NUMBERS_AT,
} from "./block_code.ts";
import type { Source, SourcePart } from "./source.ts";
import type { Floats } from "./source_column.ts";

/** Fewer bodies than this are done sooner than WebAssembly can be called. */
const MIN_SIMD_BODIES = 64;

const narrowProgram = /* @__PURE__ */ new Program<BlockRoutines>(() => blockRoutines(4));
const wideProgram = /* @__PURE__ */ new Program<BlockRoutines>(() => blockRoutines(8));
let inArena: BodyBlock | undefined;
let plain: BodyBlock | undefined;

/** The block to read a source through: one that SIMD can work on, if the host allows. */
export function openBlock(): BodyBlock {
  const memory = allowsSimd() ? homeArena()?.memory : undefined;
  if (memory === undefined) return plain ??= new BodyBlock(new ArrayBuffer(columnAt()), undefined);
  return inArena ??= new BodyBlock(memory.views.buffer, memory);
}

/**
 * A few bodies of a source at a time. Whatever arrays they came in, here they are floats, so that
 * every loop sees one kind of array, and a build needs no copy of the whole.
 */
export class BodyBlock {
  /** The bodies that it holds, and the number of those before them. */
  count = 0;
  first = 0;
  readonly keys: Int32Array;
  /** The same bytes by column as each type. Only x, y and z are ever float32. */
  readonly float64: readonly Float64Array[];
  readonly float32: readonly Float32Array[];
  readonly #numbers: Float64Array;
  readonly #narrowNumbers: Float32Array;
  #shape = 0;
  #narrow = false;
  #firstColumn = 0;
  /** Where the next block starts: which part, and which of its bodies. */
  #part = 0;
  #body = 0;

  constructor(buffer: ArrayBufferLike, private readonly memory: WasmMemory | undefined) {
    this.float64 = COLUMNS.map((_, c) => new Float64Array(buffer, columnAt(c), BLOCK));
    this.float32 = COLUMNS.map((_, c) => new Float32Array(buffer, columnAt(c), BLOCK));
    this.keys = new Int32Array(buffer, KEYS_AT, BLOCK);
    this.#numbers = new Float64Array(buffer, NUMBERS_AT, 8);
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
  next(source: Source): boolean {
    this.first += this.count;
    this.count = 0;
    while (this.count < BLOCK && this.#part < source.length) {
      const part = source[this.#part];
      const count = Math.min(part.length - this.#body, BLOCK - this.count);
      this.#load(part, count);
      this.count += count;
      this.#body += count;
      if (this.#body < part.length) break;
      this.#part++;
      this.#body = 0;
    }
    return this.count > 0;
  }

  isNarrow(column: number): boolean {
    return this.#narrow && column >= X && column <= Z;
  }

  /** Reads a body of a pass that is not narrow. */
  read(i: number, body: Body): Body {
    const columns = this.float64;
    const deep = (this.#shape & DEEP) !== 0;
    const far = (this.#shape & BOXED) !== 0 ? TO_X : X;
    body.x = columns[X][i];
    body.y = columns[Y][i];
    body.z = deep ? columns[Z][i] : 0;
    body.toX = columns[far][i];
    body.toY = columns[far + 1][i];
    body.toZ = deep ? columns[far + 2][i] : 0;
    body.radius = (this.#shape & ROUND) !== 0 ? columns[RADIUS][i] : 0;
    return body;
  }

  /** Widens `least[c]` and `most[c]` to hold a column's values. A NaN among them stays in `least`. */
  widen(c: number, least: Float64Array, most: Float64Array): void {
    const column = this.#column(c);
    const simd = this.#routinesFor(c);
    if (simd === undefined) return widenBy(column, this.count, c, least, most);
    // The routine takes 32 bytes a turn, so the first value is repeated up to a multiple of that.
    let length = this.count;
    for (; length % 8 !== 0; length++) column[length] = column[0];
    simd.range(columnAt(c), length * column.BYTES_PER_ELEMENT);
    const numbers = this.isNarrow(c) ? this.#narrowNumbers : this.#numbers;
    const lanes = 16 / column.BYTES_PER_ELEMENT;
    widenBy(numbers, 2 * lanes, c, least, most);
    for (let i = 2 * lanes; i < 3 * lanes; i++) least[c] += numbers[i];
  }

  /** Fills `keys` with each body's bucket. */
  findKeys(layout: Layout): void {
    const simd = this.#routinesFor(X);
    const deep = (this.#shape & DEEP) !== 0;
    if (simd === undefined) {
      const { keys, count } = this;
      const x = this.#column(X);
      const y = this.#column(Y);
      const z = this.#column(Z);
      for (let i = 0; i < count; i++) {
        const layer = deep ? layout.cellOf(z[i]) : 0;
        keys[i] = layout.keyOf(layout.cellOf(x[i]), layout.cellOf(y[i]), layer);
      }
      return;
    }
    const numbers = this.#numbers;
    numbers[0] = layout.scale;
    for (let axis = 0; axis < 3; axis++) numbers[1 + axis] = layout.bounds[axis];
    numbers[4] = layout.perRow;
    numbers[5] = layout.perLayer;
    numbers[6] = layout.count;
    numbers[7] = 2 ** 52;
    const numbered = deep ? simd.deep : simd.flat;
    const hashed = deep ? simd.deepHashed : simd.flatHashed;
    (layout.hashed ? hashed : numbered)(this.count * (this.#narrow ? 4 : 8));
  }

  #column(c: number): Floats {
    return this.isNarrow(c) ? this.float32[c] : this.float64[c];
  }

  #routinesFor(c: number): BlockRoutines | undefined {
    if (this.memory === undefined || this.count < MIN_SIMD_BODIES) return undefined;
    return (this.isNarrow(c) ? narrowProgram : wideProgram).in(this.memory);
  }

  #load(part: SourcePart, count: number): void {
    const { float64, count: at } = this;
    for (let c = this.#firstColumn; c < COLUMNS.length; c++) {
      if (!hasColumn(this.#shape, c)) continue;
      part.columns[c].copy(this.#body, count, this.#column(c), at);
      if (c >= TO_X && part.centred) toCorners(float64[c - TO_X + X], float64[c], at, at + count);
    }
  }
}

function widenBy(
  values: Floats,
  count: number,
  c: number,
  least: Float64Array,
  most: Float64Array,
): void {
  let low = least[c];
  let high = most[c];
  for (let i = 0; i < count; i++) {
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
