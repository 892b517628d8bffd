// A search for the nearest that has to go far would cross many empty cells. It looks at tiles instead: the
// tight boxes round the members of each large square that has any. There are about `sqrt(members)` of
// them, kept in groups of four, as a routine reads them:
//
//   [ least x, four times | y | z | greatest x | y | z ]

import { hashCell } from "../collections/cell.ts";
import { Cells, powerOfTwoFrom } from "./cells.ts";
import type { CrowdColumns } from "./crowd_columns.ts";

export const GROUP_WORDS = 24;
/** From a least coordinate to the greatest on the same axis. */
const GREATEST = 12;

let squares: Cells | undefined;

/** Writes the tiles over the sort's `order`, and returns the number of groups. They change no result. */
export function listTiles(columns: CrowdColumns, count: number, cells: Cells): number {
  squares ??= new Cells();
  const root = Math.sqrt(count);
  const across = columns.axes.length === 2 ? Math.sqrt(root / 3) : Math.sqrt(Math.sqrt(root));
  for (squares.size = cells.size * Math.max(across, 2);; squares.size *= 2) {
    squares.resize();
    const tiles = tryTiles(columns, count, squares);
    if (tiles >= 0) return (tiles + 3) >> 2;
  }
}

/** Returns the number of tiles, or -1 if there would be too many. */
function tryTiles(
  { axes, keys, order, views }: CrowdColumns,
  count: number,
  squares: Cells,
): number {
  const { f32 } = views;
  const most = (count >> 3) + 16;
  // The sort's `keys` serve as a hash table, of a square's hash and its tile plus one.
  const mask = powerOfTwoFrom(2 * most) - 1;
  const first = order.byteOffset >> 2;
  let tiles = 0;
  keys.fill(0, 0, 2 * mask + 2);
  for (let entry = 0; entry < count; entry++) {
    const layer = axes.length === 3 ? squares.cellOf(axes[2][entry]) : 0;
    const x = squares.cellOf(axes[0][entry]);
    const y = squares.cellOf(axes[1][entry]);
    const hash = hashCell(x, y, layer) | 0;
    let slot = hash & mask;
    while (keys[2 * slot + 1] > 0 && keys[2 * slot] !== hash) slot = (slot + 1) & mask;
    if (keys[2 * slot + 1] === 0) {
      if (tiles === most) return -1;
      const group = first + GROUP_WORDS * (tiles >> 2);
      if (tiles % 4 === 0) {
        f32.fill(Infinity, group, group + GREATEST);
        f32.fill(-Infinity, group + GREATEST, group + GROUP_WORDS);
      }
      keys[2 * slot] = hash;
      tiles++;
      keys[2 * slot + 1] = tiles;
    }
    const tile = keys[2 * slot + 1] - 1;
    const leastX = first + GROUP_WORDS * (tile >> 2) + (tile & 3);
    for (let axis = 0; axis < 3; axis++) {
      const at = leastX + 4 * axis;
      const coordinate = axis < axes.length ? axes[axis][entry] : 0;
      if (coordinate < f32[at]) f32[at] = coordinate;
      if (coordinate > f32[at + GREATEST]) f32[at + GREATEST] = coordinate;
    }
  }
  return tiles;
}
