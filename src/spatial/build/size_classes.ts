import { Body } from "../body.ts";
import { IDS } from "../level/shape.ts";
import { openChunk } from "./chunk.ts";
import { Extent } from "./extent.ts";
import { BodyList } from "./source.ts";

/** One cell of this size class spans all of space, so no larger class is needed. */
const LARGEST_CLASS = 32;

/** The size of a body's cells: the base size, doubled until it is as wide as the body. */
export function cellSizeFor(body: Body, base: number): number {
  const width = 2 * body.radius + (body.isBox ? body.side : 0);
  for (let n = 0; base < width && n < LARGEST_CLASS; n++) base *= 2;
  return base;
}

/** Parts bodies of mixed sizes, in lists that are kept from one build to the next. */
export class SizeClasses {
  /** By place in the input: the place within its class. */
  ranks: Int32Array = new Int32Array(0);
  readonly #lists = new Map<number, BodyList>();

  constructor(private readonly base: number) {}

  /** The bodies by the size of their cells. */
  split({ source, shape, count }: Extent): Map<number, Extent> {
    const lists = this.#lists, chunk = openChunk(), body = new Body();
    if (count > this.ranks.length || 4 * count < this.ranks.length) {
      this.ranks = new Int32Array(count + (count >> 3));
    }
    for (const [cellSize, list] of lists) {
      if (list.shape !== shape || 4 * list.length < list.ids.length) lists.delete(cellSize);
      list.length = 0;
    }
    let list: BodyList | undefined, listed = 0;
    chunk.scan(source, shape, true, (first) => {
      for (let i = 0; i < chunk.count; i++) {
        const cellSize = cellSizeFor(chunk.read(i, body), this.base);
        if (cellSize !== listed) list = lists.get(listed = cellSize);
        if (list === undefined) lists.set(cellSize, list = new BodyList(shape, 0));
        this.ranks[first + i] = list.length;
        list.push(chunk.columns[IDS][i], body);
      }
    });
    const used = [...lists].filter(([, { length }]) => length > 0);
    return new Map(used.map(([cellSize, list]) => [cellSize, new Extent([list])]));
  }
}
