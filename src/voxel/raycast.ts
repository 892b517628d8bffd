import type { Cell } from "../collections/cell.ts";
import { type Ray, Span } from "../geometry/ray.ts";
import { type Chunk, indexInChunk } from "./chunk.ts";
import type { Chunks } from "./chunks.ts";

/** The first voxel on a ray. */
export interface VoxelHit {
  /** Where it is. */
  readonly cell: Cell;
  /** Its value. */
  readonly value: number;
  /** Points out of the face that was hit. It is all 0 if the ray starts inside the voxel. */
  readonly normal: Cell;
  /** How far along the ray that face is. */
  readonly distance: number;
}

/**
 * One axis of a ray. The time of a crossing comes from one formula, never from a running sum, so the
 * walk over chunks and that over voxels agree exactly. At a tie z crosses first, then y, then x.
 */
class Axis {
  declare readonly origin: number;
  declare readonly speed: number;
  declare readonly start: number;
  declare readonly step: number;
  declare private readonly slowness: number;

  constructor(origin: number, speed: number) {
    this.origin = origin;
    this.speed = speed;
    this.start = Math.floor(origin) | 0;
    this.step = speed < 0 ? -1 : 1;
    // Finite, so that a start on a border gives time 0 and not `NaN`.
    this.slowness = speed === 0 ? Infinity : Math.max(1 / speed, -Number.MAX_VALUE);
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
    const { step } = this, edge = 16 * chunk + (step > 0 ? 0 : 15);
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

/** Steps from chunk to chunk, and from voxel to voxel only in those that hold anything. */
export function raycastVoxels(chunks: Chunks, ray: Ray): VoxelHit | undefined {
  const x = new Axis(ray.x, ray.dx / ray.length), y = new Axis(ray.y, ray.dy / ray.length);
  const z = new Axis(ray.z, ray.dz / ray.length), { bounds } = chunks, limit = ray.maxDistance;
  let i = x.start >> 4, j = y.start >> 4, k = z.start >> 4;
  let tx = x.leaves(i, 16), ty = y.leaves(j, 16), tz = z.leaves(k, 16);
  for (let budget = chunks.all.length + 16; budget > 0; budget--) {
    const chunk = chunks.at(i, j, k), hit = chunk && walkChunk(chunk, x, y, z, limit);
    if (hit !== undefined || Math.min(tx, ty, tz) > limit) return hit;
    if (
      x.isPast(i, bounds[0], bounds[3]) || y.isPast(j, bounds[1], bounds[4]) ||
      z.isPast(k, bounds[2], bounds[5])
    ) return undefined;
    if (tz <= tx && tz <= ty) tz = z.leaves(k += z.step, 16);
    else if (ty <= tx) ty = y.leaves(j += y.step, 16);
    else tx = x.leaves(i += x.step, 16);
  }
  // The walk has cost as much as trying every chunk would, so that is done instead.
  const span = new Span(), order = (c: Chunk): number => c.x * x.step + c.y * y.step + c.z * z.step;
  const near = (axis: Axis, place: number): Span =>
    span.clip(axis.origin, axis.speed, 16 * place - 1, 16 * place + 17);
  const onRay = chunks.all.filter((chunk) => {
    span.reset(0, limit);
    near(x, chunk.x);
    near(y, chunk.y);
    return !near(z, chunk.z).isEmpty;
  });
  for (const chunk of onRay.sort((a, b) => order(a) - order(b))) {
    const hit = walkChunk(chunk, x, y, z, limit);
    if (hit !== undefined) return hit;
  }
  return undefined;
}

function walkChunk(chunk: Chunk, x: Axis, y: Axis, z: Axis, limit: number): VoxelHit | undefined {
  const ex = x.enters(chunk.x), ey = y.enters(chunk.y), ez = z.enters(chunk.z);
  let time = Math.max(ex, ey, ez), i = x.start, j = y.start, k = z.start, crossed: Axis | undefined;
  if (time === Infinity) return undefined;
  if (time >= 0) {
    crossed = time === ex ? x : time === ey ? y : z;
    i = x.cellAt(time, chunk.x, false);
    j = y.cellAt(time, chunk.y, crossed === x);
    k = z.cellAt(time, chunk.z, crossed !== z);
  }
  let tx = x.leaves(i, 1), ty = y.leaves(j, 1), tz = z.leaves(k, 1);
  while (time <= limit && i >> 4 === chunk.x && j >> 4 === chunk.y && k >> 4 === chunk.z) {
    const value = chunk.get(indexInChunk(i, j, k));
    if (value !== 0) {
      const [nx, ny, nz] = [x, y, z].map((axis) => axis === crossed ? -axis.step : 0);
      const cell = { x: i | 0, y: j | 0, z: k | 0 };
      return { cell, value, normal: { x: nx, y: ny, z: nz }, distance: Math.max(time, 0) };
    }
    time = Math.min(tx, ty, tz);
    if (time === tz) tz = (crossed = z).leaves(k += z.step, 1);
    else if (time === ty) ty = (crossed = y).leaves(j += y.step, 1);
    else tx = (crossed = x).leaves(i += x.step, 1);
  }
  return undefined;
}
