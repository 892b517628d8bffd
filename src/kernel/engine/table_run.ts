import { resized } from "../../memory/resized.ts";
import { Views } from "../../memory/views.ts";
import {
  type EntityRows,
  type Matches,
  RowList,
  Selection,
  type StoredTable,
  wordsFor,
} from "../../storage/columns.ts";
import type { Arena } from "../../wasm/arena.ts";
import { homeArena } from "../../wasm/arenas.ts";
import type { Engine } from "./engine.ts";
import type { Plan } from "./plan.ts";
import { arrayBytes, SPAN_COLUMNS, SPAN_MASK } from "./run_memory.ts";

/** Where fewer than one in this many rows of a table take part, copying those is the faster way. */
const THIN = 8;

/** Takes the matches of a query through an engine, table by table, in the order of passes. */
export class TableRun {
  readonly #selection = new Selection();
  #entities: EntityRows | undefined;
  #resident = false;
  /** The plan whose block is being filled, and the arena whose tables it computes in place, if it does. */
  #plan: Plan | undefined;
  #arena: Arena | undefined;
  /** The block so far. Spans in place are in the list only if there are results to find. */
  readonly #list = new RowList();
  #spans = 0;
  #positions = 0;
  #maskWords = 0;
  /** By position of a copied block: its row. */
  #rows = new Int32Array(0);
  #twinViews: Views | undefined;

  constructor(private readonly engine: Engine) {}

  run(matches: Matches): void {
    const { engine } = this;
    const selection = this.#selection.select(matches);
    const { tables } = selection;
    const { columns } = engine.recording;
    this.#entities = matches.rows;
    this.#resident = engine.parameters.arrays.length === 0;
    if (!this.#resident) {
      engine.parameters.copyAliases(tables, columns, matches.rows);
      this.#resident = engine.wantsResident(selection.size);
    }
    engine.usedTwin = !engine.mayUseSimd;
    // A sparse component's fields are in a table of their own, so they have no span in any other.
    let inPlace = !engine.usedTwin;
    for (let c = 0; selection.masked && c < columns.length; c++) {
      inPlace &&= !columns[c].component.sparse;
    }
    for (let t = 0; t < tables.length;) {
      const count = selection.countIn(t);
      if (count === 0) t++;
      else if (inPlace && this.#isDense(t) && this.#openInPlace(tables[t].region.arena)) {
        t = this.#addSpans(t);
      } else this.#addCopies(t++, count);
    }
    this.#finish();
    selection.release();
    this.#entities = undefined;
  }

