import { type Cell, toCell } from "./cell.ts";
import { CellIndex } from "./cell_index.ts";

const FIND = "look up a cell";
const SET = "set a cell";

/** A cell and its value. */
export interface CellEntry<V> extends Cell {
  /** What is stored at the cell. */
  readonly value: V;
}

interface Entry<V> extends Cell {
  value: V;
  present: boolean;
}

/** Cells and values in order of insertion: the inside of both `CellMap` and `CellQueue`. */
export class OrderedCells<V> {
  readonly index: CellIndex = new CellIndex();
  /** Deleted entries stay until they are half of all, so that the others keep their indexes. */
  #entries: Entry<V>[] = [];
  /** No entry before this one is present. */
  #head = 0;

  find(x: number, y: number, z: number): Entry<V> | undefined {
    const i = this.index.get(toCell(FIND, x), toCell(FIND, y), toCell(FIND, z));
    return i < 0 ? undefined : this.#entries[i];
  }

  set(x: number, y: number, z: number, value: V): void {
    const cx = toCell(SET, x);
    const cy = toCell(SET, y);
    const cz = toCell(SET, z);
    const entries = this.#entries;
    const i = this.index.getOrInsert(cx, cy, cz, entries.length);
    if (i < entries.length) entries[i].value = value;
    else entries.push({ x: cx, y: cy, z: cz, value, present: true });
  }

  delete(x: number, y: number, z: number): boolean {
    const i = this.index.delete(toCell(FIND, x), toCell(FIND, y), toCell(FIND, z));
    if (i < 0) return false;
    this.#entries[i].present = false;
    this.#entries[i].value = undefined as V;
    if (this.#entries.length > 2 * this.index.size + 8) this.#compact();
    return true;
  }

  first(): CellEntry<V> | undefined {
    if (this.index.size === 0) return undefined;
    while (!this.#entries[this.#head].present) this.#head++;
    return copyOf(this.#entries[this.#head]);
  }

  clear(): void {
    for (const entry of this.#entries) entry.present = false;
    this.index.clear();
    this.#compact();
  }

  *entries(): Generator<CellEntry<V>> {
    // Compacting makes a new array, so this one stays as it is for the length of the loop.
    const entries = this.#entries;
    for (let i = this.#head, end = entries.length; i < end; i++) {
      if (entries[i].present) yield copyOf(entries[i]);
    }
  }

  #compact(): void {
    this.#entries = this.#entries.filter((entry) => entry.present);
    this.#entries.forEach(({ x, y, z }, i) => this.index.set(x, y, z, i));
    this.#head = 0;
  }
}

function copyOf<V>({ x, y, z, value }: Entry<V>): CellEntry<V> {
  return { x, y, z, value };
}
