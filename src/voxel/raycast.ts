import type { Cell } from "../collections/cell.ts";
import { Interval, type Ray } from "../geometry/ray.ts";
import { type Chunk, indexInChunk } from "./chunk.ts";
import type { Chunks } from "./chunks.ts";
import { blocks, type Filter } from "./filter.ts";

/** The first voxel on a ray. */
export interface VoxelHit {
  /** Where it is. */
  readonly cell: Cell;
  /** Its value. */
  readonly value: number;
  /** Points out of the face that was hit. It is all 0 if the ray starts inside the solid. */
  readonly normal: Cell;
  /** How far along the ray that face is. */
  readonly distance: number;
}

/**
 * One axis of a ray. The time of a crossing comes from one formula, never from a running sum, so the
 * walk over chunks and that over voxels agree exactly. At a tie z crosses first, then y, then x.
 */
class RayAxis {
  declare readonly origin: number;
  declare readonly speed: number;
  /** The cell that the ray is in just after it starts. */
  declare readonly start: number;
  /** The cell that it would be in just before. The two differ if it starts by crossing a border. */
  declare readonly before: number;
  declare readonly step: number;
  declare private readonly slowness: number;

  constructor(origin: number, speed: number) {
    this.origin = origin;
    this.speed = speed;
    const cell = Math.floor(origin) | 0;
    const onBorder = cell === origin;
    this.start = onBorder && speed < 0 ? cell - 1 : cell;
    this.before = onBorder && speed > 0 ? cell - 1 : cell;
    this.step = speed < 0 ? -1 : 1;
    // The next border is never at the origin, so an infinite slowness gives no `NaN`.
    this.slowness = speed === 0 ? Infinity : 1 / speed;
  }

  /** When the ray leaves a cell that is `size` voxels wide. */
  leaves(cell: number, size: number): number {
    return ((this.step > 0 ? cell + 1 : cell) * size - this.origin) * this.slowness;
  }

  /** When it enters a chunk: -1 if it starts there, and `Infinity` if it never does. */
  enters(chunk: number): number {
    const ahead = (chunk - (this.start >> 4)) * this.step;
    return ahead === 0 ? -1 : ahead < 0 ? Infinity : this.leaves(chunk - this.step, 16);
  }

  /** Its cell at a time when it has entered `chunk`. A crossing at just that time counts if `first`. */
  cellAt(time: number, chunk: number, first: boolean): number {
    const { step } = this;
    const edge = 16 * chunk + (step > 0 ? 0 : 15);
    // Starts a cell behind the estimate, and lets the formula decide the rest.
    const behind = Math.floor(this.origin + this.speed * time) - step;
    let cell = step * Math.max(step * behind, step * edge, step * this.start);
    while (first ? this.leaves(cell, 1) <= time : this.leaves(cell, 1) < time) cell += step;
    return cell;
  }

  /** Whether a chunk coordinate is outside `low` to `high` and never comes back. */
  isPast(chunk: number, low: number, high: number): boolean {
    return chunk < low && this.speed <= 0 || chunk > high && this.speed >= 0;
  }
}

const LOWEST_CELL = -(2 ** 31);

/** Steps from chunk to chunk, and from voxel to voxel only in those that hold anything. */
export function raycastVoxels(
  chunks: Chunks,
  ray: Pick<Ray, "x" | "y" | "z" | "dx" | "dy" | "dz" | "length" | "maxDistance">,
  filter?: Filter,
): VoxelHit | undefined {
  const x = new RayAxis(ray.x, ray.dx / ray.length);
  const y = new RayAxis(ray.y, ray.dy / ray.length);
  const z = new RayAxis(ray.z, ray.dz / ray.length);
  const { bounds } = chunks;
  const limit = ray.maxDistance;
  if (Math.min(x.start, y.start, z.start) < LOWEST_CELL) return undefined;
  const first = chunks.voxel(x.start, y.start, z.start);
  if (blocks(first, filter)) return hitAtOrigin(chunks, x, y, z, first, filter);
  let i = x.start >> 4;
  let j = y.start >> 4;
  let k = z.start >> 4;
  let tx = x.leaves(i, 16);
  let ty = y.leaves(j, 16);
  let tz = z.leaves(k, 16);
  for (let budget = chunks.all.length + 16; budget > 0; budget--) {
    const chunk = chunks.at(i, j, k);
    const hit = chunk && walkChunk(chunk, x, y, z, limit, filter);
    if (hit !== undefined || Math.min(tx, ty, tz) > limit) return hit;
    if (
      x.isPast(i, bounds[0], bounds[3]) || y.isPast(j, bounds[1], bounds[4]) ||
      z.isPast(k, bounds[2], bounds[5])
    ) return undefined;
    if (tz <= tx && tz <= ty) {
      k += z.step;
      tz = z.leaves(k, 16);
    } else if (ty <= tx) {
      j += y.step;
      ty = y.leaves(j, 16);
    } else {
      i += x.step;
      tx = x.leaves(i, 16);
    }
  }
  // The walk has cost as much as trying every chunk would, so that is done instead.
  const interval = new Interval();
  const order = (c: Chunk): number => c.x * x.step + c.y * y.step + c.z * z.step;
  const near = (axis: RayAxis, place: number): Interval =>
    interval.clip(axis.origin, axis.speed, 16 * place - 1, 16 * place + 17);
  const onRay = chunks.all.filter((chunk) => {
    interval.reset(0, limit);
    near(x, chunk.x);
    near(y, chunk.y);
    return !near(z, chunk.z).isEmpty;
  });
  for (const chunk of onRay.sort((a, b) => order(a) - order(b))) {
    const hit = walkChunk(chunk, x, y, z, limit, filter);
    if (hit !== undefined) return hit;
  }
  return undefined;
}

