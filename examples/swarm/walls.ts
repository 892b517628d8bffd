import { VoxelMap } from "../../mod.ts";

export const WIDTH = 1440;
export const HEIGHT = 1080;
/** The side of a wall voxel, in world units. */
export const TILE = 12;

const TITLE = [
  "###   ####  #   #  ###  #####  ####  #   #",
  "#  #  #     ##  #   #       #  #     ##  #",
  "#  #  #     ##  #   #      #   #     ##  #",
  "#  #  ###   # # #   #     #    ###   # # #",
  "#  #  #     #  ##   #    #     #     #  ##",
  "#  #  #     #  ##   #   #      #     #  ##",
  "###   ####  #   #  ###  #####  ####  #   #",
];

/** The painted walls: one layer of a voxel map. */
export class Walls {
  readonly voxels: VoxelMap = new VoxelMap();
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

  /** Whether a point is in a wall or off the field. */
  blocks(x: number, y: number): boolean {
    return x <= 0 || y <= 0 || x >= WIDTH || y >= HEIGHT ||
      this.voxels.get(x / TILE, y / TILE, 0) !== 0;
  }

  /** Fills or empties two by two voxels. */
  paint(x: number, y: number, solid: boolean): void {
    for (const i of [0, 1]) {
      for (const j of [0, 1]) this.voxels.set(x / TILE + i, y / TILE + j, 0, solid ? 1 : 0);
    }
    this.changed = true;
  }

  clear(): void {
    this.voxels.clear();
    this.changed = true;
  }
}
