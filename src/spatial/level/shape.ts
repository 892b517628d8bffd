// Which columns some bodies need, as bits. Those of 2D points are only their ids, x and y.

export const DEEP = 1;
export const ROUND = 2;
export const BOXED = 4;

/** The columns of bodies, in the order in which a level and a reader both keep them. */
export const COLUMNS = ["ids", "x", "y", "z", "radius", "toX", "toY", "toZ"] as const;
export const IDS = 0;
export const X = 1;
export const Y = 2;
export const Z = 3;
export const RADIUS = 4;
export const TO_X = 5;
export const TO_Y = 6;
export const TO_Z = 7;

/** By column: the bits that call for it. */
const NEEDS = [0, 0, 0, 1, 2, 4, 4, 5];

export function hasColumn(shape: number, column: number): boolean {
  return (shape & NEEDS[column]) === NEEDS[column];
}