/**
 * The hit of a ray whose `first` voxel blocks. Up to eight cells meet at its origin, each named by a
 * bit for every axis on which it lies `before` the start. The ray enters by a face between one that
 * blocks and one that does not, never by a seam. If all block, it starts inside.
 */
function hitAtOrigin(
  chunks: Chunks,
  x: RayAxis,
  y: RayAxis,
  z: RayAxis,
  first: number,
  filter: Filter,
): VoxelHit {
  const cellOf = (back: number): Cell => ({
    x: back & 1 ? x.before : x.start,
    y: back & 2 ? y.before : y.start,
    z: back & 4 ? z.before : z.start,
  });
  const valueOf = ({ x, y, z }: Cell): number => {
    const value = Math.min(x, y, z) < LOWEST_CELL ? 0 : chunks.voxel(x, y, z);
    return blocks(value, filter) ? value : 0;
  };
  const onBorder = x.before !== x.start || y.before !== y.start || z.before !== z.start;
  for (let back = 0; onBorder && back < 7; back++) {
    const cell = cellOf(back);
    const value = valueOf(cell);
    for (let face = 1; face < 8 && value !== 0; face *= 2) {
      if (valueOf(cellOf(back | face)) !== 0) continue;
      const normal = {
        x: face === 1 ? -x.step : 0,
        y: face === 2 ? -y.step : 0,
        z: face === 4 ? -z.step : 0,
      };
      return { cell, value, normal, distance: 0 };
    }
  }
  const cell = {
    x: Math.floor(x.origin) | 0,
    y: Math.floor(y.origin) | 0,
    z: Math.floor(z.origin) | 0,
  };
  // A filter may have emptied the cell or changed its answer since, and no hit has the value 0.
  return { cell, value: valueOf(cell) || first, normal: { x: 0, y: 0, z: 0 }, distance: 0 };
}

function walkChunk(
  chunk: Chunk,
  x: RayAxis,
  y: RayAxis,
  z: RayAxis,
  limit: number,
  filter: Filter,
): VoxelHit | undefined {
  const ex = x.enters(chunk.x);
  const ey = y.enters(chunk.y);
  const ez = z.enters(chunk.z);
  let time = Math.max(ex, ey, ez);
  let i = x.start;
  let j = y.start;
  let k = z.start;
  let crossed: RayAxis | undefined;
  if (time === Infinity) return undefined;
  if (time >= 0) {
    crossed = time === ex ? x : time === ey ? y : z;
    i = x.cellAt(time, chunk.x, false);
    j = y.cellAt(time, chunk.y, crossed === x);
    k = z.cellAt(time, chunk.z, crossed !== z);
  }
  let tx = x.leaves(i, 1);
  let ty = y.leaves(j, 1);
  let tz = z.leaves(k, 1);
  while (time <= limit && i >> 4 === chunk.x && j >> 4 === chunk.y && k >> 4 === chunk.z) {
    const value = chunk.get(indexInChunk(i, j, k));
    // The ray's first voxel, to which it crosses no border, has been let through already.
    if (value !== 0 && crossed !== undefined && blocks(value, filter)) {
      const cell = { x: i | 0, y: j | 0, z: k | 0 };
      const normal = {
        x: crossed === x ? -x.step : 0,
        y: crossed === y ? -y.step : 0,
        z: crossed === z ? -z.step : 0,
      };
      return { cell, value, normal, distance: time };
    }
    time = Math.min(tx, ty, tz);
    if (time === tz) {
      crossed = z;
      k += z.step;
      tz = z.leaves(k, 1);
    } else if (time === ty) {
      crossed = y;
      j += y.step;
      ty = y.leaves(j, 1);
    } else {
      crossed = x;
      i += x.step;
      tx = x.leaves(i, 1);
    }
  }
  return undefined;
}
