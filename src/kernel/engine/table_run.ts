import { resized } from "../../memory/resized.ts";
import { Views } from "../../memory/views.ts";
import {
  addressOf,
  type Indexes,
  type Matches,
  RowList,
  Selection,
  type StoredTable,
  wordsFor,
} from "../../storage/columns.ts";
import type { Arena } from "../../wasm/arena.ts";
import { arenaWithRoom, homeArena } from "../../wasm/arenas.ts";
import { scratchIn } from "../../wasm/scratch.ts";
import { current, MOST_PIECES } from "../../wasm/team.ts";
import { isStoredAndFetched } from "../formula/recording.ts";
import { Deferred } from "./deferred.ts";
import type { Engine } from "./engine.ts";
import { blocksFor, type Plan } from "./plan.ts";
import { copyBudgetFor, residentBytes, SPAN_COLUMNS, SPAN_MASK } from "./run_memory.ts";

/** Where fewer than one in this many rows of a table take part, copying those is the faster way. */
const THIN = 8;

/** Takes the matches of a query through an engine, table by table, in the order of passes. */
export class TableRun {
  readonly #selection = new Selection();
  /** The bytes of one copy of the arrays, and those that the run may still copy: each move needs a copy. */
  #residentBytes = 0;
  #copyBudget = 0;
  /** The plan that has moved into a memory. */
  #plan: Plan | undefined;
  /** By block: its rows. Those in place are listed only for results, or for values that are deferred. */
  readonly #lists = [new RowList()];
  /** The most rows that a block in place gets, the blocks that are full, and the positions of each. */
  #share = 0;
  #full = 0;
  readonly #positions = new Int32Array(MOST_PIECES);
  /** The words of the mask that a block in place has so far, and the rows that wait to be copied. */
  #maskWords = 0;
  #waiting = 0;
  /** By position of a copied block: its row. */
  #rows = new Int32Array(0);
  #twinViews: Views | undefined;
  readonly #deferred: Deferred | undefined;

  constructor(private readonly engine: Engine) {
    const { recording } = engine;
    const deferred = recording.columns.filter((_, n) => isStoredAndFetched(recording, n));
    this.#deferred = deferred.length > 0 ? new Deferred(deferred) : undefined;
  }

  run(matches: Matches): void {
    const { engine } = this;
    const selection = this.#selection.select(matches);
    const { tables } = selection;
    const { columns } = engine.recording;
    if (engine.parameters.searches.length > 0) engine.parameters.prepareSearches(selection.size);
    if (engine.parameters.arrays.length > 0) {
      engine.parameters.copyAliases(tables, columns, matches.rows);
      this.#residentBytes = residentBytes(engine.parameters, selection.size);
      this.#copyBudget = copyBudgetFor(selection.size);
    }
    engine.run.usedTwin = !engine.mayUseSimd;
    // A sparse component's fields are in a table of their own, so they have no span in any other.
    let inPlace = !engine.run.usedTwin;
    for (let c = 0; selection.masked && c < columns.length; c++) {
      inPlace &&= !columns[c].component.sparse;
    }
    this.#deferred?.begin(this.#mostPositions());
    for (let t = 0; t < tables.length;) {
      const count = selection.countIn(t);
      if (count === 0) t++;
      else if (
        inPlace && this.#isDense(t) && this.#openSimd(selection.masked, tables[t].region.arena)
      ) {
        t = this.#computeInPlace(t);
      } else this.#addCopies(t++, count);
    }
    this.#finish();
    this.#deferred?.write(matches.rows);
    selection.release();
  }

  /** Each table and each block of copies may end with three spare rows. */
  #mostPositions(): number {
    const selection = this.#selection;
    let positions = 0;
    for (let t = 0; t < selection.tables.length; t++) {
      positions += 3 + (this.#isDense(t) ? selection.tables[t].length : selection.countIn(t));
    }
    return positions;
  }

