// What a run keeps in memory, for SIMD and the twin alike. Offsets are in bytes from its base.
//
//   [ scalars | arrays | walk | spans | masks | registers | columns | the items of the arrays ]
//
// Rows are computed a block at a time. A block is a list of spans, each of which is some rows that
// follow each other in one table, or in `columns` if they had to be copied:
//
//   span   [ rows | address of its mask | address of each column ]
//
// A span is computed in whole vectors, so up to three rows beyond it are too. In a table those are
// spare rows, which get their defaults when they come into use. A register has one step's value for
// each row of the block, spare ones included, and a row's number there is its position.
//
// For threads, all that comes before the items of the arrays is there several times, once for each
// block that is computed at the same time.

import { aligned, Views } from "../../memory/views.ts";
import { imageBytes, writeImage } from "../../voxel/image.ts";
import type { Formula } from "../formula/formula.ts";
import type { Parameters } from "../parameters.ts";

/** Ends a list of positions or of offsets. */
export const END = 0x7fffffff;
/** The registers of a block, and likewise its copied columns, take about this many bytes at most. */
const BUDGET = 32768;
const COPY_BLOCK = 2048;
const MOST_SPANS = 128;
/** A neighbourhood has at most 75 pairs of offsets, and then {@linkcode END}. */
const NEIGHBOURHOOD_BYTES = 640;
const NOWHERE = /* @__PURE__ */ new Views(/* @__PURE__ */ new ArrayBuffer(0));

/** The words of a span, after its number of rows. */
export const SPAN_MASK = 1, SPAN_COLUMNS = 2;
/** The words that describe a walk. From `starts` on they are addresses: three for `centres`, and for `others` one for each column. */
export const WALK = {
  firstEntry: 0,
  buckets: 1,
  limit: 2,
  starts: 3,
  keys: 4,
  centres: 5,
  others: 8,
} as const;

/** The layout for one formula, and where it lies during a run. */
export class RunMemory {
  views: Views = NOWHERE;
  /** Where the current block is, where the first is, and how many there are. */
  base = 0;
  #firstBase = 0;
  blocks = 1;
  /** The most positions in a block, and the most rows that can be copied to one. Both are multiples of 32. */
  declare readonly capacity: number;
  declare readonly copyCapacity: number;
  declare readonly walks: boolean;
  declare readonly spanBytes: number;
  declare readonly mostSpans: number;
  declare readonly scalars: number;
  /** For each array, its address and its length. */
  declare readonly arrays: number;
  declare readonly walk: number;
  declare readonly neighbourhood: number;
  /** For a walk that lists its pairs: one span for them all, and the row, the neighbour and the square of the distance of each. */
  declare readonly pairSpan: number;
  declare readonly pairRows: number;
  declare readonly pairOthers: number;
  declare readonly pairSquares: number;
  /** The spans of the block, and then a 0. */
  declare readonly spans: number;
  declare readonly masks: number;
  readonly #registers: number = 0;
  readonly #copies: readonly number[];
  /** The offset of whatever comes after the layout. */
  bytes = 0;

