import type { F32, Int, Point } from "../../mod.ts";

/** The arena is `TILES` square, and a tile is `TILE` units wide. */
export const TILES = 72, TILE = 2;
export const MIDDLE: number = TILES * TILE / 2;

/** One quarter's walls, as x, y, width and height in tiles. The others are turns of it. */
// deno-fmt-ignore
const QUARTER = [
  [0, 0, TILES, 1], [29, 29, 4, 1], [29, 30, 1, 3], [34, 22, 7, 1], [20, 20, 3, 3], [18, 29, 1, 6],
  [26, 13, 1, 6], [33, 10, 4, 2], [9, 9, 7, 1], [9, 10, 1, 5], [8, 23, 4, 2],
];

export const WALLS: readonly number[][] = QUARTER.flatMap((wall) =>
  [0, 1, 2, 3].map(() => wall = [TILES - wall[1] - wall[3], wall[0], wall[3], wall[2]])
);

/** 1 for each tile of open floor, by `x + TILES * y`. */
export const FLOOR: Uint8Array = new Uint8Array(TILES * TILES).fill(1);
for (const [x, y, width, height] of WALLS) {
  for (let row = y; row < y + height; row++) {
    FLOOR.fill(0, row * TILES + x, row * TILES + x + width);
  }
}

export function isFloor(tileX: number, tileY: number): boolean {
  return tileX >= 0 && tileX < TILES && FLOOR[tileX + TILES * tileY] === 1;
}

export function isOpen(x: number, y: number): boolean {
  return isFloor(Math.floor(x / TILE), Math.floor(y / TILE));
}

/** In a kernel: the index of the tile under a point. */
export function tileAt(x: F32, y: F32): Int {
  return y.mul(1 / TILE).floor().mul(TILES).add(x.mul(1 / TILE).floor()).toI32();
}

/** The nearest place to an open point at which a circle touches no wall. Its radius is under half a tile. */
export function clearOfWalls(point: Point, radius: number): { x: number; y: number } {
  const tileX = Math.floor(point.x / TILE);
  const tileY = Math.floor(point.y / TILE);
  // The circle can only reach over the corner of its tile that is nearest, and the two sides there.
  const sideX = point.x < (tileX + 0.5) * TILE ? -1 : 1;
  const sideY = point.y < (tileY + 0.5) * TILE ? -1 : 1;
  const cornerX = (tileX + 0.5 + sideX / 2) * TILE;
  const cornerY = (tileY + 0.5 + sideY / 2) * TILE;
  let gapX = Math.abs(cornerX - point.x);
  let gapY = Math.abs(cornerY - point.y);
  if (!isFloor(tileX + sideX, tileY)) gapX = Math.max(gapX, radius);
  if (!isFloor(tileX, tileY + sideY)) gapY = Math.max(gapY, radius);
  const gap = Math.sqrt(gapX * gapX + gapY * gapY);
  if (gap < radius && !isFloor(tileX + sideX, tileY + sideY)) {
    gapX = gap === 0 ? radius : gapX * radius / gap;
    gapY = gap === 0 ? radius : gapY * radius / gap;
  }
  return { x: cornerX - sideX * gapX, y: cornerY - sideY * gapY };
}
