import { resized } from "../memory/resized.ts";

/**
 * For each owner, a list of items in order of insertion, as a ring of indexes, so that any item
 * comes out in O(1). An item is in one list at most. Items count from 1, and 0 means none.
 */
export class Chains {
  #first = new Int32Array(16);
  /** By item, in pairs: the next and the previous. */
  #rings = new Int32Array(32);

  get bytes(): number {
    return this.#first.byteLength + this.#rings.byteLength;
  }

  first(owner: number): number {
    return owner < this.#first.length ? this.#first[owner] : 0;
  }

  /** Whether an item is the only one of its list. */
  isAlone(item: number): boolean {
    return this.#rings[2 * item] === item;
  }

  /** The items of an owner, in a new array. */
  list(owner: number): number[] {
    const items: number[] = [];
    for (let item = this.first(owner); item !== 0; item = this.after(owner, item)) items.push(item);
    return items;
  }

  after(owner: number, item: number): number {
    const next = this.#rings[2 * item];
    return next === this.#first[owner] ? 0 : next;
  }

  append(owner: number, item: number): void {
    if (owner >= this.#first.length) this.#first = resized(this.#first, 2 * owner);
    if (2 * item >= this.#rings.length) this.#rings = resized(this.#rings, 4 * item);
    const rings = this.#rings;
    this.#first[owner] ||= item;
    const first = this.#first[owner];
    const last = first === item ? item : rings[2 * first + 1];
    rings[2 * item] = first;
    rings[2 * item + 1] = last;
    rings[2 * last] = item;
    rings[2 * first + 1] = item;
  }

  remove(owner: number, item: number): void {
    const rings = this.#rings;
    const next = rings[2 * item];
    const previous = rings[2 * item + 1];
    rings[2 * previous] = next;
    rings[2 * next + 1] = previous;
    if (this.#first[owner] === item) this.#first[owner] = next === item ? 0 : next;
  }
}
