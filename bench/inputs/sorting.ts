// A large world is faster with its rows in the order of its cells. Every entrant of a race gets that help.

/** The steps from one sort to the next, as the manual advises. It is 1 for a world too small to gain. */
export function sortPeriod(entities: number): number {
  return entities >= 100_000 ? 30 : 1;
}

export function isSortDue(entities: number, step: number): boolean {
  const period = sortPeriod(entities);
  return period > 1 && step % period === 0;
}

type Column = Float32Array | Int32Array | Uint8Array;

/** Gives a function that puts item `order[i]` of each column in place `i`. */
export function permuter(columns: readonly Column[]): (order: ArrayLike<number>) => void {
  // The items of four bytes are moved as integers, so that the loop sees few kinds of array.
  const items = columns.map((column) =>
    column instanceof Uint8Array
      ? column
      : new Int32Array(column.buffer, column.byteOffset, column.length)
  );
  const spare = new Int32Array(columns[0].length);
  return (order) => {
    for (const column of items) {
      for (let i = 0; i < spare.length; i++) spare[i] = column[order[i]];
      column.set(spare);
    }
  };
}
