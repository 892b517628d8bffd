import { Views } from "../../memory/views.ts";
import {
  type Matches,
  RowList,
  Selection,
  type StoredTable,
  wordsFor,
} from "../../storage/columns.ts";
import { type Arena, WORKSPACE } from "../../wasm/arena.ts";
import { homeArena } from "../../wasm/arenas.ts";
import { WORK_AT } from "../../wasm/lane_table.ts";
import type { Engine } from "./engine.ts";
import type { Plan } from "./plan.ts";
import { arrayBytes } from "./run_memory.ts";

/** Where fewer than one in this many rows of a table take part, copying those is the faster way. */
const THIN = 8;
/** What a workspace has left for arrays, beside the layout of any but a huge kernel. */
const ARRAY_ROOM = 114688;

/** Takes the matches of a query through an engine, table by table, in the order of passes. */
export class TableRun {
  readonly #selection = new Selection();
  readonly #list = new RowList();
  #resident = false;
  /** The plan whose block is being filled, and the arena in which that lies. */
  #plan: Plan | undefined;
  #arena: Arena | undefined;
  /** By span of the block: the index of its table, and its first row. */
  readonly #spanTables: number[] = [];
  readonly #spanRows: number[] = [];
  #spans = 0;
  #positions = 0;
  #maskWords = 0;
  #twinViews: Views | undefined;

  constructor(private readonly engine: Engine) {}

