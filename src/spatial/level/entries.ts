import { aligned } from "../../memory/views.ts";
import { type Allotment, plainRegion } from "../../wasm/allotment.ts";
import type { Region } from "../../wasm/arena.ts";
import { type Body, gapBetween } from "../body.ts";
import { BOXED, COLUMNS, DEEP, hasColumn, ROUND, TO_X, X } from "./shape.ts";

/** Fewer bodies than this gain nothing from SIMD, and are kept out of the arenas. */
const MIN_SIMD_BODIES = 64;
/** Entries beyond the last, which a vector may read. */
const PADDING = 16;

/** A region starts with the address of each column, then that of the keys and that of the starts. */
const HEADER = 64;

/**
 * A level's bodies, as float64 columns in one region. A column that their shape does not call for
 * takes no room: the far corner is then the near one, and `z` and `radius` are empty.
 */
export class Entries {
  declare readonly shape: number;
  declare readonly capacity: number;
  declare readonly region: Region;
  declare readonly columns: readonly Float64Array[];
  declare readonly ids: Float64Array;
  declare readonly x: Float64Array;
  declare readonly y: Float64Array;
  declare readonly z: Float64Array;
  declare readonly radius: Float64Array;
  /** By sorted entry: its bucket. By added entry: the next of its chain, plus one. */
  declare readonly keys: Int32Array;
  /** By bucket: its first entry. */
  declare readonly starts: Int32Array;
  /** By body of the last build's source: its entry. */
  declare readonly entryOf: Int32Array;

  constructor(shape: number, capacity: number, buckets: number, memory?: Allotment) {
    // The extra line keeps the columns out of each other's cache sets.
    const stride = aligned(8 * (capacity + PADDING)) + 64;
    const present = COLUMNS.filter((_, c) => hasColumn(shape, c)).length;
    const bytes = HEADER + (present + 1) * stride + aligned(4 * (buckets + 2));
    const isInArena = memory !== undefined && capacity >= MIN_SIMD_BODIES;
    this.region = isInArena ? memory.allocate(bytes) : plainRegion(bytes);
    const { buffer, start } = this.region;
    const columns: Float64Array[] = [];
    let at = start + HEADER;
    for (let c = 0; c < COLUMNS.length; c++) {
      if (hasColumn(shape, c)) {
        columns.push(new Float64Array(buffer, at, capacity + PADDING));
        at += stride;
      } else if (c >= TO_X) columns.push(columns[c - TO_X + X]);
      else columns.push(new Float64Array(buffer, start, 0));
    }
    this.shape = shape;
    this.capacity = capacity;
    this.columns = columns;
    [this.ids, this.x, this.y, this.z, this.radius] = columns;
    this.keys = new Int32Array(buffer, at, capacity);
    this.entryOf = new Int32Array(buffer, at + stride / 2, capacity);
    this.starts = new Int32Array(buffer, at + stride, buckets + 2);
    if (this.region.arena !== undefined) this.#writeHeader();
  }

  /** Whether an entry has not been deleted. A deleted one has NaN for x, and so fails every test. */
  isLive(entry: number): boolean {
    return this.x[entry] === this.x[entry];
  }

  read<T extends Body>(entry: number, body: T): T {
    const { shape, columns } = this;
    const deep = (shape & DEEP) !== 0;
    body.x = this.x[entry];
    body.y = this.y[entry];
    body.z = deep ? this.z[entry] : 0;
    body.toX = columns[TO_X][entry];
    body.toY = columns[TO_X + 1][entry];
    body.toZ = deep ? columns[TO_X + 2][entry] : 0;
    body.radius = this.radiusOf(entry);
    return body;
  }

  /** Stores a body whose shape it has the columns for. */
  write(entry: number, body: Body): void {
    const { shape, columns } = this;
    columns[TO_X][entry] = body.toX;
    columns[TO_X + 1][entry] = body.toY;
    this.x[entry] = body.x;
    this.y[entry] = body.y;
    if ((shape & ROUND) !== 0) this.radius[entry] = body.radius;
    if ((shape & DEEP) === 0) return;
    columns[TO_X + 2][entry] = body.toZ;
    this.z[entry] = body.z;
  }

  radiusOf(entry: number): number {
    return (this.shape & ROUND) !== 0 ? this.radius[entry] : 0;
  }

  /** The square of the distance from an entry's box to a body's, exactly as the vectors have it. */
  squaredGap(entry: number, body: Body): number {
    const { columns } = this;
    const deep = (this.shape & DEEP) !== 0;
    const dx = gapBetween(this.x[entry], columns[TO_X][entry], body.x, body.toX);
    const dy = gapBetween(this.y[entry], columns[TO_X + 1][entry], body.y, body.toY);
    const dz = gapBetween(
      deep ? this.z[entry] : 0,
      deep ? columns[TO_X + 2][entry] : 0,
      body.z,
      body.toZ,
    );
    return dx * dx + dy * dy + dz * dz;
  }

  /** Takes over the first `count` entries of others, whose shape is part of its own. */
  copyFrom(other: Entries, count: number): void {
    this.columns.forEach((column, c) => {
      if (!hasColumn(this.shape, c)) return;
      if (other.columns[c].length === 0) column.fill(0, 0, count);
      else column.set(other.columns[c].subarray(0, count));
    });
    this.keys.set(other.keys.subarray(0, count));
    this.entryOf.set(other.entryOf.subarray(0, count));
    this.starts.set(other.starts);
    this.endAt(count);
  }

  /** Makes the entries that a vector may read beyond the last fail every test. */
  endAt(count: number): void {
    this.x.fill(NaN, count, count + PADDING);
  }

  #writeHeader(): void {
    const { buffer, start } = this.region;
    const addresses = [...this.columns, this.keys, this.starts].map((array) => array.byteOffset);
    new Int32Array(buffer, start).set(addresses);
  }
}

/** The bits of the columns that a body needs. */
export function shapeOfBody(body: Body): number {
  const deep = body.z !== 0 || body.toZ !== 0;
  return (deep ? DEEP : 0) | (body.radius !== 0 ? ROUND : 0) | (body.isBox ? BOXED : 0);
}
