import { HEIGHT, WIDTH } from "./walls.ts";

/** The plain loops' own grid: a counting sort of rows by cell, with a rim of empty cells. */
export class Cells {
  /** The cells in a line, and by cell the rank of its first row. */
  across = 0;
  starts: Int32Array = new Int32Array(0);
  /** By rank: the row, and its cell. */
  rows: Int32Array = new Int32Array(0);
  cells: Int32Array = new Int32Array(0);
  #cellOfRow = new Int32Array(0);

  sort(x: Float32Array, y: Float32Array, size: number): void {
    const across = this.across = Math.ceil(WIDTH / size) + 3;
    const count = across * (Math.ceil(HEIGHT / size) + 3);
    if (count !== this.starts.length) this.starts = new Int32Array(count);
    if (x.length !== this.rows.length) {
      [this.rows, this.cells, this.#cellOfRow] = [0, 1, 2].map(() => new Int32Array(x.length));
    }
    const { starts, rows, cells } = this;
    const cellOfRow = this.#cellOfRow;
    const scale = 1 / size;
    starts.fill(0);
    for (let row = 0; row < x.length; row++) {
      const cell = (y[row] * scale + 1 | 0) * across + (x[row] * scale + 1 | 0);
      cellOfRow[row] = cell;
      starts[cell]++;
    }
    for (let cell = 1; cell < count; cell++) starts[cell] += starts[cell - 1];
    for (let row = 0; row < x.length; row++) {
      const rank = --starts[cellOfRow[row]];
      rows[rank] = row;
      cells[rank] = cellOfRow[row];
    }
  }
}
