import type { Cell } from "../collections/cell.ts";
import { CellQueue } from "../collections/cell_queue.ts";

/** The chunks that wait to be drawn again. */
export class ChangedChunks {
  readonly #waiting = new CellQueue<undefined>();
  /** For waiting chunks: the set of sides that their edits touched, until those are queued too. */
  readonly #sides = new CellQueue<number>();

  push(x: number, y: number, z: number, sides: number): void {
    this.#waiting.push(x, y, z, undefined);
    if ((sides & ~(1 << 13)) === 0) return;
    this.#sides.push(x, y, z, sides | (this.#sides.get(x, y, z) ?? 0));
  }

  /** Queues every chunk across a touched side at once, so that none is taken twice for one edit. */
  addBorders(exists: (x: number, y: number, z: number) => boolean): void {
    while (this.#sides.size > 0) {
      const edited = this.#sides.shift()!;
      for (let side = 0; side < 27; side++) {
        const x = edited.x + side % 3 - 1;
        const y = edited.y + (side / 3 | 0) % 3 - 1;
        const z = edited.z + (side / 9 | 0) - 1;
        if (edited.value >> side & 1 && exists(x, y, z)) this.#waiting.push(x, y, z, undefined);
      }
    }
  }

  take(): Cell | undefined {
    const next = this.#waiting.shift();
    if (next === undefined) return undefined;
    this.#sides.delete(next.x, next.y, next.z);
    return { x: next.x, y: next.y, z: next.z };
  }
}
