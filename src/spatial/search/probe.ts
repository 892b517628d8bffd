import { FLOAT } from "../../memory/float.ts";
import { resized } from "../../memory/resized.ts";
import { Body } from "../body.ts";

/** A question for a level, and its answer: which entries are within `gap` of this body. */
export class Probe extends Body {
  /** Kept apart from the radii, so that which of two bodies asks is moot. */
  gap = FLOAT;
  /** The cells to look in: the least x, y and z, then the greatest. */
  readonly cells: Int32Array = new Int32Array(6);
  /** The runs of entries to test, as ascending pairs of a start and an end. */
  runs: Int32Array = new Int32Array(32);
  runCount = 0;
  /** The entries that were hit, in ascending order. */
  hits: Int32Array = new Int32Array(64);
  count = 0;

  addRun(start: number, end: number): void {
    if (start === end) return;
    if (2 * this.runCount === this.runs.length) this.runs = resized(this.runs, 4 * this.runCount);
    this.runs[2 * this.runCount] = start;
    this.runs[2 * this.runCount + 1] = end;
    this.runCount++;
  }

  addHit(entry: number): void {
    this.reserve(1)[this.count] = entry;
    this.count++;
  }

  /** Makes room for `count` more hits, and returns the array. */
  reserve(count: number): Int32Array {
    const needed = this.count + count + 1;
    if (needed > this.hits.length) this.hits = resized(this.hits, 2 * needed);
    return this.hits;
  }
}
