// Close pairs in a grid by hand. Each point looks at half of its neighbourhood: the rest of its own
// cell and the next, then three cells of the next row. Most of the cost is in mispredicted branches,
// so one loop takes both runs of ranks and jumps the gap between them by a mask, and each candidate
// is written down and then kept or not by adding 1 or 0 to the count.

import { type GridByHand, rankByCell } from "./grid_by_hand.ts";

/** Room for this many pairs a point. Too little would show as a wrong result. */
const ROOM = 4;

/** Pair `k` is `a[k]` and `b[k]`. */
export interface PairList {
  readonly a: Uint32Array;
  readonly b: Uint32Array;
  /** Lists the pairs, and gives their number. */
  list(): number;
}

/** The pairs of ranks within `radius`, which is at most a cell's width, as of the last sort. */
export function rankPairs(grid: GridByHand, radius: number): PairList {
  const { across, starts, sortedX, sortedY, cellOf } = grid;
  const n = sortedX.length;
  const reach = radius * radius;
  const a = new Uint32Array(ROOM * n);
  const b = new Uint32Array(ROOM * n);
  const list = (): number => {
    let count = 0;
    for (let rank = 0; rank < n; rank++) {
      const x = sortedX[rank];
      const y = sortedY[rank];
      const cell = cellOf(x, y);
      const rowEnd = starts[cell + 2];
      const gap = starts[cell + across - 1] - rowEnd;
      const end = starts[cell + across + 2] - gap;
      for (let next = rank + 1; next < end; next++) {
        const other = next + (gap & (rowEnd - 1 - next) >> 31);
        const dx = x - sortedX[other];
        const dy = y - sortedY[other];
        a[count] = rank;
        b[count] = other;
        count += +(dx * dx + dy * dy <= reach);
      }
    }
    return count;
  };
  return { a, b, list };
}

/** Counts the same pairs, and lists none. */
export function pairCounter(grid: GridByHand, radius: number): () => number {
  const { across, starts, sortedX, sortedY, cellOf } = grid;
  const n = sortedX.length;
  const reach = radius * radius;
  return () => {
    let count = 0;
    for (let rank = 0; rank < n; rank++) {
      const x = sortedX[rank];
      const y = sortedY[rank];
      const cell = cellOf(x, y);
      const rowEnd = starts[cell + 2];
      const gap = starts[cell + across - 1] - rowEnd;
      const end = starts[cell + across + 2] - gap;
      for (let next = rank + 1; next < end; next++) {
        const other = next + (gap & (rowEnd - 1 - next) >> 31);
        const dx = x - sortedX[other];
        const dy = y - sortedY[other];
        count += +(dx * dx + dy * dy <= reach);
      }
    }
    return count;
  };
}

/** Sorts the grid, and lists the pairs of ids. */
export function idPairs(grid: GridByHand, ids: Uint32Array, radius: number): PairList {
  const { order, sort } = grid;
  const { a, b, list: listRanks } = rankPairs(grid, radius);
  const sortedIds = new Uint32Array(ids.length);
  const list = (): number => {
    sort();
    for (let rank = 0; rank < ids.length; rank++) sortedIds[rank] = ids[order[rank]];
    const count = listRanks();
    for (let k = 0; k < count; k++) {
      a[k] = sortedIds[a[k]];
      b[k] = sortedIds[b[k]];
    }
    return count;
  };
  return { a, b, list };
}

/** The same in a cube, where half a neighbourhood has three more runs in the next layer. */
export function idPairs3D(
  { ids, x, y, z }: { ids: Uint32Array; x: Float32Array; y: Float32Array; z: Float32Array },
  side: number,
  radius: number,
): PairList {
  const n = ids.length;
  const scale = 1 / radius;
  const reach = radius * radius;
  const across = Math.ceil(side * scale) + 3;
  const layer = across * across;
  // From a cell to the middle of each run. With five runs, masks cost as much as they save.
  const middles = Int32Array.of(0, across, layer - across, layer, layer + across);
  const starts = new Int32Array(layer * across + 1);
  const cells = new Int32Array(n);
  const order = new Int32Array(n);
  const sortedIds = new Uint32Array(n);
  const [sortedX, sortedY, sortedZ] = [x, y, z].map(() => new Float32Array(n));
  const a = new Uint32Array(ROOM * n);
  const b = new Uint32Array(ROOM * n);
  const cellOf = (x: number, y: number, z: number): number =>
    (z * scale + 1 | 0) * layer + (y * scale + 1 | 0) * across + (x * scale + 1 | 0);
  const sort = (): void => {
    starts.fill(0);
    for (let i = 0; i < n; i++) {
      const cell = cellOf(x[i], y[i], z[i]);
      cells[i] = cell;
      starts[cell]++;
    }
    rankByCell(cells, starts, order);
    for (let rank = 0; rank < n; rank++) {
      const i = order[rank];
      sortedIds[rank] = ids[i];
      sortedX[rank] = x[i];
      sortedY[rank] = y[i];
      sortedZ[rank] = z[i];
    }
  };
  const scan = (): number => {
    let count = 0;
    for (let rank = 0; rank < n; rank++) {
      const id = sortedIds[rank];
      const px = sortedX[rank];
      const py = sortedY[rank];
      const pz = sortedZ[rank];
      const cell = cellOf(px, py, pz);
      for (let run = 0; run < middles.length; run++) {
        const middle = cell + middles[run];
        const end = starts[middle + 2];
        for (let other = run === 0 ? rank + 1 : starts[middle - 1]; other < end; other++) {
          const dx = px - sortedX[other];
          const dy = py - sortedY[other];
          const dz = pz - sortedZ[other];
          a[count] = id;
          b[count] = sortedIds[other];
          count += +(dx * dx + dy * dy + dz * dz <= reach);
        }
      }
    }
    return count;
  };
  const list = (): number => {
    sort();
    return scan();
  };
  return { a, b, list };
}
