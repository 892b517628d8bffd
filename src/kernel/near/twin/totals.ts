import { TWIN_ROWS } from "../../engine/frame_layout.ts";
import type { Register } from "../../engine/twin/operations.ts";
import { type Fold, IDENTITIES } from "../../formula/node.ts";

/** Some pairs of a row and a neighbour. */
export class NeighbourList {
  count = 0;
  readonly rows: Int32Array = new Int32Array(TWIN_ROWS);
  readonly entries: Int32Array = new Int32Array(TWIN_ROWS);
  /** The lane in which a routine would meet the neighbour, and the square of its distance. */
  readonly lanes: Int32Array = new Int32Array(TWIN_ROWS);
  readonly squares: Float32Array = new Float32Array(TWIN_ROWS);
  /** By axis: the way to the neighbour. */
  readonly offsets: readonly Float32Array[] = [0, 1, 2].map(() => new Float32Array(TWIN_ROWS));
}

/** One fold for a piece. A sum is kept in four parts, as the lanes of a routine keep it. */
export class Totals {
  /** By row and lane. The nearest has the least term so far in the first lane. */
  readonly #parts = new Float32Array(4 * TWIN_ROWS);
  /** By row: the handle of the nearest, or `Infinity`. */
  readonly #handles = new Float64Array(TWIN_ROWS);
  readonly #words = new Int32Array(this.#handles.buffer);
  readonly #empty: number;

  /** `upper` takes the high word of the nearest's handle, if the kernel uses that. */
  constructor(
    private readonly op: Fold,
    private readonly terms: Register,
    private readonly result: Register,
    private readonly upper: Register | undefined,
  ) {
    this.#empty = op === "nearest" ? Infinity : IDENTITIES[op];
  }

  start(): void {
    this.#parts.fill(this.#empty);
    this.#handles.fill(Infinity);
  }

  /** Whether the nearest of a row is no further than what an array has for that row. */
  isWithin(row: number, squares: Float32Array): boolean {
    return this.#parts[4 * row] <= squares[row];
  }

  take({ count, rows, entries, lanes }: NeighbourList, ids: Float64Array): void {
    const { op, terms: { f: terms } } = this;
    const parts = this.#parts;
    const handles = this.#handles;
    for (let r = 0; r < count; r++) {
      const row = rows[r];
      const term = terms[r];
      if (op === "sum") parts[4 * row + lanes[r]] += term;
      else if (op === "least") parts[4 * row] = Math.min(parts[4 * row], term);
      else if (op === "most") parts[4 * row] = Math.max(parts[4 * row], term);
      else {
        op satisfies "nearest";
        const wins = term < parts[4 * row] ||
          term === parts[4 * row] && ids[entries[r]] < handles[row];
        if (!wins) continue;
        parts[4 * row] = term;
        handles[row] = ids[entries[r]];
      }
    }
  }

  finish(rows: number): void {
    const { op, result: { f, i }, upper } = this;
    const parts = this.#parts;
    for (let row = 0, at = 0; row < rows; row++, at += 4) {
      if (op === "sum") {
        f[row] = Math.fround(parts[at] + parts[at + 1]) +
          Math.fround(parts[at + 2] + parts[at + 3]);
      } else if (op !== "nearest") f[row] = parts[at];
      else {
        if (this.#handles[row] === Infinity) this.#handles[row] = 0;
        i[row] = this.#words[2 * row];
        if (upper !== undefined) upper.i[row] = this.#words[2 * row + 1];
      }
    }
  }
}
