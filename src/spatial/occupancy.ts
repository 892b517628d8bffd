import { CellIndex } from "../collections/cell_index.ts";
import type { Level } from "./level.ts";

/**
 * How bodies are spread over cells. A cell size is good when `load` is a few at most. Far above
 * that, make cells smaller; when queries span many cells, make them larger.
 */
export interface SpatialStats {
  /** Bodies in the index. */
  readonly size: number;
  /** Cells that hold the centre of a body. */
  readonly cells: number;
  /** The mean number of bodies in those cells. */
  readonly load: number;
  /** The most bodies in one hash bucket: the fullest cell, and any that share its bucket. */
  readonly longestBucket: number;
  /** Size classes in use. Bodies wider than a cell are kept in coarser grids. */
  readonly levels: number;
}

/** Counts the cells of levels that are packed. */
export function occupancy(levels: readonly Level[]): SpatialStats {
  let size = 0, cells = 0, longestBucket = 0;
  for (const level of levels) {
    const seen = new CellIndex(), { spheres: s, starts } = level;
    for (let i = 0; i < 4 * level.count; i += 4) {
      seen.set(level.cellOf(s[i]), level.cellOf(s[i + 1]), level.cellOf(s[i + 2]), 0);
    }
    for (let b = 0; b < level.buckets.count; b++) {
      longestBucket = Math.max(longestBucket, starts[b + 1] - starts[b]);
    }
    size += level.size;
    cells += seen.size;
  }
  return { size, cells, load: size / Math.max(cells, 1), longestBucket, levels: levels.length };
}