  #isDense(table: number): boolean {
    const selection = this.#selection;
    return !selection.masked || THIN * selection.countIn(table) >= selection.tables[table].length;
  }

  #openInPlace(arena: Arena | undefined): boolean {
    if (arena === undefined) return false;
    if (arena === this.#arena) return true;
    if (!this.#openSimd(this.#selection.masked, arena)) return false;
    this.#arena = arena;
    return true;
  }

  #openForCopies(): Plan {
    const { engine } = this;
    if (this.#plan !== undefined && this.#arena === undefined) return this.#plan;
    if (engine.mayUseSimd && this.#openSimd(false, homeArena())) return this.#plan!;
    this.#finish();
    const plan = engine.tablePlan(false, false, false);
    this.#twinViews ??= new Views(new ArrayBuffer(plan.memory.bytes));
    plan.memory.open(this.#twinViews, 0, engine.parameters);
    plan.prepare(this.#selection.size);
    engine.usedTwin = true;
    this.#plan = plan;
    return plan;
  }

  /** Moves into an arena, if SIMD can work there. Arrays for which it has no room are fetched from. */
  #openSimd(masked: boolean, arena: Arena | undefined, resident = this.#resident): boolean {
    if (arena === undefined) return false;
    const { parameters } = this.engine;
    const plan = this.engine.tablePlan(true, masked, resident);
    const base = arena.scratch(plan.memory.bytes + (resident ? arrayBytes(parameters) : 0));
    if (base < 0) return resident && this.#openSimd(masked, arena, false);
    this.#finish();
    if (!plan.bind(arena.memory)) return false;
    plan.memory.open(arena.memory.views, base, parameters);
    this.#plan = plan;
    return true;
  }

  /** Computes what waits, which has to come first for the results to be in order. */
  #finish(): void {
    if (this.#plan === undefined) return;
    if (this.#positions > 0) this.#compute(this.#plan);
    this.#plan.close();
    this.#plan = undefined;
    this.#arena = undefined;
  }

  /** Lists tables from `first` on for as long as they can be computed where they are, and returns the next. */
  #addSpans(first: number): number {
    const plan = this.#plan!;
    const { memory, report, formula: { columns } } = plan;
    const { views: { i32 }, capacity, mostSpans } = memory;
    const { tables, masked } = this.#selection;
    const arena = this.#arena;
    let t = first;
    for (; t < tables.length; t++) {
      const table = tables[t];
      const { length } = table;
      if (length !== 0 && table.region.arena !== arena || masked && !this.#isDense(t)) break;
      for (let row = 0; row < length; row += capacity) {
        const rows = Math.min(length - row, capacity);
        if (this.#spans === mostSpans || this.#positions + rows > capacity) this.#compute(plan);
        const span = memory.listSpan(this.#spans++, rows);
        if (masked) i32[span + SPAN_MASK] = this.#copyMask(t, row, rows);
        for (let n = 0; n < columns.length; n++) {
          i32[span + SPAN_COLUMNS + n] = table.addressOf(columns[n].field, row);
        }
        if (report !== undefined) this.#note(table, rows, undefined, row);
        this.#positions += (rows + 3) & ~3;
      }
    }
    return t;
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
      if (this.#positions === copyCapacity) this.#compute(plan);
      const first = this.#positions;
      const taken = Math.min(count, copyCapacity - first);
      if (listed) this.#selection.listRows(index, row, taken, this.#rows, first);
      this.#note(table, taken, listed ? this.#rows : undefined, listed ? first : row);
      row = listed ? this.#rows[first + taken - 1] + 1 : row + taken;
      this.#positions += taken;
      count -= taken;
    }
  }

  #note(table: StoredTable, count: number, rows: Int32Array | undefined, start: number): void {
    const span = this.#list.add(table, count);
    span.rows.point(rows, start);
    span.positions.point(undefined, this.#positions);
  }

  #compute(plan: Plan): void {
    if (this.#arena === undefined) this.#computeCopies(plan);
    else plan.compute(this.#positions);
    if (plan.report !== undefined) {
      this.#report(plan.memory.views.i32, plan.memory.wordOf(plan.report));
    }
    this.#list.clear();
    this.#spans = 0;
    this.#positions = 0;
    this.#maskWords = 0;
  }

  #computeCopies(plan: Plan): void {
    const { memory, formula: { columns } } = plan;
    const { views, base } = memory;
    const span = memory.listSpan(0, this.#positions);
    for (let n = 0; n < columns.length; n++) {
      views.i32[span + SPAN_COLUMNS + n] = base + memory.copyAt(n);
      if (columns[n].read) {
        this.#list.read(this.#entities!, columns[n], views, base + memory.copyAt(n));
      }
    }
    plan.compute(this.#positions);
    for (let n = 0; n < columns.length; n++) {
      if (columns[n].written) {
        this.#list.write(this.#entities!, columns[n], views, base + memory.copyAt(n));
      }
    }
  }

  /** Turns the positions that are listed from a word on into entities, less those of spare rows. */
  #report(i32: Int32Array, at: number): void {
    const { results } = this.engine;
    for (let s = 0; s < this.#list.length; s++) {
      const { table, count, rows, positions: { start } } = this.#list.spans[s];
      while (i32[at] < start) at++;
      for (; i32[at] < start + count; at++) results.add(table!.handles, rows.at(i32[at] - start));
    }
  }
}
