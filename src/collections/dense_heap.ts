import { resized } from "../memory/resized.ts";

/** A binary min-heap of small whole numbers, each at most once, whose priorities can change. */
export class DenseHeap {
  size = 0;
  #items = new Int32Array(16);
  #priorities = new Float64Array(16);
  /** By item: its place in the heap plus one, or 0. */
  #places = new Int32Array(16);

  get leastPriority(): number {
    return this.#priorities[0];
  }

  /** The item of least priority. The heap must not be empty. */
  peek(): number {
    return this.#items[0];
  }

  pop(): number {
    const item = this.#items[0];
    this.delete(item);
    return item;
  }

  set(item: number, priority: number): void {
    if (item >= this.#places.length) this.#places = resized(this.#places, 2 * item);
    if (this.size === this.#items.length) {
      this.#items = resized(this.#items, 2 * this.size);
      this.#priorities = resized(this.#priorities, 2 * this.size);
    }
    const isNew = this.#places[item] === 0;
    if (isNew) this.size++;
    this.#settle(isNew ? this.size - 1 : this.#places[item] - 1, item, priority);
  }

  /** Removes an item that is in the heap. */
  delete(item: number): void {
    const place = this.#places[item] - 1;
    this.size--;
    const last = this.size;
    this.#places[item] = 0;
    if (place !== last) this.#settle(place, this.#items[last], this.#priorities[last]);
  }

  /** Moves a hole up or down to where the item belongs, and puts the item in it. */
  #settle(hole: number, item: number, priority: number): void {
    const items = this.#items;
    const priorities = this.#priorities;
    const places = this.#places;
    for (;;) {
      let next = (hole - 1) >> 1;
      if (hole === 0 || priorities[next] <= priority) {
        next = 2 * hole + 1;
        if (next + 1 < this.size && priorities[next + 1] < priorities[next]) next++;
        if (next >= this.size || priorities[next] >= priority) break;
      }
      priorities[hole] = priorities[next];
      items[hole] = items[next];
      places[items[next]] = hole + 1;
      hole = next;
    }
    priorities[hole] = priority;
    items[hole] = item;
    places[item] = hole + 1;
  }
}
