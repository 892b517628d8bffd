import { resized } from "../../memory/resized.ts";
import type { Body } from "../body.ts";
import { BOXED, COLUMNS, DEEP, hasColumn, IDS, RADIUS, ROUND, TO_X, X } from "../level/shape.ts";
import { type BodySource, SourcePart } from "./body_source.ts";
import type { Floats } from "./source_column.ts";

const NONE = /* @__PURE__ */ new Float64Array(0);

/** A source that bodies are added to one at a time. */
export class BodyList extends SourcePart {
  capacity = 0;
  readonly asSource: BodySource = [this];
  readonly #arrays: Float64Array[] = COLUMNS.map(() => NONE);

  /** It keeps the columns that `kept` calls for. */
  constructor(readonly kept: number, capacity: number) {
    super();
    this.centred = false;
    this.#resize(capacity);
  }

  push(id: number, body: Body): void {
    if (this.length === this.capacity) this.#resize(2 * this.length + 16);
    const arrays = this.#arrays;
    const { kept } = this;
    const i = this.length++;
    arrays[IDS][i] = id;
    arrays[X][i] = body.x;
    arrays[X + 1][i] = body.y;
    if ((kept & DEEP) !== 0) arrays[X + 2][i] = body.z;
    if ((kept & ROUND) !== 0) arrays[RADIUS][i] = body.radius;
    if ((kept & BOXED) === 0) return;
    arrays[TO_X][i] = body.toX;
    arrays[TO_X + 1][i] = body.toY;
    if ((kept & DEEP) !== 0) arrays[TO_X + 2][i] = body.toZ;
  }

  /** Adds the bodies that a reader holds, from `start` up to `end`. The reader has every column that is kept. */
  pushAll(
    reader: { arrays: readonly Floats[]; starts: Int32Array },
    start: number,
    end: number,
  ): void {
    const length = this.length + end - start;
    if (length > this.capacity) this.#resize(2 * length);
    for (let c = 0; c < COLUMNS.length; c++) {
      if (!hasColumn(this.kept, c)) continue;
      const first = reader.starts[c];
      this.#arrays[c].set(reader.arrays[c].subarray(first + start, first + end), this.length);
    }
    this.length = length;
  }

  #resize(capacity: number): void {
    this.capacity = capacity;
    for (let c = 0; c < COLUMNS.length; c++) {
      if (!hasColumn(this.kept, c)) continue;
      this.#arrays[c] = resized(this.#arrays[c], capacity);
      this.columns[c].point(this.#arrays[c]);
    }
  }
}
