import { type Cell, toCell } from "../collections/cell.ts";
import {
  checkBoolean,
  checkFunction,
  checkOptions,
  wrongNumber,
  wrongType,
} from "../errors/refusal.ts";
import { type Box, checkBox } from "../geometry/box.ts";
import { type Point, toTriple } from "../geometry/point.ts";
import { Ray } from "../geometry/ray.ts";
import { isInstance } from "../memory/is_instance.ts";
import { indexInChunk } from "./chunk.ts";
import { Chunks } from "./chunks.ts";
import { fill } from "./fill.ts";
import { filterIn } from "./filter.ts";
import { getMany, type PointColumns } from "./get_many.ts";
import { raycastVoxels, type VoxelHit } from "./raycast.ts";
import { ALL_SIDES, sidesOf } from "./sides.ts";
import { sweep, type SweepResult } from "./sweep.ts";
import { accessByMap, VoxelAccess } from "./voxel_access.ts";
import { chunksFromBytes, chunksToBytes } from "./voxel_bytes.ts";

/** The side of a chunk in voxels. Voxel `x` is in chunk `Math.floor(x / CHUNK_SIZE)`. */
export const CHUNK_SIZE = 16;

/** What a {@linkcode VoxelMap} holds. */
export interface VoxelStats {
  /** Voxels that are not 0. */
  readonly size: number;
  /** Chunks that hold any. */
  readonly chunks: number;
  /** Of those, the chunks that are one value throughout. */
  readonly uniformChunks: number;
  /** Memory in use, with an estimate for each chunk's JavaScript objects. */
  readonly bytes: number;
}

/**
 * A `u32` for each integer cell, 0 for empty, without bounds within 32-bit coordinates. Fractions
 * are floored. Voxels are kept in palette-compressed chunks, so memory follows what is in the map.
 *
 * @example
 * ```ts
 * import { VoxelMap } from "@denizen/denizen";
 *
 * const voxels = new VoxelMap();
 * voxels.fill({ x: -50, y: -1, z: -50 }, { x: 50, y: -1, z: 50 }, 1);
 * voxels.raycast({ x: 0, y: 9, z: 0 }, { x: 0, y: -1, z: 0 }, Infinity)?.distance; // 9
 * ```
 */
export class VoxelMap {
  readonly #chunks = new Chunks();

