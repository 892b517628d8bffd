import { toCell } from "../collections/cell.ts";
import { checkArray, wrongNumber, wrongType } from "../errors/refusal.ts";
import { aligned } from "../memory/views.ts";
import { homeArena, takeRegion } from "../wasm/arenas.ts";
import { type Region, WORK_AT } from "../wasm/arena.ts";
import { isInstance } from "../memory/is_instance.ts";
import type { Chunks } from "./chunks.ts";
import type { Directory } from "./directory.ts";
import { IMAGE, imageBytes, writeImage } from "./image.ts";
import { BLOCK, locating } from "./locate.ts";

/** Points as columns of equal length. A table's columns of a position pass as they are. */
export interface PointColumns {
  /** The first axis. */
  readonly x: ArrayLike<number>;
  /** The second axis. */
  readonly y: ArrayLike<number>;
  /** The third axis. It counts as 0 when absent. */
  readonly z?: ArrayLike<number> | undefined;
}

const ACTION = "get many voxels";
/** Fewer points than this do not repay the copy into WebAssembly's memory. */
const FEW_POINTS = 64;

export function getMany(chunks: Chunks, points: PointColumns, out?: Uint32Array): Uint32Array {
  if (typeof points !== "object" || points === null) {
    throw wrongType(ACTION, "columns { x, y, z? }", points);
  }
  const { x, y, z } = points;
  const columns = z === undefined ? [x, y] : [x, y, z];
  columns.forEach((column, axis) => {
    checkArray(ACTION, column, `a column ${"xyz"[axis]}`);
    if (column.length !== x.length) {
      throw wrongNumber(ACTION, `${x.length} items in ${"xyz"[axis]}, as in x`, column.length);
    }
  });
  const values = out === undefined ? new Uint32Array(x.length) : out;
  if (!isInstance(values, Uint32Array)) throw wrongType(ACTION, "a Uint32Array as out", out);
  if (values.length < x.length) {
    throw wrongNumber(ACTION, `room for ${x.length} values in out`, values.length);
  }
  const directory = chunks.directoryFor(x.length);
  if (
    directory !== undefined && x.length >= FEW_POINTS &&
    columns.every((column) => isInstance(column, Float32Array)) &&
    readBySimd(chunks, directory, columns, values)
  ) return values;
  for (const column of columns) for (let i = 0; i < x.length; i++) toCell(ACTION, column[i]);
  for (let i = 0; i < x.length; i++) {
    const k = z === undefined ? 0 : Math.floor(z[i]) | 0;
    values[i] = chunks.voxel(Math.floor(x[i]) | 0, Math.floor(y[i]) | 0, k);
  }
  return values;
}

/** Returns `false`, with nothing written, if there is no WebAssembly or a point is bad. */
function readBySimd(
  chunks: Chunks,
  directory: Directory,
  columns: Float32Array[],
  out: Uint32Array,
): boolean {
  if (!locating.usable) return false;
  // A batch that is large for its map repays an image of it, which WebAssembly reads faster.
  const bytes = imageBytes(chunks, columns[0].length);
  const copy = bytes >= 0 ? takeRegion(aligned(bytes), false) : undefined;
  const read = readBlocks(directory, columns, out, copy);
  copy?.arena?.giveBack(copy);
  return read;
}

/** `copy` is room for a copy of the chunks, if one is to be made. */
function readBlocks(
  directory: Directory,
  columns: Float32Array[],
  out: Uint32Array,
  copy: Region | undefined,
): boolean {
  const { x, y, z, width, height, depth, slots } = directory;
  const { length } = columns[0];
  const memory = (copy?.arena ?? homeArena())?.memory;
  const routines = memory && locating.in(memory);
  if (memory === undefined || routines === undefined) return false;
  const { f32, u32 } = memory.views;
  const first = WORK_AT / 4;
  const located = memory.views.i32.subarray(first);
  const copyIn = (start: number): number => {
    const count = Math.min(BLOCK, length - start);
    for (let axis = 0; axis < 3; axis++) {
      const at = first + axis * BLOCK;
      const copied = axis < columns.length ? count : 0;
      if (copied > 0) f32.set(columns[axis].subarray(start, start + count), at);
      f32.fill(0, at + copied, at + (count + 3 & ~3));
    }
    return count;
  };
  for (let start = 0; start < length; start += BLOCK) {
    if (routines.check(copyIn(start)) !== 0) return false;
  }
  if (copy !== undefined) writeImage(directory, u32, copy.start / 4);
  for (let start = 0; start < length; start += BLOCK) {
    const count = length > BLOCK ? copyIn(start) : length;
    routines.locate(count, x, y, z, width, height, depth);
    if (copy !== undefined) {
      routines.gather(count, copy.start + 4 * IMAGE.heads);
      out.set(u32.subarray(first, first + count), start);
    } else gather(slots, located, count, out, start);
  }
  return true;
}

function gather(
  slots: Directory["slots"],
  located: Int32Array,
  count: number,
  out: Uint32Array,
  start: number,
): void {
  for (let i = 0; i < count; i++) {
    out[start + i] = slots[located[i]].get(located[i + BLOCK]);
  }
}
