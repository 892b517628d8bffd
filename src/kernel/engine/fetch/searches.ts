import type { Search } from "../../../grid/neighbours.ts";
import { END } from "../run_memory.ts";
import { slotOfWords } from "./handles.ts";
import type { Pairs } from "./pairs.ts";

/**
 * Lists what a search of a grid parameter finds for each row, by slot. `operands` are the offsets of
 * the list of those rows, of x, y, z and the distance, and of the two words of the entity's handle.
 *
 * The nearest is mostly far closer than the distance. So when nothing else is wanted, the search
 * starts small, and widens only for the rows that have found none.
 */
export class Searches {
  /** The positions that are still searching. */
  readonly #rows: Int32Array;
  readonly #widens: boolean;

  constructor(private readonly pairs: Pairs, private readonly operands: readonly number[]) {
    this.#rows = new Int32Array(pairs.memory.capacity);
    this.#widens = pairs.seeksNearest;
  }

  list(search: Search): void {
    const { pairs } = this;
    const { memory } = pairs;
    const { i32, f32 } = memory.views;
    const rows = this.#rows;
    const distances = memory.wordOf(this.operands[4]);
    let count = 0;
    for (let at = memory.wordOf(this.operands[0]); i32[at] !== END; at++) rows[count++] = i32[at];
    search.begin(this.#widens);
    while (count > 0) {
      this.#listOnce(search, count);
      const searched = count;
      count = 0;
      for (let i = 0; i < searched; i++) {
        if (f32[distances + rows[i]] > search.reach && !pairs.hasNearest(rows[i])) {
          rows[count++] = rows[i];
        }
      }
      search.widen();
    }
  }

  #listOnce(search: Search, rows: number): void {
    const { pairs, operands } = this;
    const { memory } = pairs;
    const { views: { i32, f32 }, capacity } = memory;
    const pairRows = memory.wordOf(memory.pairRows);
    const pairOthers = memory.wordOf(memory.pairOthers);
    const pairSquares = memory.wordOf(memory.pairSquares);
    const lows = memory.wordOf(operands[5]);
    const highs = memory.wordOf(operands[6]);
    let count = 0;
    for (let i = 0; i < rows; i++) {
      const row = this.#rows[i];
      for (let n = 0; n < 4; n++) search.place[n] = f32[memory.wordOf(operands[1 + n]) + row];
      const found = search.find(slotOfWords(i32[lows + row], i32[highs + row]));
      const { slots, squares } = search;
      for (let n = 0; n < found; n++) {
        i32[pairRows + count] = row;
        i32[pairOthers + count] = slots[n];
        f32[pairSquares + count] = squares[n];
        if (++count < capacity) continue;
        pairs.take(count);
        count = 0;
      }
    }
    pairs.take(count);
  }
}
