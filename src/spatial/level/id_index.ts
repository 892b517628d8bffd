import { hashCell } from "../../collections/cell.ts";

const bits = /* @__PURE__ */ new Float64Array(1);
const words = /* @__PURE__ */ new Int32Array(/* @__PURE__ */ (() => bits.buffer)());

/** Finds an id in an array of them. It stores only places in that array, and never forgets one. */
export class IdIndex {
  /** A place plus one, or 0. At most two thirds are in use. */
  readonly #slots: Int32Array;

  /** It has room for `capacity` ids. */
  constructor(readonly capacity: number) {
    this.#slots = new Int32Array(1 << (32 - Math.clz32(1.5 * capacity + 1)));
  }

  /** The place of an id, or -1. */
  get(ids: Float64Array, id: number): number {
    return this.#slots[this.#find(ids, id)] - 1;
  }

  /** Notes the id in a place, and returns the place that it had, or -1. */
  put(ids: Float64Array, place: number): number {
    const at = this.#find(ids, ids[place]);
    const old = this.#slots[at] - 1;
    this.#slots[at] = place + 1;
    return old;
  }

  #find(ids: Float64Array, id: number): number {
    const slots = this.#slots;
    const mask = slots.length - 1;
    // Adding 0 turns -0 into 0.
    bits[0] = id + 0;
    let at = hashCell(words[0], words[1], 0) & mask;
    while (slots[at] !== 0 && ids[slots[at] - 1] !== id) at = (at + 1) & mask;
    return at;
  }
}