  /** A block has at most `longest` positions, and fewer if its `registers` would leave the cache. */
  constructor(private readonly formula: Formula, registers: number, longest: number) {
    const { scalars, arrays, columns } = formula.recording;
    const copied = formula.columns.length;
    const walks = formula.steps.some(({ op }) => op === "walk");
    this.walks = walks;
    const onCrowd = formula.variant.axes > 0;
    // A handle takes two words.
    const copies = formula.columns.reduce(
      (words, { field }) => words + (field.width > 4 ? 2 : 1),
      0,
    );
    const fitting = walks || onCrowd ? Math.min(longest, COPY_BLOCK) : longest;
    // Each round of searches has a fixed cost, which a longer block spreads over more of them.
    const most = rowsFor(
      formula.steps.some(({ source }) => source?.op === "search") ? registers / 3 : registers,
      fitting,
    );
    this.copyCapacity = rowsFor(copies, Math.min(most, COPY_BLOCK));
    this.capacity = !onCrowd && formula.columns.some(({ deferred }) => deferred)
      ? this.copyCapacity
      : most;
    this.spanBytes = 4 * (SPAN_COLUMNS + copied);
    this.mostSpans = Math.min(MOST_SPANS, Math.ceil(BUDGET / 4 / this.spanBytes)) | 0;
    this.scalars = this.#take(4 * scalars);
    this.arrays = this.#take(8 * arrays.length);
    this.walk = this.#take(4 * (WALK.others + columns.length));
    this.neighbourhood = this.#take(NEIGHBOURHOOD_BYTES);
    this.pairSpan = this.#take(this.spanBytes + 4);
    const pairBytes = walks ? strideOf(this.capacity) : 0;
    this.pairRows = this.#take(pairBytes);
    this.pairOthers = this.#take(pairBytes);
    this.pairSquares = this.#take(pairBytes);
    this.spans = this.#take(this.mostSpans * this.spanBytes + 4);
    this.masks = this.#take(this.capacity / 8 + 4 * this.mostSpans + 4);
    this.#registers = this.#take(registers * strideOf(this.capacity));
    this.#copies = formula.columns.map(({ field }) =>
      this.#take(onCrowd ? 0 : strideOf(this.copyCapacity, field.width))
    );
  }

  registerAt(register: number): number {
    return this.#registers + register * strideOf(this.capacity);
  }

  /** Where the rows of a span's nth column are copied to. */
  copyAt(n: number): number {
    return this.#copies[n];
  }

  /** Where in a span the address of a column is that is read, or of one that is written. */
  inputAt(column: number): number {
    return 4 * (SPAN_COLUMNS + this.formula.columns.findIndex((c) => c.index === column && c.read));
  }

  outputAt(column: number): number {
    return 4 *
      (SPAN_COLUMNS + this.formula.columns.findIndex((c) => c.index === column && c.written));
  }

  /** Makes the block one span of so many rows, and returns its first word. */
  oneSpan(rows: number, at: number = this.spans): number {
    const span = this.wordOf(at);
    this.views.i32[span] = rows;
    this.views.i32[span + (this.spanBytes >> 2)] = 0;
    return span;
  }

  /** Where the address is of a column that has an item for each entry. */
  otherAt(column: number): number {
    return this.walk + 4 * (WALK.others + column);
  }

  /** An offset as an index into 32-bit views. */
  wordOf(offset: number): number {
    return (this.base + offset) >> 2;
  }

  /** Moves in at an address, with the parameters. Resident ones take `residentBytes` more. */
  open(views: Views, base: number, { words, arrays, maps }: Parameters, blocks = 1): void {
    const { i32 } = views;
    this.views = views;
    this.base = base;
    this.#firstBase = base;
    this.blocks = blocks;
    for (let i = 0, at = this.wordOf(this.scalars); i < words.length; i++) i32[at + i] = words[i];
    if (!this.formula.variant.resident) return;
    let address = base + blocks * this.bytes;
    for (let i = 0; i < arrays.length; i++) {
      const array = arrays[i];
      const items = views[this.formula.recording.arrays[i]];
      const first = address / items.BYTES_PER_ELEMENT;
      if (array !== undefined) items.set(array, first);
      const length = array?.length ??
        writeImage(maps[i]!.directoryFor(0)!, views.u32, first) - first;
      // An index out of range reads this.
      items[first + length] = 0;
      i32[this.wordOf(this.arrays) + 2 * i] = address;
      i32[this.wordOf(this.arrays) + 2 * i + 1] = length;
      address += aligned(length * items.BYTES_PER_ELEMENT + 4);
    }
  }

  /** Makes the nth block the current one. */
  select(block: number): void {
    this.base = (this.#firstBase + Math.imul(block, this.bytes)) | 0;
  }

  /** Gives every block the parameters and the walk of the first. */
  replicate(): void {
    const first = this.#firstBase;
    for (let block = 1; block < this.blocks; block++) {
      this.views.u8.copyWithin(first + block * this.bytes, first, first + this.pairSpan);
    }
  }

  /** Lets go of the memory, so that a kernel keeps none alive between runs. */
  close(): void {
    this.views = NOWHERE;
  }

  #take(bytes: number): number {
    const offset = this.bytes;
    this.bytes = (offset + aligned(bytes)) | 0;
    return offset;
  }
}

/** The bytes that a copy of the arrays and the maps takes, or -1 if so many rows would not repay it. */
export function residentBytes({ arrays, maps }: Parameters, rows: number): number {
  let bytes = 0;
  for (let i = 0; i < arrays.length; i++) {
    const own = arrays[i]?.byteLength ?? imageBytes(maps[i]!, rows);
    if (own < 0) return -1;
    bytes += aligned(own + 4);
  }
  return bytes <= copyBudgetFor(rows) ? bytes : -1;
}

/** The bytes of arrays that are worth copying for so many rows. Fetching an item costs as much as 32. */
export function copyBudgetFor(rows: number): number {
  return 32 * rows + 4096;
}

/** The bytes from one column to the next. The extra line keeps them out of each other's cache sets. */
export function strideOf(rows: number, width = 4): number {
  return aligned(Math.max(width, 4) * rows) + 64;
}

function rowsFor(columns: number, most: number): number {
  return Math.min(most, Math.max(Math.floor(BUDGET / 4 / columns / 32), 8) * 32) | 0;
}
