import { FLOAT } from "../../memory/float.ts";
import { hashCell } from "../../collections/cell.ts";
import type { Allotment } from "../../wasm/allotment.ts";
import { Body } from "../body.ts";
import type { Extent } from "../build/extent.ts";
import { sortInto } from "../build/sort.ts";
import { BodyList } from "../build/body_list.ts";
import { Entries, shapeOfBody } from "./entries.ts";
import { IdIndex } from "./id_index.ts";
import { BucketLayout } from "./bucket_layout.ts";
import { DEEP, TO_X, X } from "./shape.ts";
import type { Tree } from "./tree.ts";

/** Room for this many bodies is not worth giving back. */
const SMALL = 64;

/** Tells the ids that may be reported from those that must not. */
export interface IdFilter {
  accepts(id: number): boolean;
}

/** Tells the bodies whose entities are alive. */
export interface Living extends IdFilter {
  /** Whether that is all of them just now. */
  areAll(): boolean;
}

/**
 * The bodies of one size class, each filed under the cell of its least corner.
 *
 * ```text
 * entries  [ 0 to packed: sorted by bucket, see starts | to count: added since, chained from heads ]
 * ```
 *
 * A deleted entry stays until the next build. Only writes change the entries, and searches give them in
 * ascending order, so no read has a say in the order of a later one. Reads may add `tree` and `copy`.
 */
export class Level {
  /** By axis: the width of a cell. `cellSize` is the least of them. */
  readonly cellSizes: Float64Array = new Float64Array(3);
  cellSize = FLOAT;
  /** Live entries. */
  size = 0;
  count = 0;
  packed = 0;
  /** No body has a larger radius, or by axis a longer side. */
  maxRadius = FLOAT;
  readonly maxSides: Float64Array = new Float64Array(3);
  entries: Entries = new Entries(0, 0, 0);
  /** The buckets of the packed entries. */
  readonly layout: BucketLayout = new BucketLayout();
  /** No body is filed outside these cells: the least x, y and z, then the greatest. */
  readonly bounds: Int32Array = new Int32Array(6);
  /** By hash of a cell: the last added entry, plus one. */
  heads: Int32Array = new Int32Array(0);
  /** Made once searches have done enough work that it would have spared them. */
  tree: Tree | undefined = undefined;
  wasted = 0;
  /** The same bodies, packed, for pairs. It is kept for its room once a write has made it stale. */
  copy: Level | undefined = undefined;
  copyIsStale = true;
  readonly #index = new IdIndex();
  /** The kind of arena that its entries were taken from, which changes when threads start. */
  #madeFor = 0;
  #readers = 0;
  #released = false;

  /** It has no cells until {@linkcode setCells}. */
  constructor(readonly sizeClass: number, private readonly memory: Allotment) {
    this.reset();
  }

  /** How many entries a build would sort in or sweep out. */
  get disorder(): number {
    return 2 * this.count - this.packed - this.size;
  }

  /** How far apart, on one axis, the corners of two bodies within a distance of each other can be. */
  reach(axis: number, distance: number): number {
    return distance + 2 * this.maxRadius + this.maxSides[axis];
  }

  /** Sets the width of a cell on each axis, before a build or while it is empty. */
  setCells(sizes: ArrayLike<number>): this {
    for (let axis = 0; axis < 3; axis++) {
      this.cellSizes[axis] = sizes[axis];
      this.layout.setCellSize(axis, sizes[axis]);
    }
    this.cellSize = Math.min(sizes[0], sizes[1], sizes[2]);
    return this;
  }

  /** Empties it, and keeps its room. */
  reset(): void {
    this.size = 0;
    this.count = 0;
    this.packed = 0;
    this.maxRadius = 0;
    this.wasted = 0;
    for (let axis = 0; axis < 3; axis++) {
      this.maxSides[axis] = 0;
      this.bounds[axis] = 0x7fffffff;
      this.bounds[axis + 3] = -0x80000000;
    }
    this.tree = undefined;
    this.copyIsStale = true;
    this.#index.clear();
  }

  /** Replaces the contents with one body or more. */
  build(extent: Extent): void {
    const { count, shape, least, most } = extent;
    const { layout, bounds, entries } = this;
    this.reset();
    this.size = count;
    this.count = count;
    this.packed = count;
    this.maxRadius = extent.radius;
    for (let axis = 0; axis < 3; axis++) {
      this.maxSides[axis] = extent.sides[axis];
      bounds[axis] = layout.cellOf(axis, least[X + axis]);
      bounds[axis + 3] = layout.cellOf(axis, most[X + axis]);
    }
    for (let i = 0; i < 6; i++) layout.bounds[i] = bounds[i];
    layout.fit(count);
    const isSameKind = this.#madeFor === this.memory.medium && shape === entries.shape;
    const hasRoom = count <= entries.capacity && layout.count + 2 <= entries.starts.length;
    const isTooLarge = entries.capacity >= 4 * count + SMALL;
    if (!isSameKind || !hasRoom || isTooLarge) {
      this.#replaceEntries(shape, count + (count >> 4), layout.roomFor(count));
    }
    try {
      sortInto(this.entries, layout, extent);
    } catch (error) {
      // Only a worker's death gets here, which leaves the entries half sorted, and perhaps still in its reach.
      this.reset();
      this.#replaceEntries(0, 0, 0);
      throw error;
    }
  }

