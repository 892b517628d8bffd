import type { Point } from "../../mod.ts";

export const WIDTH = 1440;
export const HEIGHT = 1080;
/** The side of a wall tile, in world units. */
export const TILE = 12;
export const COLUMNS = WIDTH / TILE;

const TITLE = [
  "###   ####  #   #  ###  #####  ####  #   #",
  "#  #  #     ##  #   #       #  #     ##  #",
  "#  #  #     ##  #   #      #   #     ##  #",
  "#  #  ###   # # #   #     #    ###   # # #",
  "#  #  #     #  ##   #    #     #     #  ##",
  "#  #  #     #  ##   #   #      #     #  ##",
  "###   ####  #   #  ###  #####  ####  #   #",
];

/** Whether a point is in a wall or off the field. */
export function blocks(tiles: Uint8Array, x: number, y: number): boolean {
  return !isOnField(x, y) || tiles[tileAt(x, y)] !== 0;
}

function isOnField(x: number, y: number): boolean {
  return x > 0 && y > 0 && x < WIDTH && y < HEIGHT;
}

function tileAt(x: number, y: number): number {
  return Math.floor(y / TILE) * COLUMNS + Math.floor(x / TILE);
}

/** The painted walls, in an array that a kernel can take. */
export class Walls {
  readonly tiles: Uint8Array = new Uint8Array(COLUMNS * HEIGHT / TILE);
  /** Whether they differ from what was last drawn. */
  changed = true;

  constructor() {
    const left = WIDTH / 2 - TITLE[0].length * TILE, top = HEIGHT / 2 - TITLE.length * TILE;
    TITLE.forEach((line, j) => {
      for (let i = 0; i < line.length; i++) {
        if (line[i] === "#") this.paint(left + 2 * i * TILE, top + 2 * j * TILE, true);
      }
    });
  }

  /** The number of tiles that are walls. */
  get size(): number {
    return this.tiles.reduce((sum, tile) => sum + tile);
  }

  /** Fills or empties two by two tiles. */
  paint(x: number, y: number, solid: boolean): void {
    for (const a of [x, x + TILE]) {
      for (const b of [y, y + TILE]) if (isOnField(a, b)) this.tiles[tileAt(a, b)] = Number(solid);
    }
    this.changed = true;
  }

  /** Paints along a line, with the brush centred on it. */
  stroke(from: Point, to: Point, solid: boolean): void {
    const dx = to.x - from.x, dy = to.y - from.y;
    const steps = Math.max(Math.ceil(2 * Math.hypot(dx, dy) / TILE), 1);
    for (let i = 0; i <= steps; i++) {
      this.paint(from.x + dx * i / steps - TILE / 2, from.y + dy * i / steps - TILE / 2, solid);
    }
  }

  clear(): void {
    this.tiles.fill(0);
    this.changed = true;
  }
}
