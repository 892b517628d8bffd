import { aligned } from "../../memory/views.ts";
import type { StoredTable } from "../../storage/table.ts";
import { type Arena, WORKSPACE } from "../../wasm/arena.ts";
import type { Program } from "../../wasm/program.ts";
import type { Formula } from "../formula/formula.ts";
import type { Parameters } from "../parameters.ts";
import { arrayBytes, type Engine, headBytes, writeParameters } from "./frame.ts";
import { firstRowOf, type Hits } from "./hits.ts";

/** The most rows and stretches for one call of the engine, which bound the room that it needs. */
const MAX_ROWS = 32768;
const MAX_STRETCHES = 128;

const top = 256;

/** Runs a formula on columns where they lie, with one call for many tables of an arena. */
export class InPlace {
  /** Where the list, the hits and the arrays start in a frame. */
  readonly #list: number = 0;
  readonly #hitList: number = 0;
  readonly #arrays: number = 0;
  #frameBytes = 0;
  /** By stretch of the list, if there is a result: its table's handles and its first row. */
  readonly #handles: (Float64Array | undefined)[] = [];
  readonly #starts: number[] = [];

  constructor(
    private readonly formula: Formula,
    private readonly program: Program<{ run: Engine }>,
    private readonly parameters: Parameters,
    private readonly hits: Hits,
  ) {
    this.#list = headBytes(formula);
    this.#hitList = this.#list + aligned(MAX_STRETCHES * (8 + 4 * formula.columns.length));
    this.#arrays = this.#hitList + aligned(MAX_ROWS + 4 * MAX_STRETCHES + 4);
  }

  begin(): void {
    this.#frameBytes = this.#arrays + arrayBytes(this.parameters);
  }

  /**
   * Computes the tables from `first` on for as long as they share an arena, and returns where it
   * stopped. That is `first` if its columns cannot be worked on where they are.
   */
  run(tables: readonly StoredTable[], first: number): number {
    const arena = tables[first].region.arena;
    if (arena === undefined || WORKSPACE - top < this.#frameBytes) return first;
    const { memory } = arena, engine = this.program.in(memory)?.run;
    if (engine === undefined) return first;
    writeParameters(memory.views, top, top + this.#arrays, this.parameters, this.formula);
    const { i32 } = memory.views, { columns, result } = this.formula;
    const list = (top + this.#list) >> 2, entry = 2 + columns.length;
    // Without a result there are no hits to make room for.
    const most = result === undefined ? 0x1000000 : MAX_ROWS;
    let i = first, count = 0, room = most;
    for (; i < tables.length; i++) {
      const table = tables[i], { length } = table;
      if (length !== 0 && table.region.arena !== arena) break;
      for (let start = 0; start < length; start += most) {
        const rows = Math.min(length - start, most);
        if (count === MAX_STRETCHES || rows > room) {
          this.#compute(arena, engine, count);
          count = 0;
          room = most;
        }
        const at = list + entry * count;
        i32[at] = rows << 2;
        for (let c = 0; c < columns.length; c++) {
          i32[at + 2 + c] = table.addressOf(columns[c], start);
        }
        if (result !== undefined) {
          this.#handles[count] = table.handles;
          this.#starts[count] = start;
        }
        room -= rows;
        count++;
      }
    }
    this.#compute(arena, engine, count);
    return i;
  }

  #compute({ memory }: Arena, engine: Engine, count: number): void {
    const list = top + this.#list, hits = top + this.#hitList, { columns, result } = this.formula;
    engine(top, list, list + count * (8 + 4 * columns.length), hits);
    if (result !== undefined) this.#report(memory.views.i32, list >> 2, count, hits >> 2);
  }

  #report(i32: Int32Array, list: number, count: number, at: number): void {
    for (let n = 0; n < count; n++, list += 2 + this.formula.columns.length) {
      const handles = this.#handles[n]!, start = this.#starts[n], rows = i32[list] >> 2;
      for (const end = i32[list + 1] >> 2; at < end; at++) {
        for (let hit = i32[at]; (hit & 15) !== 0; hit &= hit - 1) {
          if (firstRowOf(hit) < rows) this.hits.add(handles, start + firstRowOf(hit));
        }
      }
      this.#handles[n] = undefined;
    }
  }
}
