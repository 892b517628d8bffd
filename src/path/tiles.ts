import { CellIndex } from "../collections/cell_index.ts";
import { resized } from "../memory/resized.ts";
import { type PathStep, stepsFor } from "./moves.ts";

/** One way of moving, laid out for tiles of 64 cells: 8 × 8, or 4 × 4 × 4. */
export class Moves {
  readonly steps: readonly PathStep[];
  /** By `32 * cell + step`: 64 times the side of the tile that it leaves by, plus the cell reached. */
  readonly leads: Uint16Array = new Uint16Array(64 * 32);
  /** Bits of a cell's x, and of its y, within a tile. Those of z are the rest. */
  declare readonly bits: number;
  declare readonly diagonal: boolean;

  constructor(solid: boolean, diagonal: boolean) {
    const bits = solid ? 2 : 3;
    this.bits = bits;
    const last = (1 << bits) - 1;
    this.diagonal = diagonal;
    this.steps = stepsFor({ x: 1, y: 1, z: +solid }, diagonal);
    for (let cell = 0; cell < 64; cell++) {
      this.steps.forEach((step, i) => {
        const x = (cell & last) + step.x;
        const y = (cell >> bits & last) + step.y;
        const z = (cell >> 2 * bits) + step.z;
        const side = 13 + (x >> bits) + 3 * (y >> bits) + 9 * (z >> bits);
        this.leads[32 * cell + i] = side << 6 | x & last | (y & last) << bits |
          (z & last) << 2 * bits;
      });
    }
  }
}

/**
 * Numbers the cells of endless space as a search reaches them. A node is `64 * tile + cell`, and tiles
 * link to their neighbours, so a step takes two reads where a table of cells would hash.
 */
export class Tiles {
  count = 0;
  /** By `32 * tile + side`: the first node of the tile on that side, or -1 until it is needed. */
  links: Int32Array = new Int32Array(32 * 16);
  /** By tile, in threes: its least corner. */
  corners: Int32Array = new Int32Array(3 * 16);
  readonly #index = new CellIndex();

  clear(): void {
    this.#index.clear(this.count);
    this.count = 0;
  }

  /** The node of a cell, in a tile made if need be. */
  nodeAt(x: number, y: number, z: number, bits: number): number {
    const last = (1 << bits) - 1;
    const lastZ = 63 >> 2 * bits;
    const tile = this.#index.getOrInsert(x & ~last, y & ~last, z & ~lastZ, this.count);
    if (tile === this.count) {
      if (3 * this.count++ === this.corners.length) {
        this.corners = resized(this.corners, 6 * tile);
        this.links = resized(this.links, 64 * tile);
      }
      this.corners[3 * tile] = x & ~last;
      this.corners[3 * tile + 1] = y & ~last;
      this.corners[3 * tile + 2] = z & ~lastZ;
      for (let side = 0; side < 27; side++) this.links[32 * tile + side] = -1;
      this.links[32 * tile + 13] = tile << 6;
    }
    return tile << 6 | x & last | (y & last) << bits | (z & lastZ) << 2 * bits;
  }
}
