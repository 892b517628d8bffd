import { Graphics } from "pixi.js";
import type { Entity, EntityGrid, Point } from "../../mod.ts";
import { HEIGHT, WIDTH } from "./walls.ts";

/** The least side of a square on screen. Lines any closer blur into grey. */
const LEAST_PIXELS = 16;

/** Shows how full the grid is. Cells that are too small to see are taken several to a square. */
export class GridOverlay {
  readonly graphics: Graphics = new Graphics();
  /** The cells along a side of a square. */
  span = 1;
  /** The entities in the fullest square on screen. */
  fullest = 0;
  readonly #found: Entity[] = [];

  /** Draws the squares between two corners of the world, at `scale` pixels to a unit. */
  draw(grid: EntityGrid, min: Point, max: Point, scale: number): void {
    this.span = 2 ** Math.max(Math.ceil(Math.log2(LEAST_PIXELS / scale / grid.cellSize)), 0);
    const side = this.span * grid.cellSize, graphics = this.graphics.clear();
    const starts = (from: number, to: number, length: number): number[] => {
      const first = Math.floor(Math.max(from, 0) / side),
        end = Math.ceil(Math.min(to, length) / side);
      return Array.from({ length: end - first }, (_, i) => (first + i) * side);
    };
    const columns = starts(min.x, max.x, WIDTH), rows = starts(min.y, max.y, HEIGHT);
    const squares = columns.flatMap((x) =>
      rows.map((y) => {
        const count = grid.inBox({ x, y }, { x: x + side, y: y + side }, this.#found).length;
        return { x, y, count };
      })
    );
    this.fullest = squares.reduce((most, { count }) => Math.max(most, count), 0);
    for (const { x, y, count } of squares) {
      if (count === 0) continue;
      graphics.rect(x, y, Math.min(side, WIDTH - x), Math.min(side, HEIGHT - y))
        .fill({ color: 0xffc53d, alpha: 0.75 * (count / this.fullest) ** 2 });
    }
    for (const x of columns) graphics.moveTo(x, 0).lineTo(x, HEIGHT);
    for (const y of rows) graphics.moveTo(0, y).lineTo(WIDTH, y);
    graphics.stroke({ color: 0xffffff, alpha: 0.2, pixelLine: true });
  }
}
