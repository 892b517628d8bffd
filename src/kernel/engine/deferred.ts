import { aligned, Views } from "../../memory/views.ts";
import type { ComponentField } from "../../schema/component.ts";
import { type EntityRows, RowList } from "../../storage/columns.ts";
import type { Column } from "../formula/formula.ts";
import type { RunMemory } from "./run_memory.ts";

/** Keeps the new values of the columns that a run also reads through handles, until the run is over. */
export class Deferred {
  readonly #list = new RowList();
  /** A column of `#capacity` items of 8 bytes for each deferred one, and the rows that were listed. */
  #views = new Views(new ArrayBuffer(0));
  #rows = new Int32Array(0);
  #capacity = 0;
  #positions = 0;

  /** `columns` are the deferred ones, in the order that every plan has them. */
  constructor(private readonly columns: readonly ComponentField[]) {}

  /** Makes room for a run of at most so many positions. */
  begin(positions: number): void {
    this.#positions = 0;
    if (positions <= this.#capacity && this.#capacity <= 8 * positions + 4096) return;
    this.#capacity = aligned(1.25 * positions);
    this.#views = new Views(new ArrayBuffer(8 * this.#capacity * this.columns.length));
    this.#rows = new Int32Array(this.#capacity);
  }

  /** Takes over the values of a block, whose rows are those of a list. */
  keep(block: RowList, positions: number, memory: RunMemory, all: readonly Column[]): void {
    const first = this.#positions;
    const whole = (positions + 3) & ~3;
    for (let s = 0; s < block.length; s++) {
      const { table, count, rows, positions: { start } } = block.spans[s];
      const span = this.#list.add(table!, count);
      span.positions.point(undefined, first + start);
      span.rows.point(rows.list && this.#rows, rows.list ? first + start : rows.start);
      for (let i = 0; rows.list !== undefined && i < count; i++) {
        this.#rows[first + start + i] = rows.at(i);
      }
    }
    for (let n = 0, kept = 0; n < all.length; n++) {
      if (!all[n].deferred) continue;
      const { width } = all[n].field;
      const to = (this.#addressOf(kept++) + first * width) >> 2;
      copy(
        memory.views.i32,
        memory.wordOf(memory.copyAt(n)),
        this.#views.i32,
        to,
        (whole * width) >> 2,
      );
    }
    this.#positions = first + whole;
  }

  write(entities: EntityRows): void {
    for (let n = 0; n < this.columns.length; n++) {
      this.#list.write(entities, this.columns[n], this.#views, this.#addressOf(n));
    }
    this.#list.clear();
  }

  #addressOf(column: number): number {
    return 8 * this.#capacity * column;
  }
}

function copy(from: Int32Array, start: number, to: Int32Array, at: number, count: number): void {
  for (let i = 0; i < count; i++) to[(at + i) | 0] = from[(start + i) | 0];
}
