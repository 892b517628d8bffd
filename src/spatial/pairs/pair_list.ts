import { resized } from "../../memory/resized.ts";
import type { IdFilter } from "../level/level.ts";

/** Pairs of ids, as two arrays. */
export class PairList {
  a: Float64Array = new Float64Array(0);
  b: Float64Array = new Float64Array(0);
  count = 0;

  /** Makes room for `count` more. */
  reserve(count: number): void {
    if (this.count + count <= this.a.length) return;
    const capacity = Math.ceil(Math.max(1.5 * this.a.length, 1.125 * (this.count + count)));
    this.a = resized(this.a, capacity);
    this.b = resized(this.b, capacity);
  }

  /** Gives its room back. Views of its arrays keep their pairs. */
  release(): void {
    this.a = new Float64Array(0);
    this.b = new Float64Array(0);
    this.count = 0;
  }

  /** Drops the pairs from `start` on that have an id which a filter refuses. */
  keep(start: number, filter: IdFilter): void {
    const { a, b, count } = this;
    this.count = start;
    for (let i = start; i < count; i++) {
      if (!filter.accepts(a[i]) || !filter.accepts(b[i])) continue;
      a[this.count] = a[i];
      b[this.count] = b[i];
      this.count++;
    }
  }

  /** Adds a pair of one id with each of some entries. */
  addHits(id: number, ids: Float64Array, hits: Int32Array, count: number): void {
    this.reserve(count);
    const { a, b, count: first } = this;
    for (let i = 0; i < count; i++) {
      a[first + i] = id;
      b[first + i] = ids[hits[i]];
    }
    this.count += count;
  }
}
