import { hashCell } from "../../collections/cell.ts";

const bits = /* @__PURE__ */ new Float64Array(1);
const words = /* @__PURE__ */ new Int32Array(/* @__PURE__ */ (() => bits.buffer)());

/** Making the table costs more than so many scans, which take a third off "search: 10,000, after one grid.set". */
const MOST_SCANS = 24;
const NO_SLOTS = /* @__PURE__ */ new Int32Array(0);

/**
 * Finds ids in an array that only grows at its end. Its hash table is made on demand, as bodies that are only
 * ever rebuilt need none. It holds places and no keys, so it takes 10 bytes a body where a
 * `NumberIndex` takes 42, and is a little faster in "1,000 moves and queries among 100,000".
 */
export class IdIndex {
  /** A place plus one, or 0. At most two thirds are in use. */
  #slots = NO_SLOTS;
  /** The length of the array that the slots were made for, and how many of its ids are in them. */
  #capacity = 0;
  #count = 0;
  #scans = 0;

  /** Forgets the array. */
  clear(): void {
    this.#slots = NO_SLOTS;
    this.#capacity = 0;
    this.#count = 0;
    this.#scans = 0;
  }

  /** The place of an id among the first `count`, or -1. */
  find(ids: Float64Array, count: number, id: number): number {
    if (count === 0) return -1;
    if (this.#count === 0 && this.#scans < MOST_SCANS) {
      this.#scans++;
      const place = ids.indexOf(id);
      return place < count ? place : -1;
    }
    if (this.#count < count) this.extend(ids, count);
    return this.#slots[this.#slotOf(ids, id)] - 1;
  }

  /** Puts the first `count` ids in the table. From then on, the later of two equal ids is found. */
  extend(ids: Float64Array, count: number): void {
    if (ids.length !== this.#capacity) {
      this.#slots = new Int32Array(1 << (32 - Math.clz32(1.5 * ids.length + 1)));
      this.#capacity = ids.length;
      this.#count = 0;
    }
    for (let place = this.#count; place < count; place++) {
      this.#slots[this.#slotOf(ids, ids[place])] = place + 1;
    }
    this.#count = count;
  }

  /** Where an id is, or else the vacant slot where it would go. */
  #slotOf(ids: Float64Array, id: number): number {
    const slots = this.#slots;
    const mask = slots.length - 1;
    // Adding 0 turns -0 into 0.
    bits[0] = id + 0;
    let at = hashCell(words[0], words[1], 0) & mask;
    while (slots[at] !== 0 && ids[slots[at] - 1] !== id) at = (at + 1) & mask;
    return at;
  }
}
