import { toCell } from "../collections/cell.ts";
import { checkArray, wrongNumber, wrongType } from "../errors/refusal.ts";
import { isInstance } from "../memory/is_instance.ts";
import type { Chunks } from "./chunks.ts";
import { readImage } from "./read_image.ts";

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
  // The image makes "1,000,000 voxel reads by getMany" over four times as fast as the loop below.
  const areFloat32 = columns.every((column) => isInstance(column, Float32Array));
  if (areFloat32 && x.length >= FEW_POINTS && readImage(chunks, columns, values)) return values;
  for (const column of columns) for (let i = 0; i < x.length; i++) toCell(ACTION, column[i]);
  for (let i = 0; i < x.length; i++) {
    const k = z === undefined ? 0 : Math.floor(z[i]) | 0;
    values[i] = chunks.voxel(Math.floor(x[i]) | 0, Math.floor(y[i]) | 0, k);
  }
  return values;
}
