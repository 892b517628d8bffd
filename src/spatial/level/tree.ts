import { resized } from "../../memory/resized.ts";
import type { Entries } from "./entries.ts";
import type { BucketLayout } from "./bucket_layout.ts";
import { DEEP, X } from "./shape.ts";

const LEAF = 24;

/** A search that can tell which parts of space to skip. */
export interface Seeker {
  /** Nothing that scores above this is wanted. It may fall as entries are offered. */
  readonly limit: number;
  /** No body filed within a box scores below this. The box is six numbers from `at` on. */
  bound(boxes: Float64Array, at: number): number;
  offer(entry: number): void;
}

/**
 * Nested boxes around the first `count` entries of a level, for the searches that would cross many empty cells.
 * Each node is halved across its longest side, so one cut parts a far body from all the rest. It makes the
 * grid's nearest in "search: 6,000 over a square 1,000,000 wide" some seventy times as fast.
 */
export class Tree {
  /** The entries, with those of each node side by side. */
  readonly #order: Int32Array;
  /** By node: the least x, y and z, then the greatest. */
  #boxes = new Float64Array(0);
  /** By node: its start and end in `order`, and the first of its two children, or 0. */
  #links = new Int32Array(0);
  #nodes = 0;
  #loose = false;

  /** A node that is smaller than a cell is not cut, which bounds the depth. */
  constructor(entries: Entries, readonly count: number, cellSize: number) {
    const order = new Int32Array(count);
    this.#order = order;
    let live = 0;
    for (let entry = 0; entry < count; entry++) if (entries.isLive(entry)) order[live++] = entry;
    const axes = entries.columns.slice(X, X + ((entries.shape & DEEP) !== 0 ? 3 : 2));
    this.#add(0, live);
    for (let node = 0; node < this.#nodes; node++) {
      const start = this.#links[3 * node];
      const end = this.#links[3 * node + 1];
      const boxes = this.#boxes;
      const at = 6 * node;
      const sideOf = (axis: number): number => boxes[at + axis + 3] - boxes[at + axis];
      let longest = 0;
      for (let axis = 0; axis < axes.length; axis++) {
        enclose(axes[axis], order, start, end, boxes, at + axis);
        if (sideOf(axis) > sideOf(longest)) longest = axis;
      }
      if (end - start <= LEAF || sideOf(longest) < cellSize) continue;
      const cut = boxes[at + longest] + sideOf(longest) / 2;
      const middle = halve(axes[longest], order, start, end, cut);
      this.#links[3 * node + 2] = this.#nodes;
      this.#add(start, middle);
      this.#add(middle, end);
    }
    this.#resize(this.#nodes);
  }

  /** Widens each box to whole cells, and a little more against rounding, so that an entry may move within its cell. */
  loosen({ scales }: BucketLayout): void {
    if (this.#loose) return;
    this.#loose = true;
    this.#boxes = this.#boxes.map((edge, i) => {
      const scale = scales[i % 3];
      const isLeast = i % 6 < 3;
      return (Math.floor(edge * scale) + (isLeast ? -0.001 : 1.001)) / scale;
    });
  }

  /** Offers every entry that may score within the limit, the likeliest first. */
  seek(seeker: Seeker, node = 0): void {
    const links = this.#links;
    const child = links[3 * node + 2];
    if (child === 0) {
      const order = this.#order;
      const end = links[3 * node + 1];
      for (let i = links[3 * node]; i < end; i++) seeker.offer(order[i]);
      return;
    }
    const a = seeker.bound(this.#boxes, 6 * child);
    const b = seeker.bound(this.#boxes, 6 * child + 6);
    // A box that is missed altogether is NaN, which no limit admits.
    const swap = b < a;
    if ((swap ? b : a) <= seeker.limit) this.seek(seeker, swap ? child + 1 : child);
    if ((swap ? a : b) <= seeker.limit) this.seek(seeker, swap ? child : child + 1);
  }

  #add(start: number, end: number): void {
    if (3 * this.#nodes === this.#links.length) this.#resize(2 * this.#nodes + 16);
    this.#links[3 * this.#nodes] = start;
    this.#links[3 * this.#nodes + 1] = end;
    this.#nodes++;
  }

  #resize(nodes: number): void {
    this.#boxes = resized(this.#boxes, 6 * nodes);
    this.#links = resized(this.#links, 3 * nodes);
  }
}

function enclose(
  column: Float64Array,
  order: Int32Array,
  start: number,
  end: number,
  boxes: Float64Array,
  at: number,
): void {
  let low = Infinity;
  let high = -Infinity;
  for (let i = start; i < end; i++) {
    const value = column[order[i]];
    if (value < low) low = value;
    if (value > high) high = value;
  }
  boxes[at] = low;
  boxes[at + 3] = high;
}

/** Moves the entries below a cut to the front, and returns where the rest start. */
function halve(
  column: Float64Array,
  order: Int32Array,
  start: number,
  end: number,
  cut: number,
): number {
  // It always swaps, since a branch would be mispredicted half the time.
  for (let i = start; i < end; i++) {
    const entry = order[i];
    order[i] = order[start];
    order[start] = entry;
    start += +(column[entry] < cut);
  }
  return start;
}
