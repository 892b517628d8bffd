import { type CellEntry, OrderedCells } from "./ordered_cells.ts";

/** The state of the hash table under a {@linkcode CellMap}. */
export interface CellMapStats {
  /** Cells in the map. */
  readonly size: number;
  /** Slots in the table. */
  readonly capacity: number;
  /** The share of slots in use, at most a half. */
  readonly load: number;
  /** The most slots that finding a present cell looks at. */
  readonly longestProbe: number;
}

/**
 * A map keyed by three 32-bit integers, with no string keys. Fractions are floored. Each call takes
 * amortized O(1), and memory grows and shrinks with the contents.
 *
 * @example
 * ```ts
 * import { CellMap } from "@denizen/denizen";
 *
 * const signs = new CellMap<string>();
 * signs.set(4, -2, 0, "Keep out");
 * signs.get(4.5, -1.5, 0); // "Keep out"
 * ```
 */
export class CellMap<V> implements Iterable<CellEntry<V>> {
  readonly #cells = new OrderedCells<V>();

  /** The number of cells. */
  get size(): number {
    return this.#cells.index.size;
  }

  /** The value at a cell, if there is one. */
  get(x: number, y: number, z: number): V | undefined {
    return this.#cells.find(x, y, z)?.value;
  }

  /** Whether the cell has a value. */
  has(x: number, y: number, z: number): boolean {
    return this.#cells.find(x, y, z) !== undefined;
  }

  /** Stores a value at a cell. */
  set(x: number, y: number, z: number, value: V): this {
    this.#cells.set(x, y, z, value);
    return this;
  }

  /** Removes a cell, and returns whether it was there. */
  delete(x: number, y: number, z: number): boolean {
    return this.#cells.delete(x, y, z);
  }

  /** Removes every cell. */
  clear(): void {
    this.#cells.clear();
  }

  /** The state of the hash table, in O(n). */
  stats(): CellMapStats {
    const { index } = this.#cells;
    const { size, capacity } = index;
    return { size, capacity, load: size / capacity, longestProbe: index.longestProbe() };
  }

  /** In order of insertion, each cell that was there at the start and still is at its turn. */
  [Symbol.iterator](): IterableIterator<CellEntry<V>> {
    return this.#cells.entries();
  }
}
