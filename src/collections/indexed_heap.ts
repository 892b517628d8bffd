import { checkId, wrongNumber } from "../errors/refusal.ts";
import { DenseHeap } from "./dense_heap.ts";
import { NumberIndex } from "./number_index.ts";

/**
 * A priority queue of numeric ids, such as entities, with the least priority first. An id's priority
 * can change while it waits. Changes take O(log n) and reads O(1). Ties come in no set order.
 *
 * @example
 * ```ts
 * import { IndexedHeap } from "@denizen/denizen";
 *
 * const turns = new IndexedHeap();
 * turns.set(1, 30);
 * turns.set(2, 20);
 * turns.set(1, 10); // 1 now goes first
 * turns.pop(); // 1
 * ```
 */
export class IndexedHeap<Id extends number = number> {
  /** The heap holds seats, which are small however large the ids are. */
  #heap = new DenseHeap();
  readonly #seats = new NumberIndex();
  readonly #ids: Id[] = [];
  readonly #vacant: number[] = [];

  /** The number of ids waiting. */
  get size(): number {
    return this.#heap.size;
  }

  /** Adds an id, or changes its priority. */
  set(id: Id, priority: number): void {
    checkId("set a priority", id);
    if (typeof priority !== "number" || Number.isNaN(priority)) {
      throw wrongNumber("set a priority", "a number", priority);
    }
    let seat = this.#seats.get(id);
    if (seat < 0) {
      seat = this.#vacant.pop() ?? this.#ids.length;
      this.#seats.set(id, seat);
    }
    this.#ids[seat] = id;
    this.#heap.set(seat, priority);
  }

  /** The id of least priority, if there is one. */
  peek(): Id | undefined {
    return this.size === 0 ? undefined : this.#ids[this.#heap.peek()];
  }

  /** Removes and returns the id of least priority, if there is one. */
  pop(): Id | undefined {
    const id = this.peek();
    if (id !== undefined) this.delete(id);
    return id;
  }

  /** Whether the id is waiting. */
  has(id: Id): boolean {
    return typeof id === "number" && this.#seats.get(id) >= 0;
  }

  /** Removes an id, and returns whether it was waiting. */
  delete(id: Id): boolean {
    if (!this.has(id)) return false;
    const seat = this.#seats.delete(id);
    this.#heap.delete(seat);
    this.#vacant.push(seat);
    return true;
  }

  /** Removes every id. */
  clear(): void {
    this.#heap = new DenseHeap();
    this.#seats.clear();
    this.#ids.length = 0;
    this.#vacant.length = 0;
  }
}
