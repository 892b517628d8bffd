import type { Views } from "../../memory/views.ts";
import type { Field } from "../../schema/field.ts";
import type { PackedColumns } from "../../storage/packed_columns.ts";
import type { Formula } from "../formula/formula.ts";
import { firstRowOf, type Hits } from "./hits.ts";

/** A place that rows are copied to, to be computed there. Addresses are in bytes. */
export interface Stage {
  readonly views: Views;
  /** The rows that it has room for. */
  readonly capacity: number;
  /** By column: where its rows go, and where their new values are afterwards. */
  readonly inputs: readonly number[];
  readonly outputs: readonly number[];
  readonly hits: number;
  /** Computes the first `rows`, and returns where the hits end. */
  compute(rows: number): number;
}

/** Some rows that follow each other in a table. */
class Piece {
  table: PackedColumns | undefined = undefined;
  start = 0;
  count = 0;
}

/** Copies rows of any tables to a stage until it is full, computes them, and copies them back. */
export class Staging {
  stage: Stage | undefined = undefined;
  readonly #pieces: Piece[] = [];
  #count = 0;
  #rows = 0;

  constructor(private readonly formula: Formula, private readonly hits: Hits) {}

  add(table: PackedColumns, start: number, end: number): void {
    const { views, capacity, inputs } = this.stage!, { columns, reads } = this.formula;
    while (start < end) {
      const piece = this.#pieces[this.#count++] ??= new Piece();
      piece.table = table;
      piece.start = start;
      start += piece.count = Math.min(end - start, capacity - this.#rows);
      for (let c = 0; c < columns.length; c++) {
        if (reads[c]) transfer(piece, columns[c], views, inputs[c], this.#rows, false);
      }
      if ((this.#rows += piece.count) === capacity) this.flush();
    }
  }

  flush(): void {
    if (this.#rows === 0) return;
    const stage = this.stage!, { views, outputs } = stage, { columns, stores } = this.formula;
    this.#report(views.i32, stage.hits >> 2, stage.compute(this.#rows) >> 2);
    for (let n = 0, row = 0; n < this.#count; n++) {
      const piece = this.#pieces[n];
      for (let c = 0; c < columns.length; c++) {
        if (stores[c] !== undefined) transfer(piece, columns[c], views, outputs[c], row, true);
      }
      row += piece.count;
      piece.table = undefined;
    }
    this.#count = this.#rows = 0;
  }

  #report(i32: Int32Array, at: number, end: number): void {
    const pieces = this.#pieces;
    for (let n = 0, first = 0; at < end; at++) {
      for (let hit = i32[at]; (hit & 15) !== 0; hit &= hit - 1) {
        const row = firstRowOf(hit);
        if (row >= this.#rows) return;
        while (row >= first + pieces[n].count) first += pieces[n++].count;
        this.hits.add(pieces[n].table!.handles, pieces[n].start + row - first);
      }
    }
  }
}

/** Copies one field of a piece to row `row` of a staged column, or else back. */
function transfer(
  { table, start, count }: Piece,
  { id, width }: Field,
  views: Views,
  column: number,
  row: number,
  back: boolean,
): void {
  const lane = width === 4 ? table!.i32 : width === 2 ? table!.u16 : table!.u8;
  const staged = width === 4 ? views.i32 : width === 2 ? views.u16 : views.u8;
  const there = table!.ordinals[id] * table!.stride + start, here = (column >> (width >> 1)) + row;
  if (back) copy(staged, here, lane, there, count);
  else copy(lane, there, staged, here, count);
}

type Lane = Int32Array | Uint16Array | Uint8Array;

function copy(source: Lane, from: number, target: Lane, to: number, count: number): void {
  // `set` is several times as fast, but needs a view, which only a long copy is worth.
  if (count > 256) target.set(source.subarray(from, from + count), to);
  else for (let i = 0; i < count; i++) target[to + i] = source[from + i];
}
