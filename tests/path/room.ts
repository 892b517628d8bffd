import { seeded } from "../../bench/inputs/random.ts";
import type { Cell } from "../../mod.ts";

export const keyOf = ({ x, y, z }: Cell) => `${x},${y},${z}`;

/** A box of random walls and costs with nothing free outside, and plain Dijkstra over it. */
export class Room {
  readonly cells: Cell[] = [];
  readonly #weights = new Map<string, number>();
  readonly #random: () => number;

  constructor(
    seed: number,
    min: Cell,
    size: number[],
    readonly diagonal: boolean,
    weighted: boolean,
  ) {
    const random = this.#random = seeded(seed), [width, height, depth] = size;
    for (let n = 0; n < width * height * depth; n++) {
      const x = min.x + n % width, y = min.y + (n / width | 0) % height;
      const cell = { x, y, z: min.z + (n / width / height | 0) };
      this.cells.push(cell);
      if (random() < 0.25) continue;
      const weight = [1, 1, 1, 1.5, 1 + 9 * random(), 1000, Infinity][Math.floor(7 * random())];
      this.#weights.set(keyOf(cell), weighted ? weight : 1);
    }
  }

  readonly isFree = (x: number, y: number, z: number) => this.#weights.has(keyOf({ x, y, z }));
  /** NaN for a wall, of which a search must not ask. */
  readonly cost = (x: number, y: number, z: number) => this.#weights.get(keyOf({ x, y, z })) ?? NaN;

  isOpen({ x, y, z }: Cell): boolean {
    return this.cost(x, y, z) < Infinity;
  }

  pick(): Cell {
    return this.cells[Math.floor(this.#random() * this.cells.length)];
  }

  /** What one step costs, or `Infinity` if it is not allowed. */
  step(a: Cell, b: Cell): number {
    const lengths = [a.x - b.x, a.y - b.y, a.z - b.z].map(Math.abs),
      length = Math.hypot(...lengths);
    if (Math.max(...lengths) !== 1 || length > 1 && !this.diagonal) return Infinity;
    const clear = [a.x, b.x].every((x) =>
      [a.y, b.y].every((y) => [a.z, b.z].every((z) => this.isOpen({ x, y, z })))
    );
    return clear ? length * this.cost(b.x, b.y, b.z) : Infinity;
  }

  /** For each cell that has a way: the least cost from the nearest of `ends`, or to it. */
  dijkstra(way: "from" | "to", ends: Cell[]): Map<Cell, number> {
    const done = new Map<Cell, number>();
    const open = new Map(ends.filter((end) => this.isOpen(end)).map((end) => [end, 0]));
    while (open.size > 0) {
      const [cell, cost] = [...open].reduce((a, b) => b[1] < a[1] ? b : a);
      open.delete(cell);
      done.set(cell, cost);
      for (const next of this.cells) {
        if (done.has(next) || Math.abs(next.x - cell.x) > 1) continue;
        const offered = cost + (way === "from" ? this.step(cell, next) : this.step(next, cell));
        if (offered < (open.get(next) ?? Infinity)) open.set(next, offered);
      }
    }
    return done;
  }
}

/** Rooms of every shape, way of moving and kind of cost, about 0 and at both ends of 32 bits. */
export function* rooms(): Generator<Room> {
  let seed = 0;
  for (const size of [[17, 10, 1], [7, 5, 6], [11, 1, 9], [1, 9, 6], [1, 1, 5], [1, 1, 1]]) {
    const [x, y, z] = size.map((n) => 2 ** 31 - n), least = -(2 ** 31);
    for (const min of [{ x: -5, y: -3, z: -2 }, { x, y: least, z }, { x: least, y, z: least }]) {
      for (let n = 0; n < 4; n++) yield new Room(++seed, min, size, n % 2 === 1, n > 1);
    }
  }
}
