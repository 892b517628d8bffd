import { resized } from "../../memory/resized.ts";
import {
  addressOfRow,
  type Indexes,
  type Matches,
  RowList,
  Selection,
  type StoredTable,
  wordsFor,
} from "../../storage/columns.ts";
import type { Arena } from "../../wasm/arena.ts";
import { current } from "../../wasm/team.ts";
import type { Engine } from "./engine.ts";
import { PIECE, SPAN } from "./frame_layout.ts";

/** Where fewer than one in this many rows of a table take part, copying those is the faster way. */
const THIN = 8;

/** Stands for rows that were not counted, where only a piece of the twin depends on their number. */
const MANY = 1024;

/** Takes the matches of a query through an engine, table by table, in the order of passes. */
export class TableRun {
  readonly #selection = new Selection();
  /** By piece: its rows. Those in place are listed only for results. */
  readonly #lists = [new RowList()];
  /** The pieces that are full. */
  #full = 0;
  /** The words of the mask that a piece has so far, and the rows that wait to be copied. */
  #maskWords = 0;
  #waiting = 0;
  /** By position of the copies: its row. */
  #rows = new Int32Array(0);
  /** A sparse component's fields are in a table of their own, so they have no span in any other. */
  readonly #hasSparse: boolean;
  declare readonly engine: Engine;

  constructor(engine: Engine) {
    this.engine = engine;
    this.#hasSparse = engine.formula.columns.some(({ component }) => component.sparse);
  }

  run(matches: Matches): void {
    const { engine } = this;
    const { parameters } = engine;
    const selection = this.#selection.select(matches);
    const { tables, masked } = selection;
    const inPlace = !engine.usedTwin && !(masked && this.#hasSparse);
    if (parameters.arrays.length > 0) {
      parameters.copyAliases(tables, engine.recording.columns, matches.rows);
    }
    // Counting the rows takes time, which a small plain run on one thread would notice.
    const counts = engine.reaches || engine.usedTwin || parameters.arrays.length > 0 ||
      current.team !== undefined;
    engine.prepare(counts ? this.#mostPositions(inPlace) : MANY, masked && inPlace, 0);
    for (let t = 0; t < tables.length;) {
      const count = selection.countIn(t);
      if (count === 0) t++;
      else if (inPlace && this.#isDense(t) && this.#enter(tables[t].region.arena)) {
        t = this.#computeInPlace(t);
      } else this.#addCopies(t++, count);
    }
    this.#computeCopies();
    selection.release();
  }

  /** Each table may end with three spare rows. */
  #mostPositions(inPlace: boolean): number {
    const selection = this.#selection;
    let positions = 0;
    for (let t = 0; t < selection.tables.length; t++) {
      const count = selection.countIn(t);
      if (count > 0) {
        positions += 3 + (inPlace && this.#isDense(t) ? selection.tables[t].length : count);
      }
    }
    return positions;
  }

  #isDense(table: number): boolean {
    const selection = this.#selection;
    return !selection.masked || THIN * selection.countIn(table) >= selection.tables[table].length;
  }

  /** Whether the frame is in an arena, or can move there. What waits is computed first, to keep the order. */
  #enter(arena: Arena | undefined): boolean {
    const { engine } = this;
    const isThere = arena === engine.frame.arena;
    if (arena === undefined || !isThere && engine.reaches) return false;
    this.#computeCopies();
    return isThere || engine.openIn(arena);
  }

