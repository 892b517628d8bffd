import { PairIndex } from "./pair_index.ts";

const bits = /* @__PURE__ */ new Float64Array(1);
const words = /* @__PURE__ */ new Int32Array(/* @__PURE__ */ (() => bits.buffer)());

/** A hash table from any number to an index. The two halves of its bits serve as a pair. */
export class NumberIndex {
  readonly #pairs = new PairIndex();

  /** The index for a key, or -1. */
  get(key: number): number {
    // Adding 0 turns -0 into 0.
    bits[0] = key + 0;
    return this.#pairs.get(words[0], words[1]);
  }

  set(key: number, index: number): void {
    bits[0] = key + 0;
    this.#pairs.set(words[0], words[1], index);
  }

  /** The index for a key, which becomes `index` if there was none. */
  getOrInsert(key: number, index: number): number {
    bits[0] = key + 0;
    return this.#pairs.getOrInsert(words[0], words[1], index);
  }

  /** Removes a key, and returns the index that it had, or -1. */
  delete(key: number): number {
    bits[0] = key + 0;
    return this.#pairs.delete(words[0], words[1]);
  }

  /** Empties the table, and leaves it with room for `expected` keys. */
  clear(expected = 0): void {
    this.#pairs.clear(expected);
  }
}
