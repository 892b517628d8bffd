import { type CellEntry, OrderedCells } from "./ordered_cells.ts";

/**
 * A first-in, first-out queue of cells, in which any cell can be found or cancelled. Fractions are
 * floored, and each call takes amortized O(1).
 *
 * @example
 * ```ts
 * import { CellQueue } from "@denizen/denizen";
 *
 * const wanted = new CellQueue<string>();
 * wanted.push(0, 0, 0, "near");
 * wanted.push(9, 0, 0, "far");
 * wanted.delete(0, 0, 0);
 * wanted.shift(); // { x: 9, y: 0, z: 0, value: "far" }
 * ```
 */
export class CellQueue<V> implements Iterable<CellEntry<V>> {
  readonly #cells = new OrderedCells<V>();

  /** The number of cells waiting. */
  get size(): number {
    return this.#cells.index.size;
  }

  /** Adds a cell at the back. One that is waiting takes the new value and keeps its place. */
  push(x: number, y: number, z: number, value: V): void {
    this.#cells.set(x, y, z, value);
  }

  /** The cell at the front, if there is one. */
  peek(): CellEntry<V> | undefined {
    return this.#cells.first();
  }

  /** Removes and returns the cell at the front, if there is one. */
  shift(): CellEntry<V> | undefined {
    const first = this.#cells.first();
    if (first !== undefined) this.#cells.delete(first.x, first.y, first.z);
    return first;
  }

  /** Whether the cell is waiting. */
  has(x: number, y: number, z: number): boolean {
    return this.#cells.find(x, y, z) !== undefined;
  }

  /** The value of a cell, if it is waiting. */
  get(x: number, y: number, z: number): V | undefined {
    return this.#cells.find(x, y, z)?.value;
  }

  /** Cancels a cell, and returns whether it was waiting. */
  delete(x: number, y: number, z: number): boolean {
    return this.#cells.delete(x, y, z);
  }

  /** Cancels every cell. */
  clear(): void {
    this.#cells.clear();
  }

  /** From the front, each cell that was waiting at the start and still is at its turn. */
  [Symbol.iterator](): IterableIterator<CellEntry<V>> {
    return this.#cells.entries();
  }
}
