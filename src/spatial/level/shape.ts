// Which columns some bodies need, as bits. Those of 2D points are only their ids, x and y.

export const DEEP = 1;
export const ROUND = 2;
export const BOXED = 4;

/** The columns of bodies, in the order in which a level and a reader both keep them. */
export const COLUMNS = ["ids", "x", "y", "z", "radius", "toX", "toY", "toZ"] as const;
export const IDS = 0, X = 1, Y = 2, Z = 3, RADIUS = 4, TO_X = 5, TO_Y = 6, TO_Z = 7;

/** By column: the bits that call for it. */
const NEEDS = [0, 0, 0, 1, 2, 4, 4, 5];

export function hasColumn(shape: number, column: number): boolean {
  return (shape & NEEDS[column]) === NEEDS[column];
}
