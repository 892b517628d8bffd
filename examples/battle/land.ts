import {
  FlowField,
  type Int,
  type Point,
  type Vec,
  vec,
  type VecLike,
  VoxelMap,
} from "../../mod.ts";

/** The width of a tile. */
export const TILE = 4;

/** The field: open ground, a ring of cliffs around it, and rocks in the middle. */
export class Land {
  /** Not 0 for each tile that is a rock or a cliff. */
  readonly rocks: VoxelMap = new VoxelMap();
  /** Its size, in tiles. */
  readonly columns: number;
  readonly rows: number;

  /** `roll` gives numbers from 0 up to 1. */
  constructor(area: number, roll: () => number) {
    const rows = this.rows = Math.max(Math.round(Math.sqrt(area / 1.5) / TILE), 20);
    const columns = this.columns = Math.round(1.5 * rows);
    this.rocks.fill({ x: 0, y: 0 }, { x: columns - 1, y: rows - 1 }, 1);
    this.rocks.fill({ x: 1, y: 1 }, { x: columns - 2, y: rows - 2 }, 0);
    // One rock to a plot, with room around it, so that no tile is ever cut off.
    for (let x = Math.round(0.3 * columns); x < 0.7 * columns - 4; x += 9) {
      for (let y = 3; y < rows - 8; y += 9) {
        const corner = { x: x + 3 * roll(), y: y + 3 * roll() };
        if (roll() < 0.3) {
          this.rocks.fill(corner, { x: corner.x + 3 * roll(), y: corner.y + 3 * roll() }, 1);
        }
      }
    }
  }

  get width(): number {
    return TILE * this.columns;
  }

  get height(): number {
    return TILE * this.rows;
  }

  isOpen(x: number, y: number): boolean {
    return this.rocks.get(x / TILE, y / TILE, 0) === 0;
  }

  /** The way from every tile to a column of them. */
  wayTo(column: number): FlowField {
    return this.#wayToAny(Array.from({ length: this.rows }, (_, y) => ({ x: column, y })));
  }

  wayToMiddle(): FlowField {
    const middle = { x: this.columns >> 1, y: this.rows >> 1 };
    while (!this.isOpen(TILE * middle.x, TILE * middle.y)) middle.x++;
    return this.#wayToAny([middle]);
  }

  #wayToAny(goals: readonly Point[]): FlowField {
    const way = new FlowField({
      min: { x: 0, y: 0 },
      max: { x: this.columns - 1, y: this.rows - 1 },
    });
    way.update(goals, (x, y) => this.rocks.get(x, y, 0) === 0, { diagonal: true });
    return way;
  }
}

/** In a kernel: a point, counted in tiles. */
export function inTiles(point: VecLike): Vec {
  return vec(point).scale(1 / TILE);
}

/** In a kernel: where the tile under a point is in a flow field's arrays. */
export function tileAt(point: VecLike, columns: Int): Int {
  const { x, y } = inTiles(point);
  return y.toI32().mul(columns).add(x.toI32());
}