  /** Computes tables from `first` on for as long as that can be done where they lie, and returns the next. */
  #computeInPlace(first: number): number {
    const { frame } = this.engine;
    const { views: { i32 }, share, arena } = frame;
    const { layout, formula: { columns } } = frame.compiled!;
    const { spanWords } = layout;
    const { tables, masked } = this.#selection;
    const listWords = Math.imul(spanWords, layout.mostSpans);
    while (this.#lists.length < frame.pieces) this.#lists.push(new RowList());
    let span = this.#firstSpan();
    let end = span + listWords;
    let positions = 0;
    let t = first;
    for (; t < tables.length; t++) {
      const table = tables[t];
      const { length } = table;
      if (length !== 0 && table.region.arena !== arena || masked && !this.#isDense(t)) break;
      for (let row = 0; row < length; row += share) {
        const rows = Math.min(length - row, share);
        if (span === end || positions + rows > share) {
          this.#endPiece(span, positions, false);
          span = this.#firstSpan();
          end = span + listWords;
          positions = 0;
        }
        i32[span + SPAN.rows] = rows;
        if (masked) i32[span + SPAN.mask] = this.#copyMask(t, row, rows);
        for (let n = 0; n < columns.length; n++) {
          i32[span + SPAN.columns + n] = addressOfRow(table, columns[n].field, row);
        }
        if (layout.report >= 0) this.#note(table, rows, positions).point(undefined, row);
        span += spanWords;
        positions += (rows + 3) & ~3;
      }
    }
    this.#endPiece(span, positions, true);
    return t;
  }

  /** The first word of the spans of the piece that is being filled. */
  #firstSpan(): number {
    const { frame } = this.engine;
    return (frame.pieceAt(this.#full) + frame.compiled!.layout.spans) >> 2;
  }

  /** Ends a piece at a word of its spans. The pieces are computed once all are full. */
  #endPiece(end: number, positions: number, last: boolean): void {
    const { frame } = this.engine;
    frame.views.i32[end] = 0;
    frame.seal(this.#full++, positions);
    this.#maskWords = 0;
    if (!last && this.#full < frame.pieces) return;
    frame.compute(this.#full);
    for (let piece = 0; frame.compiled!.layout.report >= 0 && piece < this.#full; piece++) {
      this.#report(piece);
      this.#lists[piece].clear();
    }
    this.#full = 0;
  }

  /** Copies the bits of a span to its piece, and returns their address. */
  #copyMask(table: number, row: number, rows: number): number {
    const { frame } = this.engine;
    const { i32 } = frame.views;
    const mask = this.#selection.mask.words;
    const from = this.#selection.firstWordOf(table) + (row >> 5);
    const to = ((frame.pieceAt(this.#full) + frame.compiled!.layout.masks) >> 2) + this.#maskWords;
    const words = wordsFor(rows);
    for (let i = 0; i < words; i++) i32[to + i] = mask[from + i];
    this.#maskWords += words;
    return to << 2;
  }

  #addCopies(index: number, count: number): void {
    const { engine } = this;
    if (!engine.reaches && this.#waiting === 0) engine.openAnywhere();
    const { copyCapacity } = engine.frame.compiled!.layout;
    const table = this.#selection.tables[index];
    const listed = count < table.length;
    if (listed && this.#rows.length < copyCapacity) this.#rows = resized(this.#rows, copyCapacity);
    for (let row = 0; count > 0;) {
      if (this.#waiting === copyCapacity) this.#computeCopies();
      const first = this.#waiting;
      const taken = Math.min(count, copyCapacity - first);
      if (listed) this.#selection.listRows(index, row, taken, this.#rows, first);
      this.#note(table, taken, first).point(listed ? this.#rows : undefined, listed ? first : row);
      row = listed ? this.#rows[first + taken - 1] + 1 : row + taken;
      this.#waiting += taken;
      count -= taken;
    }
  }

  /** Adds a span to the list, and returns its rows for the caller to point. */
  #note(table: StoredTable, count: number, position: number): Indexes {
    const span = this.#lists[this.#full].add(table, count);
    span.positions.point(undefined, position);
    return span.rows;
  }

  /** Copies the rows that wait, computes them as one span, and copies them back. */
  #computeCopies(): void {
    const rows = this.#waiting;
    if (rows === 0) return;
    const { frame, entities } = this.engine;
    const { views, copies } = frame;
    const { layout, variant, formula: { columns } } = frame.compiled!;
    const list = this.#lists[0];
    const span = this.#firstSpan();
    views.i32[span + SPAN.rows] = rows;
    views.i32[span + layout.spanWords] = 0;
    if (variant.masked) views.i32[span + SPAN.mask] = this.#fullMask(rows);
    for (let n = 0; n < columns.length; n++) {
      views.i32[span + SPAN.columns + n] = copies + layout.copies[n];
      if (columns[n].read) list.read(entities, columns[n], views, copies + layout.copies[n]);
    }
    frame.seal(0, rows);
    frame.compute(1);
    for (let n = 0; n < columns.length; n++) {
      if (columns[n].written) list.write(entities, columns[n], views, copies + layout.copies[n]);
    }
    if (layout.report >= 0) this.#report(0);
    list.clear();
    this.#waiting = 0;
  }

  /** The address of a mask that has the first so many rows. */
  #fullMask(rows: number): number {
    const { frame } = this.engine;
    const { i32 } = frame.views;
    const first = (frame.pieceAt(0) + frame.compiled!.layout.masks) >> 2;
    for (let i = 0; i < rows >> 5; i++) i32[first + i] = -1;
    i32[first + (rows >> 5)] = ~(-1 << rows);
    return first << 2;
  }

  /** Turns the positions that a piece reported into entities, less those of spare rows. */
  #report(piece: number): void {
    const { frame, results } = this.engine;
    const { i32 } = frame.views;
    const list = this.#lists[piece];
    const address = frame.pieceAt(piece);
    const end = i32[(address >> 2) + PIECE.reportEnd] >> 2;
    let at = (address + frame.compiled!.layout.report) >> 2;
    for (let s = 0; s < list.length; s++) {
      const { table, count, rows, positions: { start } } = list.spans[s];
      while (at < end && i32[at] < start) at++;
      for (; at < end && i32[at] < start + count; at++) {
        results.add(table!.handles, rows.at(i32[at] - start));
      }
    }
  }
}
