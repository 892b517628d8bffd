import { hashCell } from "./cell.ts";

const MIN_SLOTS = 8;

/**
 * A hash table from three 32-bit integers to an index, with linear probing and no tombstones. It is
 * at most half full by default. Each slot is four integers: `[x, y, z, index + 1]`, and 0 if vacant.
 */
export class CellIndex {
  size = 0;
  #slots = new Int32Array(4 * MIN_SLOTS);
  #mask = 4 * MIN_SLOTS - 1;

  declare private readonly roomPerCell: number;

  /** More `slotsPerCell` mean fewer collisions, each of which is a mispredicted branch. */
  constructor(slotsPerCell = 2) {
    this.roomPerCell = 4 * slotsPerCell;
  }

  get capacity(): number {
    return this.#slots.length / 4;
  }

  get bytes(): number {
    return this.#slots.byteLength;
  }

  /** The index at a cell, or -1. */
  get(x: number, y: number, z: number): number {
    return this.#slots[this.#find(x, y, z) + 3] - 1;
  }

  set(x: number, y: number, z: number, index: number): void {
    const at = this.#find(x, y, z);
    if (this.#slots[at + 3] === 0) this.#insert(at, x, y, z, index);
    else this.#slots[at + 3] = index + 1;
  }

  /** The index at a cell, which becomes `index` if there was none. */
  getOrInsert(x: number, y: number, z: number, index: number): number {
    const at = this.#find(x, y, z);
    const found = this.#slots[at + 3];
    if (found !== 0) return found - 1;
    this.#insert(at, x, y, z, index);
    return index;
  }

  /** Removes a cell, and returns the index that it had, or -1. */
  delete(x: number, y: number, z: number): number {
    const slots = this.#slots;
    const mask = this.#mask;
    let hole = this.#find(x, y, z);
    const index = slots[hole + 3] - 1;
    if (index < 0) return -1;
    for (let at = (hole + 4) & mask; slots[at + 3] !== 0; at = (at + 4) & mask) {
      // An entry moves back into the hole unless that would put it before its own start.
      if (this.#probes(at) < ((at - hole) & mask)) continue;
      for (let i = 0; i < 4; i++) slots[hole + i] = slots[at + i];
      hole = at;
    }
    slots[hole + 3] = 0;
    this.size--;
    if (this.size * 4 * this.roomPerCell < slots.length && this.capacity > MIN_SLOTS) {
      this.#resize(slots.length / 2);
    }
    return index;
  }

  /** Empties the table, and leaves it with room for `expected` cells. */
  clear(expected = 0): void {
    let length = 4 * MIN_SLOTS;
    while (length < this.roomPerCell * expected) length *= 2;
    this.size = 0;
    this.#mask = length - 1;
    this.#slots = length === this.#slots.length ? this.#slots.fill(0) : new Int32Array(length);
  }

  /** The most slots that finding any present cell has to look at. */
  longestProbe(): number {
    let longest = 0;
    for (let at = 0; at < this.#slots.length; at += 4) {
      if (this.#slots[at + 3] !== 0) longest = Math.max(longest, this.#probes(at) / 4 + 1);
    }
    return longest;
  }

  /** Where a cell is, or else the vacant slot where it would go. */
  #find(x: number, y: number, z: number): number {
    const slots = this.#slots;
    const mask = this.#mask;
    let at = (hashCell(x, y, z) << 2) & mask;
    while (((slots[at] ^ x) | (slots[at + 1] ^ y) | (slots[at + 2] ^ z)) !== 0) {
      if (slots[at + 3] === 0) break;
      at = (at + 4) & mask;
    }
    return at;
  }

  /** How far an entry is from where its search starts. */
  #probes(at: number): number {
    const slots = this.#slots;
    return (at - (hashCell(slots[at], slots[at + 1], slots[at + 2]) << 2)) & this.#mask;
  }

  #insert(at: number, x: number, y: number, z: number, index: number): void {
    const slots = this.#slots;
    slots[at] = x;
    slots[at + 1] = y;
    slots[at + 2] = z;
    slots[at + 3] = index + 1;
    this.size++;
    if (this.size * this.roomPerCell > slots.length) this.#resize(2 * slots.length);
  }

  #resize(length: number): void {
    const old = this.#slots;
    const slots = new Int32Array(length);
    this.#slots = slots;
    this.#mask = length - 1;
    for (let from = 0; from < old.length; from += 4) {
      if (old[from + 3] === 0) continue;
      const at = this.#find(old[from], old[from + 1], old[from + 2]);
      for (let i = 0; i < 4; i++) slots[at + i] = old[from + i];
    }
  }
}
