import { hashCell } from "../collections/cell.ts";
import { type Cells, LEAST_LENGTH, MOST_FLOAT, powerOfTwoFrom } from "./cells.ts";
import type { Centres } from "./centres.ts";
import type { Members } from "./members.ts";

/** Each try can make the cells about `sqrt(members)` times narrower. */
const MOST_TRIES = 12;

/** What the cells of a crowd are to be like. */
export interface CellRule {
  /** The width that they must have at least. */
  readonly least: number;
  /** How many bodies should share a cell. */
  readonly each: number;
}

/**
 * A few of the members of a crowd, by which its cells are chosen. With `3 * sqrt(members)` of them, about
 * as many pairs share a cell whatever the number of members, so they tell how crowded the cells would be.
 */
export class CrowdSample {
  count = 0;
  /** In threes. */
  points: Float32Array = new Float32Array(0);
  /** A hash table of cells. In threes: the cell's hash, its points so far, and the last of them. */
  #table: Int32Array = new Int32Array(0);
  #members = 0;

  /** The same members always give the same sample. */
  take({ axes }: Centres, members: Members): void {
    const { count } = members;
    this.#members = count;
    this.count = Math.ceil(3 * Math.sqrt(count));
    if (3 * this.count > this.points.length) {
      this.points = new Float32Array(6 * this.count);
      this.#table = new Int32Array(3 * powerOfTwoFrom(4 * this.count));
    }
    for (let i = 0; i < this.count; i++) {
      const body = members.bodyOf((scrambled(i + 1) >>> 2) % count);
      for (let axis = 0; axis < 3; axis++) {
        const coordinate = axis < axes.length ? axes[axis][body] : 0;
        this.points[3 * i + axis] = Math.max(Math.min(coordinate, MOST_FLOAT), -MOST_FLOAT);
      }
    }
  }

  /** Sets `sides` and `size`. It starts from an evenly filled box, and narrows the cells while they are crowded. */
  fit(cells: Cells, rule: CellRule): void {
    this.#measure(cells);
    this.#fitEvenly(cells, rule);
    for (let tries = 0; tries < MOST_TRIES && cells.size > rule.least; tries++) {
      cells.resize();
      const each = 2 * this.#pairsIn(cells) * this.#members / (this.count * this.count);
      // Chance alone seldom makes it this much.
      if (each <= 3 * rule.each + 2) break;
      cells.size *= Math.sqrt(rule.each / each);
    }
    cells.size = Math.max(cells.size, rule.least, LEAST_LENGTH);
  }

  #measure({ sides }: Cells): void {
    const { points } = this;
    for (let axis = 0; axis < 3; axis++) {
      let least = points[axis];
      let most = least;
      for (let at = axis; at < 3 * this.count; at += 3) {
        if (points[at] < least) least = points[at];
        if (points[at] > most) most = points[at];
      }
      sides[axis] = most - least;
    }
  }

  #fitEvenly(cells: Cells, rule: CellRule): void {
    const { sides } = cells;
    const wanted = this.#members / rule.each;
    const longest = Math.max(sides[0], sides[1], sides[2]);
    let size = longest > 0 ? longest : 1;
    while (longest > 0) {
      const count = (sides[0] / size + 1) * (sides[1] / size + 1) * (sides[2] / size + 1);
      if (!(count < wanted)) break;
      size *= 0.875;
    }
    cells.size = size;
  }

  /** The pairs of points that share a cell. Those on the very same spot do not count, as no cell would part them. */
  #pairsIn(cells: Cells): number {
    const { points } = this;
    const mask = powerOfTwoFrom(2 * this.count) - 1;
    const table = this.#table.fill(0, 0, 3 * mask + 3);
    let pairs = 0;
    for (let at = 0; at < 3 * this.count; at += 3) {
      const x = points[at];
      const y = points[at + 1];
      const z = points[at + 2];
      const hash = hashCell(cells.cellOf(x), cells.cellOf(y), cells.cellOf(z)) | 0;
      let slot = hash & mask;
      while (table[3 * slot + 1] > 0 && table[3 * slot] !== hash) slot = (slot + 1) & mask;
      const earlier = table[3 * slot + 1];
      const last = table[3 * slot + 2];
      if (earlier > 0 && x === points[last] && y === points[last + 1] && z === points[last + 2]) {
        continue;
      }
      pairs += earlier;
      table[3 * slot] = hash;
      table[3 * slot + 1] = earlier + 1;
      table[3 * slot + 2] = at;
    }
    return pairs;
  }
}

/** Numbers that follow each other give ones that do not, so that no order of the bodies can fool the sample. */
function scrambled(n: number): number {
  const first = Math.imul(n, 0x9e3779b1);
  const second = Math.imul(first ^ (first >>> 15), 0x85ebca6b);
  return second ^ (second >>> 13);
}
