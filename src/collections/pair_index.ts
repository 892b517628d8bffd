import { CellIndex } from "./cell_index.ts";

/** Random, so that a sender cannot pick keys that collide. No order or result depends on it. */
let secret: Int32Array<ArrayBuffer> | undefined;

/** A hash table from two 32-bit integers, which may come from a network, to an index. */
export class PairIndex {
  readonly #cells = new CellIndex();
  readonly #secret: Int32Array = theSecret();

  get bytes(): number {
    return this.#cells.bytes;
  }

  /** The index for a pair, or -1. */
  get(a: number, b: number): number {
    return this.#cells.get(this.#hide(a, 0), this.#hide(b, 2), 0);
  }

  set(a: number, b: number, index: number): void {
    this.#cells.set(this.#hide(a, 0), this.#hide(b, 2), 0, index);
  }

  /** The index for a pair, which becomes `index` if there was none. */
  getOrInsert(a: number, b: number, index: number): number {
    return this.#cells.getOrInsert(this.#hide(a, 0), this.#hide(b, 2), 0, index);
  }

  /** Removes a pair, and returns the index that it had, or -1. */
  delete(a: number, b: number): number {
    return this.#cells.delete(this.#hide(a, 0), this.#hide(b, 2), 0);
  }

  /** Empties the table, and leaves it with room for `expected` pairs. */
  clear(expected = 0): void {
    this.#cells.clear(expected);
  }

  /** Each step can be undone, so two integers never become one. */
  #hide(integer: number, at: number): number {
    const mixed = Math.imul(integer ^ this.#secret[at], this.#secret[at + 1] | 1);
    return mixed ^ mixed >>> 16;
  }
}

/** An engine's bare shell has no `crypto`, and no network either. */
function theSecret(): Int32Array {
  if (secret === undefined) {
    secret = Int32Array.of(0, 1, 0, 1);
    if (typeof crypto !== "undefined") crypto.getRandomValues(secret);
  }
  return secret;
}
