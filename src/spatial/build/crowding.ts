import type { Body } from "../body.ts";

/** A body is crowded beside more than this many others, on average, in a cell of its own width. */
const MOST_NEIGHBOURS = 8;

/**
 * Finds the sizes at which long boxes would crowd cells that are cubes. Only those are worth narrow
 * cells, as each shape of cell is one more level for every search to visit.
 */
export class Crowding {
  /** By a hash of the cell: the long boxes in it so far. */
  readonly #counts: Int32Array;
  /** By doublings: the long boxes, and the pairs of them that share a cell. */
  readonly #boxes: number[] = [];
  readonly #pairs: number[] = [];

  /** There will be at most `count` boxes. */
  constructor(count: number, private readonly base: number) {
    this.#counts = new Int32Array(1 << (32 - Math.clz32(count)));
  }

  add(box: Body, doublings: number): void {
    const scale = 1 / (this.base * (1 << Math.min(doublings, 30)));
    let hash = Math.imul(doublings ^ Math.floor(box.x * scale) << 6, 0x9e3779b1);
    hash = Math.imul(hash ^ hash >>> 15 ^ Math.floor(box.y * scale), 0x85ebca6b);
    hash = Math.imul(hash ^ hash >>> 13 ^ Math.floor(box.z * scale), 0xc2b2ae35);
    const others = this.#counts[(hash ^ hash >>> 16) & (this.#counts.length - 1)]++;
    this.#boxes[doublings] = (this.#boxes[doublings] ?? 0) + 1;
    this.#pairs[doublings] = (this.#pairs[doublings] ?? 0) + others;
  }

  /** Adds the doublings that are crowded to a set. */
  addTo(crowded: Set<number>): void {
    this.#boxes.forEach((boxes, doublings) => {
      if (2 * this.#pairs[doublings] > MOST_NEIGHBOURS * boxes) crowded.add(doublings);
    });
  }
}
