import { Room } from "../memory/room.ts";
import { aligned } from "../memory/views.ts";
import type { Extent } from "../spatial/build/extent.ts";
import { type BodySource, SourcePart } from "../spatial/build/body_source.ts";
import { IdIndex } from "../spatial/level/id_index.ts";
import type { Level } from "../spatial/level/level.ts";
import { DEEP, IDS, RADIUS, ROUND, TO_X, X } from "../spatial/level/shape.ts";
import { type Allotment, plainRegion } from "../wasm/allotment.ts";
import type { Arena, Region } from "../wasm/arena.ts";
import { copyItems } from "../wasm/moves.ts";
import type { TablePart } from "./table_part.ts";

const NO_PARTS: readonly TablePart[] = [];

/**
 * A grid's bodies in the order of its last write, with their centres as float32. Kernels start from
 * these. For points and spheres they are all that an update makes, and the levels are sorted from them
 * only when a call needs that.
 */
export class Centres {
  count = 0;
  deep = false;
  /** By body. `axes` has a third array only if they are `deep`. */
  ids: Float64Array = new Float64Array(0);
  axes: readonly Float32Array[] = [];
  /** The least x, y and z, then the greatest. */
  readonly bounds: Float32Array = new Float32Array(6);
  /** The rows that the bodies came from, if they are still as an update left them. */
  parts: readonly TablePart[] = NO_PARTS;
  /** Goes up whenever they change. */
  version = 0;
  region: Region = plainRegion(0);
  /** The same bodies, for the levels to be sorted from. */
  readonly source: BodySource = [new SourcePart()];
  #radii: Float64Array = new Float64Array(0);
  readonly #room = new Room();
  /** What the region was made for. */
  #shape = -1;
  #medium = 0;
  #home: Arena | undefined = undefined;
  readonly #index = new IdIndex();

  constructor(private readonly memory: Allotment) {}

  /** Copies the points or spheres of some tables, whose coordinates are float32. */
  copy(parts: readonly TablePart[], { count, shape, least, most }: Extent): void {
    this.#reset(count, shape);
    for (let i = 0; i < parts.length; i++) {
      const part = parts[i];
      copyColumn(part, IDS, this.ids);
      for (let axis = 0; axis < this.axes.length; axis++) {
        copyColumn(part, X + axis, this.axes[axis]);
      }
      if ((shape & ROUND) !== 0) part.columns[RADIUS].copy(0, part.length, this.#radii, part.first);
    }
    for (let axis = 0; axis < 3; axis++) {
      this.bounds[axis] = least[X + axis];
      this.bounds[axis + 3] = most[X + axis];
    }
    this.count = count;
    this.parts = parts;
    this.source[0].length = count;
  }

  /** Lists the bodies of some levels, in their order. */
  list(levels: readonly Level[]): void {
    let size = 0;
    let shape = 0;
    for (let n = 0; n < levels.length; n++) {
      size += levels[n].size;
      shape |= levels[n].entries.shape & DEEP;
    }
    this.#reset(size, shape);
    for (let n = 0; n < levels.length; n++) this.#append(levels[n]);
    this.bounds.fill(0);
    for (let axis = 0; axis < this.axes.length; axis++) {
      findBounds(this.axes[axis], { count: size, first: 0, bodies: undefined }, this.bounds, axis);
    }
  }

  /** Empties it, and gives its room back. */
  clear(): void {
    this.#room.capacity = 0;
    this.#shape = -1;
    this.#reset(0, 0);
  }

  /** The body of an entity, or -1. `hint` may be it, which spares an index. */
  bodyOf(entity: number, hint: number): number {
    const { ids, count } = this;
    if (hint >= 0 && hint < count && ids[hint] === entity) return hint;
    return this.#index.find(ids, count, entity);
  }

  #append({ entries, count }: Level): void {
    const first = this.count;
    const { columns } = entries;
    for (let entry = 0; entry < count; entry++) {
      if (entries.isLive(entry)) this.ids[this.count++] = entries.ids[entry];
    }
    for (let axis = 0; axis < this.axes.length; axis++) {
      const centres = this.axes[axis];
      const lows = columns[X + axis];
      const highs = columns[TO_X + axis];
      if (lows.length === 0) {
        centres.fill(0, first, this.count);
        continue;
      }
      let body = first;
      for (let entry = 0; entry < count; entry++) {
        if (entries.isLive(entry)) centres[body++] = (lows[entry] + highs[entry]) / 2;
      }
    }
  }

  #reset(count: number, shape: number): void {
    const { memory } = this;
    this.version++;
    this.#index.clear();
    this.count = 0;
    this.source[0].length = 0;
    this.parts = NO_PARTS;
    this.deep = (shape & DEEP) !== 0;
    const isMisplaced = this.#medium !== memory.medium || this.#home !== memory.home?.arena ||
      this.region.arena?.memory.spoilt === true;
    if (this.#room.refit(count) || shape !== this.#shape || isMisplaced) this.#allocate(shape);
  }

  #allocate(shape: number): void {
    const { memory } = this;
    const { capacity } = this.#room;
    // A vector may read beyond the last body, and the extra line keeps the columns out of each other's cache sets.
    const stride = aligned(4 * capacity) + 64;
    const axes = this.deep ? 3 : 2;
    const radii = (shape & ROUND) !== 0 ? capacity : 0;
    const bytes = (2 + axes + (radii > 0 ? 2 : 0)) * stride;
    memory.free(this.region);
    this.region = capacity < 64 ? plainRegion(bytes) : memory.allocate(bytes);
    const { buffer, start, arena } = this.region;
    this.ids = new Float64Array(buffer, start, capacity);
    this.axes = Array.from(
      { length: axes },
      (_, axis) => new Float32Array(buffer, start + (2 + axis) * stride, capacity),
    );
    this.#radii = new Float64Array(buffer, start + (2 + axes) * stride, radii);
    this.#shape = shape;
    this.#medium = memory.medium;
    this.#home = memory.home?.arena;
    const [part] = this.source;
    part.arena = arena;
    part.columns[IDS].point(this.ids);
    for (let axis = 0; axis < 3; axis++) part.columns[X + axis].point(this.axes[axis]);
    part.columns[RADIUS].point(radii > 0 ? this.#radii : undefined);
  }
}

function copyColumn(part: TablePart, c: number, to: Float32Array | Float64Array): void {
  const column = part.columns[c];
  if (column.array === undefined || column.rows !== undefined) {
    column.copy(0, part.length, to, part.first);
  } else copyItems(column.array as typeof to, column.start, part.length, to, part.first);
}

/** Sets the bounds on one axis to those of some bodies. */
export function findBounds(
  values: Float32Array,
  { count, first, bodies }: { count: number; first: number; bodies: Int32Array | undefined },
  bounds: Float32Array,
  axis: number,
): void {
  let least = count === 0 ? 0 : values[bodies?.[0] ?? first];
  let most = least;
  for (let i = 1; i < count; i++) {
    const value = values[bodies === undefined ? first + i : bodies[i]];
    if (value < least) least = value;
    if (value > most) most = value;
  }
  bounds[axis] = least;
  bounds[axis + 3] = most;
}
