import { FLOAT } from "../memory/float.ts";
import { resized } from "../memory/resized.ts";

/** Priorities this close are one sum taken in two orders. */
export const ROUNDING = 1e-7;

/**
 * Nodes that wait their turn, least priority first. A node may wait more than once. Before a priority
 * below the last one taken, call `lowerTo`.
 */
export class OpenList {
  #nodes = new Int32Array(256);
  #priorities = new Float64Array(256);
  #size = 0;
  /** Nodes that tie with the last one taken skip the heap. Newest first, they run at the goal. */
  #ties = new Int32Array(256);
  #tieCount = 0;
  #least = -FLOAT;

  clear(): void {
    this.#size = 0;
    this.#tieCount = 0;
    this.#least = -FLOAT;
  }

  push(node: number, priority: number): void {
    if (priority < this.#least + ROUNDING) this.pushFirst(node);
    else this.#pushToHeap(node, priority);
  }

  /** Makes a node the next to be taken. */
  pushFirst(node: number): void {
    if (this.#tieCount === this.#ties.length) this.#grow();
    this.#ties[this.#tieCount++] = node;
  }

  /** If a priority is below that of the ties, they go to the heap, and later ties are with it. */
  lowerTo(priority: number): void {
    const tied = this.#least;
    if (priority > tied - ROUNDING) return;
    this.#least = priority;
    while (this.#tieCount > 0) this.#pushToHeap(this.#ties[--this.#tieCount], tied);
  }

  /** The next node, or -1. */
  pop(): number {
    if (this.#tieCount > 0) return this.#ties[--this.#tieCount];
    if (this.#size === 0) return -1;
    const nodes = this.#nodes;
    const priorities = this.#priorities;
    const first = nodes[1];
    const last = this.#size--;
    this.#least = priorities[1];
    // The hole sinks to the bottom by arithmetic, as a branch here would be mispredicted half the time.
    let hole = 1;
    for (let child = 2; child < last; child = hole << 1) {
      child += +(priorities[child + 1] < priorities[child]);
      nodes[hole] = nodes[child];
      priorities[hole] = priorities[child];
      hole = child;
    }
    if (hole !== last) this.#rise(hole, nodes[last], priorities[last]);
    return first;
  }

  #pushToHeap(node: number, priority: number): void {
    if (this.#size + 1 === this.#nodes.length) this.#grow();
    this.#rise(++this.#size, node, priority);
  }

  #rise(hole: number, node: number, priority: number): void {
    const nodes = this.#nodes;
    const priorities = this.#priorities;
    for (; hole > 1 && priorities[hole >> 1] > priority; hole >>= 1) {
      nodes[hole] = nodes[hole >> 1];
      priorities[hole] = priorities[hole >> 1];
    }
    nodes[hole] = node;
    priorities[hole] = priority;
  }

  #grow(): void {
    const length = 2 * this.#nodes.length;
    this.#nodes = resized(this.#nodes, length);
    this.#priorities = resized(this.#priorities, length);
    this.#ties = resized(this.#ties, length);
  }
}
