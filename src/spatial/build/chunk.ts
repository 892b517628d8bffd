import type { NumericArray } from "../../memory/numeric_type.ts";
import { allowsSimd } from "../../wasm/host.ts";
import { Program } from "../../wasm/program.ts";
import { scratch } from "../../wasm/scratch.ts";
import type { Body } from "../body.ts";
import type { Layout } from "../level/layout.ts";
import {
  BOXED,
  COLUMNS,
  DEEP,
  hasColumn,
  IDS,
  RADIUS,
  ROUND,
  TO_X,
  X,
  Y,
  Z,
} from "../level/shape.ts";
import {
  CHUNK,
  type ChunkRoutines,
  chunkRoutines,
  COLUMN_BYTES,
  COLUMNS_AT,
  KEYS_AT,
} from "./chunk_code.ts";
import { HALVES, type Segment, type Source } from "./source.ts";

const program = /* @__PURE__ */ new Program<ChunkRoutines>(chunkRoutines);
const chunks = /* @__PURE__ */ new WeakMap<ChunkRoutines, Chunk>();
let plain: Chunk | undefined;

/** The chunk to read a source through: one that SIMD can work on, if the host allows. */
export function openChunk(): Chunk {
  const bytes = COLUMNS_AT + COLUMNS.length * COLUMN_BYTES;
  const memory = allowsSimd() ? scratch(bytes) : undefined, routines = memory && program.in(memory);
  if (routines === undefined) return plain ??= new Chunk(new ArrayBuffer(bytes), undefined);
  if (!chunks.has(routines)) chunks.set(routines, new Chunk(memory!.views.buffer, routines));
  return chunks.get(routines)!;
}

/**
 * A window on a source. Whatever arrays the bodies came in, here a few at a time are float64, so
 * that every loop sees one kind of array, and a build needs no copy of the whole.
 */
export class Chunk {
  count = 0;
  readonly columns: readonly Float64Array[];
  readonly keys: Int32Array;
  readonly #numbers: Float64Array;
  #shape = 0;

  constructor(buffer: ArrayBufferLike, private readonly simd: ChunkRoutines | undefined) {
    this.columns = COLUMNS.map((_, c) =>
      new Float64Array(buffer, COLUMNS_AT + c * COLUMN_BYTES, CHUNK)
    );
    this.keys = new Int32Array(buffer, KEYS_AT, CHUNK);
    this.#numbers = new Float64Array(buffer, 0, 8);
  }

  /** Loads each part of a source in turn. `visit` gets the number of bodies before it. */
  scan(source: Source, shape: number, withIds: boolean, visit: (first: number) => void): void {
    let first = 0;
    this.#shape = shape;
    this.count = 0;
    for (const segment of source) {
      for (let start = 0; start < segment.length;) {
        const end = Math.min(segment.length, start + CHUNK - this.count);
        this.#load(segment, start, end, withIds);
        this.count += end - start;
        start = end;
        if (this.count < CHUNK) continue;
        visit(first);
        first += CHUNK;
        this.count = 0;
      }
    }
    if (this.count > 0) visit(first);
  }

  read(i: number, body: Body): Body {
    const { columns } = this,
      deep = (this.#shape & DEEP) !== 0,
      far = (this.#shape & BOXED) !== 0 ? TO_X : X;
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
    const column = this.columns[c], { count } = this, numbers = this.#numbers;
    if (this.simd === undefined) {
      let low = column[0], high = low;
      for (let i = 1; i < count; i++) {
        if (column[i] > high) high = column[i];
        else if (!(column[i] >= low) && low === low) low = column[i];
      }
      numbers.fill(low, 0, 2).fill(high, 2, 4).fill(0, 4);
    } else this.simd.range(column.byteOffset, 8 * this.#pad(column));
    least[c] = Math.min(least[c], numbers[0], numbers[1]) + numbers[4] + numbers[5];
    most[c] = Math.max(most[c], numbers[2], numbers[3]);
  }

  /** Fills `keys` with each body's bucket. */
  findKeys(layout: Layout): void {
    const { simd, keys, count, columns } = this, deep = (this.#shape & DEEP) !== 0;
    if (simd === undefined) {
      const x = columns[X], y = columns[Y], z = columns[Z];
      for (let i = 0; i < count; i++) {
        keys[i] = layout.keyOf(
          layout.cellOf(x[i]),
          layout.cellOf(y[i]),
          deep ? layout.cellOf(z[i]) : 0,
        );
      }
      return;
    }
    const { scale, bounds, perRow, perLayer, hashed } = layout;
    this.#numbers.set([
      scale,
      bounds[0],
      bounds[1],
      bounds[2],
      perRow,
      perLayer,
      layout.count,
      2 ** 52,
    ]);
    simd[hashed ? (deep ? "deepHashed" : "flatHashed") : deep ? "deep" : "flat"](8 * count);
  }

  /** Repeats a column's first value up to a whole vector, and returns that length. */
  #pad(column: Float64Array): number {
    let length = this.count;
    for (; length % 4 !== 0; length++) column[length] = column[0];
    return length;
  }

  #load(segment: Segment, start: number, end: number, withIds: boolean): void {
    const { columns, count: at } = this, count = end - start;
    const copy = (from: NumericArray | undefined, c: number): void => {
      if (from === undefined) columns[c].fill(0, at, at + count);
      else columns[c].set(count === from.length ? from : from.subarray(start, end), at);
    };
    for (let c = withIds ? IDS : X; c < COLUMNS.length; c++) {
      if (!hasColumn(this.#shape, c)) continue;
      if (c < TO_X || segment.toX !== undefined) copy(segment[COLUMNS[c]], c);
      else {
        copy(segment[HALVES[c - TO_X]], c);
        toCorners(columns[c - TO_X + X], columns[c], at, at + count);
      }
    }
  }
}

/** Turns centres and half sides into the two corners. A negative half gives NaN, to be refused. */
function toCorners(near: Float64Array, far: Float64Array, start: number, end: number): void {
  for (let i = start; i < end; i++) {
    const half = far[i] >= 0 ? far[i] : NaN;
    far[i] = near[i] + half;
    near[i] -= half;
  }
}
