import { checkId } from "../../errors/refusal.ts";
import { checkCoordinate } from "../../geometry/point.ts";
import { isInstance } from "../../memory/is_instance.ts";
import { checkSize } from "../body.ts";
import { IdIndex } from "../level/id_index.ts";
import {
  BOXED,
  COLUMNS,
  DEEP,
  hasColumn,
  RADIUS,
  ROUND,
  TO_X,
  TO_Z,
  X,
  Z,
} from "../level/shape.ts";
import { openChunk } from "./chunk.ts";
import { HALVES, shapeOfSource, type Source } from "./source.ts";

/** What a build has to know of its bodies before it can place any. */
export class Extent {
  readonly count: number = 0;
  /** The columns that their values need. */
  readonly shape: number;
  /** By column. */
  readonly least: Float64Array = new Float64Array(COLUMNS.length);
  readonly most: Float64Array = new Float64Array(COLUMNS.length);
  /** The longest side of any box. */
  side = 0;

  constructor(readonly source: Source) {
    const { least, most } = this, chunk = openChunk(), shape = shapeOfSource(source);
    for (const { length } of source) this.count += length;
    for (let c = X; c < COLUMNS.length && this.count > 0; c++) {
      if (hasColumn(shape, c)) [least[c], most[c]] = [Infinity, -Infinity];
    }
    chunk.scan(source, shape, false, () => {
      for (let c = X; c < COLUMNS.length; c++) {
        if (!hasColumn(shape, c)) continue;
        chunk.widen(c, least, most);
        if (c < TO_X) continue;
        const side = longest(chunk.columns[c - TO_X + X], chunk.columns[c], chunk.count);
        this.side = Math.max(this.side, side);
      }
    });
    const deep = least[Z] !== 0 || most[Z] !== 0 || most[TO_Z] !== 0;
    this.shape = (deep ? DEEP : 0) | (this.radius > 0 ? ROUND : 0) | (this.side > 0 ? BOXED : 0);
  }

  /** Whether the coordinates came as float32. */
  get float32(): boolean {
    return this.source.every(({ x, y, z = x }) =>
      [x, y, z].every((axis) => isInstance(axis, Float32Array))
    );
  }

  /** The largest radius. */
  get radius(): number {
    return this.most[RADIUS];
  }

  /** Refuses a bad coordinate or size, and names the body that has it. */
  check(action: string, cellSize: number): void {
    const { least, most } = this;
    const isSound = (low: number, c: number): boolean =>
      c === RADIUS
        ? low >= 0 && most[c] < Infinity
        : low / cellSize >= -0x80000000 && most[c] / cellSize < 0x80000000;
    if (least.every(isSound)) return;
    for (const segment of this.source) {
      for (let i = 0; i < segment.length; i++) {
        const what = `${action} with id ${segment.ids[i]}`;
        checkSize(what, "radius", segment.radius?.[i] ?? 0);
        [segment.x, segment.y, segment.z].forEach((column, axis) => {
          const centre = column?.[i] ?? 0, half = segment[HALVES[axis]]?.[i] ?? 0;
          checkSize(what, HALVES[axis], half);
          for (const v of [centre, centre - half, centre + half]) {
            checkCoordinate(what, v, cellSize);
          }
        });
      }
    }
  }
}

function longest(near: Float64Array, far: Float64Array, count: number): number {
  let side = 0;
  for (let i = 0; i < count; i++) if (far[i] - near[i] > side) side = far[i] - near[i];
  return side;
}

/** Refuses a bad or repeated id. */
export function checkIds(action: string, given: ArrayLike<number>): void {
  // Ascending ids cannot repeat, which spares the usual case a hash table.
  if (isAscending(given) && given[0] !== -Infinity && given[given.length - 1] !== Infinity) return;
  const ids = new Float64Array(given), seen = new IdIndex(ids.length);
  for (let i = 0; i < ids.length; i++) {
    checkId(action, ids[i]);
    if (seen.put(ids, i) < 0) continue;
    throw new RangeError(`Cannot ${action}: expected distinct ids, got ${ids[i]} twice`);
  }
}

function isAscending(ids: ArrayLike<number>): boolean {
  let i = 1;
  while (i < ids.length && ids[i] > ids[i - 1]) i++;
  return i >= ids.length && ids[0] === ids[0];
}
