import { checkId } from "../../errors/refusal.ts";
import { checkCoordinate } from "../../geometry/point.ts";
import { checkSize } from "../body.ts";
import { IdIndex } from "../level/id_index.ts";
import {
  BOXED,
  COLUMNS,
  DEEP,
  hasColumn,
  IDS,
  RADIUS,
  ROUND,
  TO_X,
  TO_Z,
  X,
  Z,
} from "../level/shape.ts";
import { openReader } from "./body_reader.ts";
import { type BodySource, HALVES, type SourcePart } from "./body_source.ts";
import type { Floats } from "./source_column.ts";

const NO_SOURCE: BodySource = [];

/** What a build has to know of its bodies before it can file any. */
export class Extent {
  source: BodySource = NO_SOURCE;
  count = 0;
  /** The columns that their values need. */
  shape = 0;
  /** Whether the coordinates came as float32. */
  float32 = false;
  /** By column. */
  readonly least: Float64Array = new Float64Array(COLUMNS.length);
  readonly most: Float64Array = new Float64Array(COLUMNS.length);
  /** By axis: the longest side of any box. */
  readonly sides: Float64Array = new Float64Array(3);

  /** The longest of those. */
  get side(): number {
    return Math.max(this.sides[0], this.sides[1], this.sides[2]);
  }

  /** The largest radius. */
  get radius(): number {
    return this.most[RADIUS];
  }

  /** Whether the coordinates that are filed are still float32, which a box's corners need not be. */
  get narrow(): boolean {
    return this.float32 && (this.shape & BOXED) === 0;
  }

  measure(source: BodySource): this {
    const { least, most } = this;
    this.#describe(source);
    const { shape, count } = this;
    for (let c = X; c < COLUMNS.length; c++) {
      const present = count > 0 && hasColumn(shape, c);
      least[c] = present ? Infinity : 0;
      most[c] = present ? -Infinity : 0;
    }
    const reader = openReader(largestOf(source)?.arena);
    reader.rewind(shape, this.narrow, X);
    while (reader.next(source)) {
      for (let c = X; c < COLUMNS.length; c++) {
        if (!hasColumn(shape, c)) continue;
        reader.widen(c, least, most);
        if (c < TO_X) continue;
        const side = longest(reader.arrays[c - TO_X + X], reader.arrays[c], reader.count);
        this.sides[c - TO_X] = Math.max(this.sides[c - TO_X], side);
      }
    }
    reader.close();
    const deep = least[Z] !== 0 || most[Z] !== 0 || most[TO_Z] !== 0;
    this.shape = (deep ? DEEP : 0) | (this.radius > 0 ? ROUND : 0) | (this.side > 0 ? BOXED : 0);
    return this;
  }

  /** Lets go of the source. */
  release(): void {
    this.source = NO_SOURCE;
  }

  /** Refuses a bad coordinate or size, and names the body that has it. */
  check(action: string, cellSize: number): void {
    const { least, most } = this;
    let sound = least[RADIUS] >= 0 && most[RADIUS] < Infinity;
    for (let c = X; c < COLUMNS.length; c++) {
      if (c !== RADIUS) {
        sound &&= least[c] / cellSize >= -0x80000000 && most[c] / cellSize < 0x80000000;
      }
    }
    if (sound) return;
    for (const part of this.source) {
      for (let body = 0; body < part.length; body++) checkBody(action, part, body, cellSize);
    }
  }

  /** Takes what can be told without a look at the values. */
  #describe(source: BodySource): void {
    this.source = source;
    this.count = 0;
    this.shape = 0;
    for (let axis = 0; axis < 3; axis++) this.sides[axis] = 0;
    this.float32 = true;
    for (let i = 0; i < source.length; i++) {
      const { length, shape, float32 } = source[i];
      this.count += length;
      this.shape |= shape;
      this.float32 &&= float32;
    }
  }
}

function checkBody(action: string, { columns }: SourcePart, body: number, cellSize: number): void {
  const what = `${action} with id ${columns[IDS].read(body)}`;
  checkSize(what, "radius", columns[RADIUS].read(body));
  HALVES.forEach((name, axis) => {
    const centre = columns[X + axis].read(body);
    const half = columns[TO_X + axis].read(body);
    checkSize(what, name, half);
    for (const v of [centre, centre - half, centre + half]) checkCoordinate(what, v, cellSize);
  });
}

function largestOf(source: BodySource): SourcePart | undefined {
  let largest: SourcePart | undefined;
  for (let i = 0; i < source.length; i++) {
    if (source[i].length > (largest?.length ?? 0)) largest = source[i];
  }
  return largest;
}

function longest(near: Floats, far: Floats, count: number): number {
  let side = 0;
  for (let i = 0; i < count; i++) if (far[i] - near[i] > side) side = far[i] - near[i];
  return side;
}

/** Refuses a bad or repeated id. */
export function checkIds(action: string, given: ArrayLike<number>): void {
  // Ascending ids cannot repeat, which spares the usual case a hash table.
  if (isAscending(given) && given[0] !== -Infinity && given[given.length - 1] !== Infinity) return;
  const ids = new Float64Array(given);
  const seen = new IdIndex();
  for (let i = 0; i < ids.length; i++) {
    checkId(action, ids[i]);
    if (seen.find(ids, i, ids[i]) < 0) continue;
    throw new RangeError(`Cannot ${action}: expected distinct ids, got ${ids[i]} twice`);
  }
}

function isAscending(ids: ArrayLike<number>): boolean {
  let i = 1;
  while (i < ids.length && ids[i] > ids[i - 1]) i++;
  return i >= ids.length && ids[0] === ids[0];
}