  /** Gives its memory back, as soon as nothing reads it. */
  release(): void {
    this.#released = true;
    if (this.#readers > 0) return;
    this.memory.free(this.entries.region);
    this.copy?.release();
  }

  /** Keeps its memory out of other hands until {@linkcode endReading}, whatever user code does. */
  beginReading(): void {
    this.#readers++;
  }

  endReading(): void {
    this.#readers--;
    if (this.#released) this.release();
  }

  /** The live bodies that a filter accepts, in a new list. */
  unpack(filter?: IdFilter): BodyList {
    const { entries } = this;
    const list = new BodyList(entries.shape, this.size);
    const body = new Body();
    for (let entry = 0; entry < this.count; entry++) {
      if (!entries.isLive(entry) || filter?.accepts(entries.ids[entry]) === false) continue;
      list.push(entries.ids[entry], entries.read(entry, body));
    }
    return list;
  }

  /** The number of bodies that a filter accepts. */
  countIf(filter: IdFilter | undefined): number {
    if (filter === undefined) return this.size;
    const { entries } = this;
    let count = 0;
    for (let entry = 0; entry < this.count; entry++) {
      if (entries.isLive(entry) && filter.accepts(entries.ids[entry])) count++;
    }
    return count;
  }

  /** The live entry with an id, or -1. */
  find(id: number): number {
    const entry = this.#index.find(this.entries.ids, this.count, id);
    return entry >= 0 && this.entries.isLive(entry) ? entry : -1;
  }

  /** Whether an entry is filed under a cell. */
  isIn(entry: number, x: number, y: number, z: number): boolean {
    const { entries, layout } = this;
    return layout.cellOf(0, entries.x[entry]) === x && layout.cellOf(1, entries.y[entry]) === y &&
      ((entries.shape & DEEP) === 0 ? 0 : layout.cellOf(2, entries.z[entry])) === z;
  }

  /** Adds or moves a body, and returns whether it is new here. */
  set(id: number, body: Body): boolean {
    const { layout } = this;
    const old = this.find(id);
    const shape = this.entries.shape | shapeOfBody(body);
    const x = layout.cellOf(0, body.x);
    const y = layout.cellOf(1, body.y);
    const z = layout.cellOf(2, body.z);
    if (shape !== this.entries.shape) this.#widen(shape, this.entries.capacity);
    const stays = old >= 0 && this.isIn(old, x, y, z);
    if (stays) this.tree?.loosen(layout);
    if (old >= 0) this.delete(old);
    const entry = stays ? old : this.#append(id, x, y, z);
    this.entries.write(entry, body);
    this.size++;
    this.copyIsStale = true;
    this.maxRadius = Math.max(this.maxRadius, body.radius);
    const { maxSides } = this;
    maxSides[0] = Math.max(maxSides[0], body.toX - body.x);
    maxSides[1] = Math.max(maxSides[1], body.toY - body.y);
    maxSides[2] = Math.max(maxSides[2], body.toZ - body.z);
    return old < 0;
  }

  /** Deletes a live entry. */
  delete(entry: number): void {
    // A box that asks for its pairs is measured from both corners, so one NaN is not enough.
    this.entries.x[entry] = NaN;
    this.entries.columns[TO_X][entry] = NaN;
    this.size--;
    this.copyIsStale = true;
  }

  #append(id: number, x: number, y: number, z: number): number {
    if (this.count === this.packed) {
      this.heads = new Int32Array(1 << (32 - Math.clz32((this.packed >> 1) + 32)));
    }
    if (this.count === this.entries.capacity) {
      this.#widen(this.entries.shape, this.count + (this.count >> 2) + 16);
    }
    const { entries, heads, bounds } = this;
    const entry = this.count++;
    const chain = hashCell(x, y, z) & (heads.length - 1);
    entries.ids[entry] = id;
    entries.keys[entry] = heads[chain];
    heads[chain] = entry + 1;
    // A deleted entry may have the same id, and a scan would find that one first.
    this.#index.extend(entries.ids, this.count);
    for (let axis = 0; axis < 3; axis++) {
      const cell = axis === 0 ? x : axis === 1 ? y : z;
      bounds[axis] = Math.min(bounds[axis], cell);
      bounds[axis + 3] = Math.max(bounds[axis + 3], cell);
    }
    return entry;
  }

  #widen(shape: number, capacity: number): void {
    const old = this.entries;
    this.#replaceEntries(shape, capacity, old.starts.length - 2);
    this.entries.copyFrom(old, this.count);
  }

  #replaceEntries(shape: number, capacity: number, buckets: number): void {
    const entries = new Entries(shape, capacity, buckets, this.memory);
    this.memory.free(this.entries.region);
    this.entries = entries;
    this.#madeFor = this.memory.medium;
  }
}