  run(matches: Matches): void {
    const { engine } = this;
    const selection = this.#selection.select(matches);
    const { tables } = selection;
    const { columns } = engine.recording;
    this.#list.open(matches.rows);
    this.#resident = engine.parameters.arrays.length === 0;
    if (!this.#resident) {
      engine.parameters.copyAliases(tables, columns, matches.rows);
      this.#resident = engine.wantsResident(selection.size, ARRAY_ROOM);
    }
    engine.usedTwin = !engine.mayUseSimd;
    // A sparse component's fields are in a table of their own, so they have no span in any other.
    let inPlace = !engine.usedTwin;
    for (let c = 0; selection.masked && c < columns.length; c++) {
      inPlace &&= !columns[c].component.sparse;
    }
    for (let t = 0; t < tables.length; t++) {
      const count = selection.countIn(t);
      if (count === 0) continue;
      const { length, region: { arena } } = tables[t];
      const dense = inPlace && THIN * count >= length;
      if (dense && this.#openInPlace(arena)) this.#addSpans(t, tables[t]);
      else this.#addCopies(t, count);
    }
    this.#finish();
    selection.release();
    this.#list.close();
  }

  #openInPlace(arena: Arena | undefined): boolean {
    if (arena === this.#arena && this.#spans > 0) return true;
    if (arena === undefined) return false;
    return this.#open(this.engine.simdPlan(this.#selection.masked, this.#resident, 0), arena);
  }

  /** Computes what waits, so that results come in order, and moves into a workspace if SIMD can. */
  #open(plan: Plan, arena: Arena | undefined): boolean {
    this.#finish();
    const { parameters } = this.engine;
    const fits =
      WORK_AT + plan.memory.bytes + (this.#resident ? arrayBytes(parameters) : 0) <= WORKSPACE;
    if (arena === undefined || !fits || !plan.bind(arena.memory)) return false;
    plan.memory.open(arena.memory.views, WORK_AT, parameters);
    this.#plan = plan;
    this.#arena = arena;
    return true;
  }

  #openForCopies(): Plan {
    const { engine } = this;
    if (this.#list.count > 0) return this.#plan!;
    if (engine.mayUseSimd && this.#open(engine.simdPlan(false, this.#resident, 0), homeArena())) {
      return this.#plan!;
    }
    this.#finish();
    const plan = engine.twinPlan(0);
    this.#twinViews ??= new Views(new ArrayBuffer(plan.memory.bytes));
    plan.memory.open(this.#twinViews, 0, engine.parameters);
    plan.prepare(this.#selection.size);
    engine.usedTwin = true;
    this.#plan = plan;
    return plan;
  }

  #finish(): void {
    if (this.#spans > 0) this.#computeSpans();
    if (this.#list.count > 0) this.#computeCopies();
    this.#plan?.close();
    this.#plan = undefined;
    this.#arena = undefined;
  }

  #addSpans(index: number, table: StoredTable): void {
    const { memory, fields } = this.#plan!;
    const { i32 } = memory.views;
    for (let row = 0; row < table.length; row += memory.capacity) {
      const rows = Math.min(table.length - row, memory.capacity);
      const full = this.#spans === memory.mostSpans || this.#positions + rows > memory.capacity;
      if (full) this.#computeSpans();
      const span = memory.wordOf(memory.spans + this.#spans * memory.spanBytes);
      i32[span] = rows;
      if (this.#selection.masked) i32[span + 1] = this.#copyMask(index, row, rows);
      for (let n = 0; n < fields.length; n++) i32[span + 2 + n] = table.addressOf(fields[n], row);
      this.#spanTables[this.#spans] = index;
      this.#spanRows[this.#spans] = row;
      this.#spans++;
      this.#positions += (rows + 3) & ~3;
    }
  }

  /** Copies the bits of a span to the run's memory, and returns their address. */
  #copyMask(table: number, row: number, rows: number): number {
    const { memory } = this.#plan!;
    const { i32 } = memory.views;
    const { mask } = this.#selection;
    const from = this.#selection.firstWordOf(table) + (row >> 5);
    const to = memory.wordOf(memory.masks) + this.#maskWords;
    const words = wordsFor(rows);
    for (let i = 0; i < words; i++) i32[to + i] = mask[from + i];
    this.#maskWords += words;
    return to << 2;
  }

  #computeSpans(): void {
    const plan = this.#plan!;
    const { memory } = plan;
    memory.views.i32[memory.wordOf(memory.spans + this.#spans * memory.spanBytes)] = 0;
    plan.compute(this.#positions);
    if (plan.report !== undefined) this.#reportSpans(plan, memory.wordOf(plan.report));
    this.#spans = 0;
    this.#positions = 0;
    this.#maskWords = 0;
  }

  /** Turns the positions of a report into entities, less those of spare rows. */
  #reportSpans({ memory }: Plan, at: number): void {
    const { i32 } = memory.views;
    const { results } = this.engine;
    for (let span = 0, first = 0; span < this.#spans; span++) {
      const { handles } = this.#selection.tables[this.#spanTables[span]];
      const rows = i32[memory.wordOf(memory.spans + span * memory.spanBytes)];
      const shift = this.#spanRows[span] - first;
      for (; i32[at] < first + rows; at++) results.add(handles, i32[at] + shift);
      first += (rows + 3) & ~3;
      while (i32[at] < first) at++;
    }
  }

  #addCopies(table: number, count: number): void {
    const { copyCapacity } = this.#openForCopies().memory;
    const list = this.#list;
    for (let row = 0; count > 0;) {
      if (list.count === copyCapacity) this.#computeCopies();
      const taken = Math.min(count, copyCapacity - list.count);
      list.append(this.#selection, table, row, taken);
      row = list.rows[list.count - 1] + 1;
      count -= taken;
    }
  }

  #computeCopies(): void {
    const plan = this.#plan!;
    const { memory, formula: { inputs, recording } } = plan;
    const list = this.#list;
    for (let n = 0; n < inputs.length; n++) {
      const address = memory.base + memory.copyAt(n);
      list.read(recording.columns[inputs[n]], 0, list.count, memory.views, address);
      memory.views.i32[memory.wordOf(memory.spans) + 2 + n] = address;
    }
    this.engine.computeCopy(plan, list, 0, list.count);
    list.clear();
  }
}