  /** An empty map. */
  constructor() {
    accessByMap.set(this, new VoxelAccess(this.#chunks));
  }

  /** The map that {@linkcode toBytes} saved. Bad bytes throw a `FormatError`. */
  static fromBytes(bytes: Uint8Array | ArrayBuffer): VoxelMap {
    const map = new VoxelMap();
    chunksFromBytes(map.#chunks, bytes);
    return map;
  }

  /** The number of voxels that are not 0. */
  get size(): number {
    return this.#chunks.solid;
  }

  /** The value of a voxel, in O(1). */
  get(x: number, y: number, z: number): number {
    const action = "get a voxel";
    return this.#chunks.voxel(toCell(action, x), toCell(action, y), toCell(action, z));
  }

  /** The voxel under each point, in `out` or a new array. `Float32Array` columns go through SIMD. */
  getMany(points: PointColumns, out?: Uint32Array): Uint32Array {
    return getMany(this.#chunks, points, out);
  }

  /** Writes a voxel, in amortized O(1). 0 empties it. */
  set(x: number, y: number, z: number, value: number): void {
    const action = "set a voxel";
    const i = toCell(action, x);
    const j = toCell(action, y);
    const k = toCell(action, z);
    checkValue(action, value);
    const index = indexInChunk(i, j, k);
    this.#chunks.edit(
      i >> 4,
      j >> 4,
      k >> 4,
      (chunk) => chunk.set(index, value) ? sidesOf(index) : 0,
    );
  }

  /** Writes a box, both corners included. Unless it writes 0, it may touch 524,288 chunks at most. */
  fill(min: Point, max: Point, value: number): void {
    checkBox("fill", min, max, 1);
    checkValue("fill", value);
    fill(this.#chunks, Int32Array.from([...toTriple(min), ...toTriple(max)], Math.floor), value);
  }

  /** Empties the map, and gives the memory back. */
  clear(): void {
    for (const { x, y, z } of this.chunks()) this.deleteChunk(x, y, z);
  }

  /** How many voxels have each value but 0, in O(chunks). */
  counts(): Map<number, number> {
    const counts = new Map<number, number>();
    for (const chunk of this.#chunks.all) {
      chunk.forEachValue((value, count) => counts.set(value, (counts.get(value) ?? 0) + count));
    }
    counts.delete(0);
    return counts;
  }

  /** Visits each voxel that is not 0. One that `visit` adds may or may not be visited. */
  forEach(visit: (x: number, y: number, z: number, value: number) => void): void {
    checkFunction("forEach", visit);
    for (const chunk of [...this.#chunks.all]) {
      const x = 16 * chunk.x;
      const y = 16 * chunk.y;
      const z = 16 * chunk.z;
      for (let i = 0; i < 4096; i++) {
        const value = chunk.get(i);
        if (value !== 0) visit(x + (i & 15), y + (i >> 4 & 15), z + (i >> 8), value);
      }
    }
  }

  // The options of `raycast` and `sweep` are a type parameter so that a subclass may have a parameter of its
  // own in their place. The signature without them comes last, as that is the one which `bind` takes. It
  // has the type parameter too, or a function that is assigned to the method would get no types for its parameters.

  /**
   * The first voxel on a ray that `filter` says blocks: it is a `Set` of the values that do, or a function
   * that gives `true` for them. It is never asked about 0.
   */
  raycast<
    Options extends {
      readonly filter?: ReadonlySet<number> | ((value: number) => boolean) | undefined;
    },
  >(
    origin: Point,
    direction: Point,
    maxDistance: number,
    options: NoInfer<Options> | undefined,
  ): VoxelHit | undefined;
  /** The first voxel on a ray. `direction` may have any length, and `maxDistance` may be infinite. */
  raycast<
    _Options extends {
      readonly filter?: ReadonlySet<number> | ((value: number) => boolean) | undefined;
    },
  >(origin: Point, direction: Point, maxDistance: number): VoxelHit | undefined;
  raycast(
    origin: Point,
    direction: Point,
    maxDistance: number,
    options?: unknown,
    next?: unknown,
  ): VoxelHit | undefined {
    const ray = new Ray(origin, direction, maxDistance, 1);
    return raycastVoxels(this.#chunks, ray, filterIn("raycast", options, next));
  }

  /**
   * How far a box can move among the voxels that `filter` says block: it is a `Set` of the values that do,
   * or a function that gives `true` for them. It is never asked about 0.
   */
  sweep<
    Options extends {
      readonly filter?: ReadonlySet<number> | ((value: number) => boolean) | undefined;
    },
  >(box: Box, motion: Point, options: NoInfer<Options> | undefined): SweepResult;
  /**
   * How far a box can move, sliding along what it meets. It never tunnels, at any speed. Voxels that
   * the box is inside at the start do not stop it, unless it is inside by no more than rounding.
   */
  sweep<
    _Options extends {
      readonly filter?: ReadonlySet<number> | ((value: number) => boolean) | undefined;
    },
  >(box: Box, motion: Point): SweepResult;
  sweep(box: Box, motion: Point, options?: unknown, next?: unknown): SweepResult {
    return sweep(this.#chunks, box, motion, filterIn("sweep", options, next));
  }

  /** The places of the chunks that hold anything, in a new array. */
  chunks(): Cell[] {
    return this.#chunks.all.map(({ x, y, z }) => ({ x, y, z }));
  }

  /** The 4096 voxels of a chunk, that at (x, y, z) within it at index `x + 16 * y + 256 * z`. */
  readChunk(
    x: number,
    y: number,
    z: number,
    out: Uint32Array = new Uint32Array(4096),
  ): Uint32Array {
    const action = "read a chunk";
    const chunk = this.#chunks.at(...toChunk(action, x, y, z));
    if (!isInstance(out, Uint32Array)) throw wrongType(action, "a Uint32Array as out", out);
    if (out.length !== 4096) throw wrongNumber(action, "4096 items in out", out.length);
    return chunk === undefined ? out.fill(0) : chunk.read(out);
  }

  /** Replaces a chunk with 4096 values in the order of {@linkcode readChunk}. */
  writeChunk(x: number, y: number, z: number, values: ArrayLike<number>): void {
    const action = "write a chunk";
    const place = toChunk(action, x, y, z);
    if (values?.length !== 4096) throw wrongNumber(action, "4096 values", values?.length);
    if (
      ![Uint8Array, Uint16Array, Uint32Array].some((Class) => isInstance<object>(values, Class))
    ) {
      for (let i = 0; i < 4096; i++) checkValue(action, values[i]);
    }
    const copy = new Uint32Array(values);
    this.#chunks.edit(...place, (chunk) => {
      let sides = 0;
      for (let i = 0; i < 4096; i++) if (chunk.get(i) !== copy[i]) sides |= sidesOf(i);
      if (sides !== 0) chunk.write(copy);
      return sides;
    });
  }

  /** Empties a chunk. */
  deleteChunk(x: number, y: number, z: number): void {
    this.#chunks.edit(
      ...toChunk("delete a chunk", x, y, z),
      (chunk) => chunk.fill(0) ? ALL_SIDES : 0,
    );
  }

  /** As the callback of `map` and the like, it is given a number, which it ignores. */
  takeChangedChunk(options?: { readonly borders?: boolean | undefined } | number): Cell | undefined;
  /**
   * Takes the place of the next chunk from the queue of those that have changed or been emptied. A
   * chunk waits there once however often it changes. The first call queues every chunk. With `borders`,
   * so does each chunk that holds anything across a face, edge or corner that an edit touched.
   */
  takeChangedChunk(options?: { readonly borders?: boolean | undefined }): Cell | undefined;
  takeChangedChunk(
    options: { readonly borders?: boolean | undefined } | number = {},
  ): Cell | undefined {
    if (typeof options === "number") options = {};
    const action = "take a changed chunk";
    const chunks = this.#chunks;
    checkOptions(action, options, ["borders"]);
    const { borders = false } = options;
    checkBoolean(action, "borders", borders);
    if (borders) chunks.changed.addBorders((x, y, z) => chunks.at(x, y, z) !== undefined);
    return chunks.changed.take();
  }

  /** The map as versioned, checksummed bytes. Equal maps give equal bytes. */
  toBytes(): Uint8Array<ArrayBuffer> {
    return chunksToBytes(this.#chunks);
  }

  /** Counts of chunks and memory, in O(chunks). */
  stats(): VoxelStats {
    const { all, solid, bytes } = this.#chunks;
    const uniformChunks = all.filter((chunk) => chunk.bits === 0).length;
    // Measured in V8: a chunk's own object, and the typed array that a mixed one owns.
    const objects = 112 * all.length + 200 * (all.length - uniformChunks);
    return { size: solid, chunks: all.length, uniformChunks, bytes: bytes + objects };
  }
}

function checkValue(action: string, value: number): void {
  if (typeof value !== "number" || value >>> 0 !== value) {
    throw wrongNumber(action, "an integer from 0 to 4294967295", value);
  }
}

/** Refuses a coordinate that no chunk has. */
export function checkChunk(action: string, n: number): void {
  if (typeof n !== "number" || n << 4 >> 4 !== n) {
    throw wrongNumber(action, "an integer from -134217728 to 134217727 as its place", n);
  }
}

function toChunk(action: string, x: number, y: number, z: number): [number, number, number] {
  for (const n of [x, y, z]) checkChunk(action, n);
  return [x | 0, y | 0, z | 0];
}
