// What a game with no library would write: a counting sort over bare arrays, for a square world of
// known size. These are closures, not classes, because V8 compiles a closure's arrays in as constants.

/** Empty cells around the world, so that no search needs a bounds test, and points may stray by two. */
const MARGIN = 3;

/** Points in the order of their cells, which go row by row. A rank is an index in that order. */
export interface GridByHand {
  /** The cells in a row. */
  readonly across: number;
  /** By cell, the rank of its first point. */
  readonly starts: Int32Array;
  /** By rank, the index of the point. */
  readonly order: Int32Array;
  readonly sortedX: Float32Array;
  readonly sortedY: Float32Array;
  /** Computing a point's cell again is faster than a scattered read of the one that `sort` found. */
  cellOf(x: number, y: number): number;
  /** Sorts the points as they are now. */
  sort(): void;
}

/** A grid over some positions, which lie between 0 and `side`. */
export function gridByHand(
  x: Float32Array,
  y: Float32Array,
  side: number,
  cellSize: number,
): GridByHand {
  const n = x.length;
  const scale = 1 / cellSize;
  const across = Math.ceil(side * scale) + 2 * MARGIN + 1;
  const starts = new Int32Array(across * across + 1);
  const cells = new Int32Array(n);
  const order = new Int32Array(n);
  const sortedX = new Float32Array(n);
  const sortedY = new Float32Array(n);
  const cellOf = (x: number, y: number): number =>
    (y * scale + MARGIN | 0) * across + (x * scale + MARGIN | 0);
  const sort = (): void => {
    starts.fill(0);
    for (let i = 0; i < n; i++) {
      const cell = cellOf(x[i], y[i]);
      cells[i] = cell;
      starts[cell]++;
    }
    rankByCell(cells, starts, order);
    // Scattered reads cost less than scattered writes.
    for (let rank = 0; rank < n; rank++) {
      const i = order[rank];
      sortedX[rank] = x[i];
      sortedY[rank] = y[i];
    }
  };
  return { across, starts, order, sortedX, sortedY, cellOf, sort };
}

/** Fills `order`. `starts` comes as the count of each cell, and leaves as its first rank. */
export function rankByCell(cells: Int32Array, starts: Int32Array, order: Int32Array): void {
  let total = 0;
  for (let cell = 0; cell < starts.length; cell++) {
    total += starts[cell];
    starts[cell] = total;
  }
  for (let i = 0; i < cells.length; i++) {
    const rank = starts[cells[i]] - 1;
    starts[cells[i]] = rank;
    order[rank] = i;
  }
}
