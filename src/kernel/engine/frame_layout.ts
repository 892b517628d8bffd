// What a run keeps in memory, for SIMD and the twin alike:
//
//   [ frame | piece | piece | … | copies | the log of additions | what `Supplies` copies | a grid kernel's new values ]
//
//   frame   [ scalars | arrays | handles | searches | spares ]     what all threads read
//   piece   [ state | hatch | boxes | spans | masks | report | logs ]      one call of the routine, which any thread may make
//   span    [ rows | address of its mask | address of each column ]
//
// A span is some rows that follow each other in one table, or in `copies` if they could not be computed where
// they lie. It is computed in whole vectors, so up to three rows beyond it are too. In a table those are spare
// rows, which get their defaults when they come into use. A row's position is its number within its piece,
// with the spare rows counted. Spans let one call of the routine take many small tables where they lie.

import { aligned } from "../../memory/views.ts";
import { IMAGE } from "../../voxel/image.ts";
import type { Formula, UsedColumn } from "../formula/formula.ts";
import type { Node } from "../formula/node.ts";
import { isOnGrid } from "../formula/recording.ts";
import { SEARCH } from "../near/search_words.ts";

/** The words of the frame for an array. A voxel map has those of its image instead. */
export const ARRAY = { address: 0, length: 1 } as const;
/** Those for following handles: three addresses, and the greatest slot that has room. */
export const HANDLE = { live: 0, places: 1, book: 2, lastSlot: 3, words: 4 } as const;
/**
 * The state of a piece. A routine starts from `span`, `row` and `position`, and adds to the report and to each
 * log at its end. If it has to stop, it leaves them for the next call, and says what it `lacks`.
 */
// deno-fmt-ignore
export const PIECE = {
  span: 0, row: 1, position: 2, lacks: 3, firstEntry: 4, reportEnd: 5, logEnds: 6,
} as const;
export const SPAN = { rows: 0, mask: 1, columns: 2 } as const;

/** The most vectors that a routine takes through its nodes together. */
export const MOST_VECTORS = 8;
/** The hatch has this many bytes for the answer to a question, and then for each of its operands, of which a ray has seven. */
export const HATCH_BYTES: number = 16 * MOST_VECTORS;
/** The bytes of the spares for one addition, which take it in the lanes that have no target. */
export const SPARE_BYTES = 32;
/** The twin's registers stay in the cache at this length. */
export const TWIN_ROWS = 256;
const SIMD_ROWS = 32768;
const COPIED_ROWS = 2048;
/** A piece's report and logs, and likewise the copies, take about this many bytes at most. */
const BUDGET = 32768;
const MOST_SPANS = 128;

/** Hands out aligned offsets, one after another. */
class Offsets {
  end = 0;

  take(bytes: number): number {
    const start = this.end;
    this.end = (start + aligned(bytes)) | 0;
    return start;
  }
}

/** The offsets for one formula. Those of the frame are in words, and the others in bytes. */
export class FrameLayout {
  declare readonly handles: number;
  declare readonly spares: number;
  declare readonly frameBytes: number;
  /** The most positions in a piece, and the most rows that can be copied at once. Both are multiples of 32. */
  declare readonly capacity: number;
  declare readonly copyCapacity: number;
  declare readonly hatch: number;
  /** For four rows that search: the first bucket of each, and how many cells it spans on each axis. */
  declare readonly boxes: number;
  /** The spans, and then a 0. */
  declare readonly spans: number;
  declare readonly spanWords: number;
  declare readonly mostSpans: number;
  declare readonly masks: number;
  /** The positions whose result is true, or -1 without a result. */
  declare readonly report: number;
  /** By log. That of the additions by address is not in the piece, as it lasts for the whole run. */
  declare readonly logs: readonly number[];
  /** The twin's, one for each node. */
  declare readonly registers: number;
  declare readonly pieceBytes: number;
  /** By column of a span, from the start of the copies. */
  declare readonly copies: readonly number[];
  declare readonly copyBytes: number;
  readonly #arrays: number;
  readonly #searches: number;
  readonly #searchWords: number;

  constructor(private readonly formula: Formula, simd: boolean) {
    const { columns, logs, recording } = formula;
    const frame = new Offsets();
    frame.take(4 * recording.scalars);
    this.#arrays = frame.take(4 * IMAGE.words * recording.arrays.length) >> 2;
    this.handles = frame.take(4 * HANDLE.words) >> 2;
    this.#searchWords = aligned(4 * (SEARCH.columns + recording.columns.length)) >> 2;
    this.#searches = frame.take(4 * this.#searchWords * recording.sites.length) >> 2;
    this.spares = frame.take(SPARE_BYTES * recording.additions.length) >> 2;
    this.frameBytes = frame.end;

    const reports = recording.result !== undefined;
    const logBytes = logs.map(({ kind, bytes }) => kind === "byAddress" ? 0 : bytes / 4);
    let rowBytes = reports ? 4 : 0;
    for (const bytes of logBytes) rowBytes += bytes;
    this.capacity = rowsFor(rowBytes, simd ? SIMD_ROWS : TWIN_ROWS);
    this.spanWords = SPAN.columns + columns.length;
    this.mostSpans = Math.min(MOST_SPANS, Math.ceil(BUDGET / 16 / this.spanWords)) | 0;
    const piece = new Offsets();
    piece.take(4 * (PIECE.logEnds + logs.length));
    this.hatch = piece.take(8 * HATCH_BYTES);
    this.boxes = piece.take(64);
    this.spans = piece.take(4 * (this.mostSpans * this.spanWords + 1));
    this.masks = piece.take(this.capacity / 8 + 4 * this.mostSpans + 4);
    this.report = reports ? piece.take(4 * this.capacity + 16) : -1;
    this.logs = logBytes.map((bytes) => piece.take(bytes * this.capacity));
    this.registers = piece.take(simd ? 0 : formula.all.length * strideOf(TWIN_ROWS));
    this.pieceBytes = piece.end;

    let copiedBytes = 0;
    for (const { field } of columns) copiedBytes += Math.max(field.width, 4);
    this.copyCapacity = rowsFor(copiedBytes, Math.min(this.capacity, COPIED_ROWS));
    const copies = new Offsets();
    this.copies = columns.map(({ field }) =>
      copies.take(isOnGrid(recording) ? 0 : strideOf(this.copyCapacity, field.width))
    );
    this.copyBytes = copies.end;
  }

  arrayAt(array: number): number {
    return this.#arrays + IMAGE.words * array;
  }

  searchAt(site: number): number {
    return this.#searches + this.#searchWords * site;
  }

  /** The word of a span that has the address of the column which a node loads or stores. */
  columnOf({ op, value }: Node): number {
    const isIt = ({ index, read, written }: UsedColumn): boolean =>
      index === value && (op === "store" ? written : read);
    return SPAN.columns + this.formula.columns.findIndex(isIt);
  }
}

/** The bytes from one column to the next. The extra line keeps them out of each other's cache sets. */
export function strideOf(rows: number, width = 4): number {
  return aligned(Math.max(width, 4) * rows) + 64;
}

function rowsFor(rowBytes: number, most: number): number {
  return Math.min(most, 32 * Math.max(Math.floor(BUDGET / rowBytes / 32), 8)) | 0;
}
