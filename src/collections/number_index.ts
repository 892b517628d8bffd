import { CellIndex } from "./cell_index.ts";

const bits = /* @__PURE__ */ new Float64Array(1);
const words = /* @__PURE__ */ new Int32Array(/* @__PURE__ */ (() => bits.buffer)());

/** A hash table from any number to an index. The two halves of its bits serve as a cell. */
export class NumberIndex {
  readonly #cells = new CellIndex();

  /** The index for a key, or -1. */
  get(key: number): number {
    // Adding 0 turns -0 into 0.
    bits[0] = key + 0;
    return this.#cells.get(words[0], words[1], 0);
  }

  set(key: number, index: number): void {
    bits[0] = key + 0;
    this.#cells.set(words[0], words[1], 0, index);
  }

  /** The index for a key, which becomes `index` if there was none. */
  getOrInsert(key: number, index: number): number {
    bits[0] = key + 0;
    return this.#cells.getOrInsert(words[0], words[1], 0, index);
  }

  /** Removes a key, and returns the index that it had, or -1. */
  delete(key: number): number {
    bits[0] = key + 0;
    return this.#cells.delete(words[0], words[1], 0);
  }

  /** Empties the table, and leaves it with room for `expected` keys. */
  clear(expected = 0): void {
    this.#cells.clear(expected);
  }
}
