// A set of sides has one bit for each of the 27 chunks around and including one: that at (x, y, z)
// from it, each of -1, 0 or 1, has bit 13 + x + 3y + 9z.

export const ALL_SIDES = 0x7ffffff;

/** The chunks that a voxel is in or touches by a face, edge or corner, by its index in its own. */
export function sidesOf(index: number): number {
  const along = (cell: number, low: number, middle: number, high: number): number =>
    middle | (cell === 0 ? low : cell === 15 ? high : 0);
  return along(index & 15, 1, 2, 4) * along(index >> 4 & 15, 1, 8, 64) *
    along(index >> 8, 1, 512, 262144);
}
