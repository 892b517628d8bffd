import type { Exchange, Search } from "../../../grid/neighbours.ts";
import type { Views } from "../../../memory/views.ts";
import { END } from "../run_memory.ts";
import type { Pairs } from "./pairs.ts";

/**
 * Lists what a search of a grid parameter finds for each row, by slot. `operands` are the offsets of
 * the list of those rows, of x, y, z and the distance, and of the two words of the entity's handle.
 *
 * The nearest is mostly far closer than the distance. So when nothing else is wanted, the search
 * starts small, and widens only for the rows that have found none.
 */
export class Searches implements Exchange {
  /** The positions that are still searching. */
  readonly rows: Int32Array;
  count = 0;
  readonly reaches: Float32Array;
  x = 0;
  y = 0;
  z = 0;
  distance = 0;
  low = 0;
  high = 0;
  foundRows = 0;
  foundSlots = 0;
  foundSquares = 0;
  declare readonly capacity: number;

  constructor(private readonly pairs: Pairs, private readonly operands: readonly number[]) {
    this.capacity = pairs.memory.capacity;
    this.rows = new Int32Array(this.capacity);
    this.reaches = new Float32Array(this.capacity);
  }

  get views(): Views {
    return this.pairs.memory.views;
  }

  take(count: number): void {
    this.pairs.take(count);
  }

  list(search: Search): void {
    const { pairs } = this;
    this.#open();
    if (this.count === 0) return;
    if (!pairs.seeksNearest) {
      search.reachAll(this);
      search.find(this, false);
      return;
    }
    search.reachFew(this);
    for (let closest = !pairs.testsNeighbours; this.count > 0;) {
      // If the closest will not do, the same rows look again, at all that are within the reach.
      if (!search.find(this, closest)) {
        closest = false;
        continue;
      }
      this.#dropFinished();
      search.reachFurther(this);
    }
  }

  /** Finds the registers, and the rows whose search can find anything. */
  #open(): void {
    const { pairs: { memory }, operands, rows } = this;
    const { i32, f32 } = memory.views;
    const x = this.x = memory.wordOf(operands[1]);
    const y = this.y = memory.wordOf(operands[2]);
    const z = this.z = memory.wordOf(operands[3]);
    const distance = this.distance = memory.wordOf(operands[4]);
    this.low = memory.wordOf(operands[5]);
    this.high = memory.wordOf(operands[6]);
    this.foundRows = memory.wordOf(memory.pairRows);
    this.foundSlots = memory.wordOf(memory.pairOthers);
    this.foundSquares = memory.wordOf(memory.pairSquares);
    let count = 0;
    for (let at = memory.wordOf(operands[0]); i32[at] !== END; at++) {
      const row = i32[at];
      const size = Math.abs(f32[x + row]) + Math.abs(f32[y + row]) + Math.abs(f32[z + row]);
      if (f32[distance + row] >= 0 && size < Infinity) rows[count++] = row;
    }
    this.count = count;
  }

  #dropFinished(): void {
    const { pairs, rows, distance, reaches, views: { f32 } } = this;
    let count = 0;
    for (let i = 0; i < this.count; i++) {
      if (!pairs.hasNearest(rows[i]) && f32[distance + rows[i]] > reaches[rows[i]]) {
        rows[count++] = rows[i];
      }
    }
    this.count = count;
  }
}
