import { Body } from "../body.ts";
import { IDS } from "../level/shape.ts";
import { type BodyBlock, openBlock } from "./body_block.ts";
import { BodyList } from "./body_list.ts";
import { Extent } from "./extent.ts";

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
  /** By body of the source: its number within its class. */
  ranks: Int32Array = new Int32Array(0);
  readonly #lists = new Map<number, BodyList>();

  constructor(private readonly base: number) {}

  /** The bodies by the size of their cells. */
  split({ source, shape, count }: Extent): Map<number, Extent> {
    const lists = this.#lists;
    if (count > this.ranks.length || 4 * count < this.ranks.length) {
      this.ranks = new Int32Array(count + (count >> 3));
    }
    for (const [cellSize, list] of lists) {
      if (list.kept !== shape || 4 * list.length < list.capacity) lists.delete(cellSize);
      list.length = 0;
    }
    const block = openBlock(undefined);
    block.rewind(shape, false, IDS);
    while (block.next(source)) this.#deal(block, shape);
    block.close();
    const used = [...lists].filter(([, { length }]) => length > 0);
    return new Map(used.map(([cellSize, list]) => [cellSize, new Extent().measure(list.asSource)]));
  }

  #deal(block: BodyBlock, shape: number): void {
    const body = new Body();
    let list: BodyList | undefined;
    let listed = 0;
    for (let i = 0; i < block.count; i++) {
      const cellSize = cellSizeFor(block.read(i, body), this.base);
      if (list === undefined || cellSize !== listed) {
        list = this.#lists.get(cellSize) ?? this.#addList(cellSize, shape);
        listed = cellSize;
      }
      this.ranks[block.first + i] = list.length;
      list.push(block.value(IDS, i), body);
    }
  }

  #addList(cellSize: number, shape: number): BodyList {
    const list = new BodyList(shape, 0);
    this.#lists.set(cellSize, list);
    return list;
  }
}