  #isDense(table: number): boolean {
    const selection = this.#selection;
    return !selection.masked || THIN * selection.countIn(table) >= selection.tables[table].length;
  }

  #openForCopies(): Plan {
    const { engine } = this;
    if (this.#waiting > 0) return this.#plan!;
    if (engine.mayUseSimd) {
      if (this.#openSimd(false, homeArena())) return this.#plan!;
      // Only a very large kernel has no room there.
      const { bytes } = engine.tablePlan(true, false, engine.parameters.arrays.length === 0).memory;
      if (this.#openSimd(false, arenaWithRoom(bytes, engine.parameters.firstFree))) {
        return this.#plan!;
      }
    }
    this.#finish();
    const plan = engine.tablePlan(false, false, false);
    this.#twinViews ??= new Views(new ArrayBuffer(plan.memory.bytes));
    plan.memory.open(this.#twinViews, 0, engine.parameters);
    plan.prepare(this.#selection.size);
    engine.run.usedTwin = true;
    this.#plan = plan;
    return plan;
  }

  /** Moves into an arena, if SIMD can work there. Arrays for which it has no room are fetched from. */
  #openSimd(masked: boolean, arena: Arena | undefined, mayCopy = true): boolean {
    if (arena === undefined) return false;
    const { parameters } = this.engine;
    const wanted = this.#residentBytes;
    const resident = mayCopy && wanted >= 0 && wanted <= this.#copyBudget;
    const copied = resident ? wanted : 0;
    const plan = this.engine.tablePlan(true, masked, resident);
    const { bytes, capacity } = plan.memory;
    // Counting the rows takes time, which a small run on one thread would notice.
    const rows = current.team !== undefined && arena.memory.shared ? this.#selection.size : 0;
    const share = plan.shareOf(rows);
    let blocks = blocksFor(rows, share);
    if (blocks > 1 && scratchIn(arena, blocks * bytes + copied, parameters.firstFree) < 0) {
      blocks = 1;
    }
    const base = scratchIn(arena, blocks * bytes + copied, parameters.firstFree);
    if (base < 0) return copied > 0 && this.#openSimd(masked, arena, false);
    this.#finish();
    if (!plan.bind(arena.memory)) return false;
    plan.memory.open(arena.memory.views, base, parameters, blocks);
    plan.memory.replicate();
    while (this.#lists.length < blocks) this.#lists.push(new RowList());
    this.#share = blocks > 1 ? share : capacity;
    this.#copyBudget -= copied;
    this.#plan = plan;
    return true;
  }

  /** Computes what waits, which has to come first for the results to be in order. */
  #finish(): void {
    if (this.#plan === undefined) return;
    if (this.#waiting > 0) this.#computeCopies(this.#plan);
    this.#plan.close();
    this.#plan = undefined;
  }

  /** Computes tables from `first` on for as long as that can be done where they lie, and returns the next. */
  #computeInPlace(first: number): number {
    const plan = this.#plan!;
    const { memory, report, formula: { columns } } = plan;
    const { i32 } = memory.views;
    const capacity = this.#share;
    const { tables, masked } = this.#selection;
    const { arena } = tables[first].region;
    const listed = report !== undefined || this.#deferred !== undefined;
    const spanWords = memory.spanBytes >> 2;
    const listWords = Math.imul(spanWords, memory.mostSpans);
    let span = memory.wordOf(memory.spans);
    let end = span + listWords;
    let positions = 0;
    let t = first;
    for (; t < tables.length; t++) {
      const table = tables[t];
      const { length } = table;
      if (length !== 0 && table.region.arena !== arena || masked && !this.#isDense(t)) break;
      for (let row = 0; row < length; row += capacity) {
        const rows = Math.min(length - row, capacity);
        if (span === end || positions + rows > capacity) {
          this.#endSpans(plan, span, positions, false);
          span = memory.wordOf(memory.spans);
          end = span + listWords;
          positions = 0;
        }
        i32[span] = rows;
        if (masked) i32[span + SPAN_MASK] = this.#copyMask(t, row, rows);
        for (let n = 0; n < columns.length; n++) {
          const { field, deferred } = columns[n];
          i32[span + SPAN_COLUMNS + n] = deferred
            ? memory.base + memory.copyAt(n) + positions * field.width
            : addressOf(table, field, row);
        }
        if (listed) this.#note(table, rows, positions).point(undefined, row);
        span += spanWords;
        positions += (rows + 3) & ~3;
      }
    }
    this.#endSpans(plan, span, positions, true);
    return t;
  }

  /** Ends a block at a word of its list. It is computed at once, or with threads when all are full. */
  #endSpans(plan: Plan, end: number, positions: number, last: boolean): void {
    const { memory } = plan;
    memory.views.i32[end] = 0;
    this.#maskWords = 0;
    if (memory.blocks === 1) {
      plan.compute(positions);
      return this.#endBlock(plan, this.#lists[0], positions);
    }
    this.#positions[this.#full++] = positions;
    if (last || this.#full === memory.blocks) {
      plan.computeAll(this.#positions, this.#full);
      for (let block = 0; block < this.#full; block++) {
        memory.select(block);
        this.#endBlock(plan, this.#lists[block], this.#positions[block]);
      }
      this.#full = 0;
    }
    memory.select(this.#full);
  }

  /** Copies the bits of a span to the run's memory, and returns their address. */
  #copyMask(table: number, row: number, rows: number): number {
    const { memory } = this.#plan!;
    const { i32 } = memory.views;
    const mask = this.#selection.mask.words;
    const from = this.#selection.firstWordOf(table) + (row >> 5);
    const to = memory.wordOf(memory.masks) + this.#maskWords;
    const words = wordsFor(rows);
    for (let i = 0; i < words; i++) i32[to + i] = mask[from + i];
    this.#maskWords += words;
    return to << 2;
  }

  #addCopies(index: number, count: number): void {
    const plan = this.#openForCopies();
    const { copyCapacity } = plan.memory;
    const table = this.#selection.tables[index];
    const listed = count < table.length;
    if (listed && this.#rows.length < copyCapacity) this.#rows = resized(this.#rows, copyCapacity);
    for (let row = 0; count > 0;) {
      if (this.#waiting === copyCapacity) this.#computeCopies(plan);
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

  #computeCopies(plan: Plan): void {
    const { memory, formula: { columns } } = plan;
    const { views, base } = memory;
    const list = this.#lists[0];
    const span = memory.oneSpan(this.#waiting);
    for (let n = 0; n < columns.length; n++) {
      views.i32[span + SPAN_COLUMNS + n] = base + memory.copyAt(n);
      if (columns[n].read) {
        list.read(this.engine.run.entities, columns[n], views, base + memory.copyAt(n));
      }
    }
    plan.compute(this.#waiting);
    for (let n = 0; n < columns.length; n++) {
      if (columns[n].written && !columns[n].deferred) {
        list.write(this.engine.run.entities, columns[n], views, base + memory.copyAt(n));
      }
    }
    this.#endBlock(plan, list, this.#waiting);
    this.#waiting = 0;
  }

  #endBlock(plan: Plan, list: RowList, positions: number): void {
    if (list.length === 0) return;
    if (plan.report !== undefined) this.#report(plan, list);
    this.#deferred?.keep(list, positions, plan.memory, plan.formula.columns);
    list.clear();
  }

  /** Turns the positions that a block reported into entities, less those of spare rows. */
  #report({ memory, report }: Plan, list: RowList): void {
    const { i32 } = memory.views;
    let at = memory.wordOf(report!);
    const { results } = this.engine.run;
    for (let s = 0; s < list.length; s++) {
      const { table, count, rows, positions: { start } } = list.spans[s];
      while (i32[at] < start) at++;
      for (; i32[at] < start + count; at++) results.add(table!.handles, rows.at(i32[at] - start));
    }
  }
}
