import { CellIndex } from "../collections/cell_index.ts";
import { Body } from "./body.ts";
import { BucketLayout } from "./level/bucket_layout.ts";
import type { IdFilter, Level } from "./level/level.ts";

/**
 * How bodies are spread over cells. A cell size is good when `load` is a few at most. Far above
 * that, make cells smaller; when queries span many cells, make them larger.
 */
export interface SpatialStats {
  /** Bodies in the index. */
  readonly size: number;
  /** Cells that hold a body: the centre of a sphere, or the least corner of a box. */
  readonly cells: number;
  /** The mean number of bodies in those cells. */
  readonly load: number;
  /** The most bodies in one hash bucket: the fullest cell, and any that share its bucket. */
  readonly longestBucket: number;
  /** Size classes in use. Bodies wider than a cell are kept in coarser grids. */
  readonly levels: number;
}

/** Counts by cells of exactly the nominal size, which are those that a user can reckon with. */
export function occupancy(levels: readonly Level[], living: IdFilter | undefined): SpatialStats {
  let size = 0;
  let cells = 0;
  let longestBucket = 0;
  let used = 0;
  for (const level of levels) {
    const { entries, count, cellSizes: [width, height, depth] } = level;
    const bodies = level.countIf(living);
    if (bodies === 0) continue;
    used++;
    const seen = new CellIndex();
    const layout = new BucketLayout();
    const { bounds } = layout;
    const body = new Body();
    const forEachCell = (visit: (x: number, y: number, z: number) => void): void => {
      for (let entry = 0; entry < count; entry++) {
        if (!entries.isLive(entry) || living?.accepts(entries.ids[entry]) === false) continue;
        const { x, y, z } = entries.read(entry, body);
        visit(Math.floor(x / width), Math.floor(y / height), Math.floor(z / depth));
      }
    };
    bounds.fill(0x7fffffff, 0, 3).fill(-0x80000000, 3);
    forEachCell((...cell) => {
      seen.set(...cell, 0);
      cell.forEach((n, axis) => {
        bounds[axis] = Math.min(bounds[axis], n);
        bounds[axis + 3] = Math.max(bounds[axis + 3], n);
      });
    });
    layout.fit(bodies);
    const loads = new Int32Array(layout.count);
    forEachCell((x, y, z) => {
      const key = layout.keyOf(x, y, z);
      loads[key]++;
      longestBucket = Math.max(longestBucket, loads[key]);
    });
    size += bodies;
    cells += seen.size;
  }
  return { size, cells, load: size / Math.max(cells, 1), longestBucket, levels: used };
}
