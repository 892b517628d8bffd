// A body's size class says how large the cells are that it is filed in. On its longest axis they are the
// base size, doubled until they are as wide as the body. On an axis where the body is at most a quarter
// as wide they are narrower, in steps of four, so that a forest of pillars does not share one cell.
//
// A class is a number: the doublings on x, y and z, and then the most of those, six bits each.

import { Body } from "../body.ts";
import { IDS } from "../level/shape.ts";
import { type BodyBlock, openBlock } from "./body_block.ts";
import { BodyList } from "./body_list.ts";
import { Extent } from "./extent.ts";

/** One cell of this many doublings spans all of space, so no more are needed. */
const MOST_DOUBLINGS = 32;

/** The class of the bodies that fit a cell of the base size. Larger bodies have greater classes. */
export const FINEST = 0;

export function classOf(body: Body, base: number): number {
  const across = 2 * body.radius;
  const most = doublingsFor(across + (body.isBox ? body.side : 0), base);
  if (most < 2 || !body.isBox) return most * 0x41041;
  const on = (side: number): number => {
    const doublings = (doublingsFor(across + side, base) + 1) & ~1;
    return doublings <= most - 2 ? doublings : most;
  };
  const isFlat = body.z === 0 && body.toZ === 0;
  const z = isFlat ? most : on(body.toZ - body.z);
  return on(body.toX - body.x) | on(body.toY - body.y) << 6 | z << 12 | most << 18;
}

/** The width of a class's cells on an axis. */
export function cellSizeOf(sizeClass: number, axis: number, base: number): number {
  return base * 2 ** ((sizeClass >> 6 * axis) & 63);
}

function doublingsFor(width: number, base: number): number {
  let doublings = 0;
  for (; base < width && doublings < MOST_DOUBLINGS; doublings++) base *= 2;
  return doublings;
}

/** Parts bodies of mixed sizes, in lists that are kept from one build to the next. */
export class SizeClasses {
  /** By body of the source: its number within its class. */
  ranks: Int32Array = new Int32Array(0);
  readonly #lists = new Map<number, BodyList>();

  constructor(private readonly base: number) {}

  /** The bodies by class. */
  split({ source, shape, count }: Extent): Map<number, Extent> {
    const lists = this.#lists;
    if (count > this.ranks.length || 4 * count < this.ranks.length) {
      this.ranks = new Int32Array(count + (count >> 3));
    }
    for (const [sizeClass, list] of lists) {
      if (list.kept !== shape || 4 * list.length < list.capacity) lists.delete(sizeClass);
      list.length = 0;
    }
    const block = openBlock(undefined);
    block.rewind(shape, false, IDS);
    while (block.next(source)) this.#deal(block, shape);
    block.close();
    const used = [...lists].filter(([, { length }]) => length > 0);
    return new Map(
      used.map(([sizeClass, list]) => [sizeClass, new Extent().measure(list.asSource)]),
    );
  }

  #deal(block: BodyBlock, shape: number): void {
    const { ranks, base } = this;
    const body = new Body();
    const widths = block.widths();
    let list: BodyList | undefined;
    let listed = 0;
    for (let i = 0; i < block.count;) {
      // Mostly a few bodies are large, and the long series of small ones between them are copied whole.
      let end = i;
      while (end < block.count && widths[end] <= base) end++;
      const sizeClass = end > i ? FINEST : classOf(block.read(i, body), base);
      if (list === undefined || sizeClass !== listed) {
        list = this.#lists.get(sizeClass) ?? this.#addList(sizeClass, shape);
        listed = sizeClass;
      }
      end = Math.max(end, i + 1);
      for (let n = i; n < end; n++) ranks[block.first + n] = list.length + n - i;
      if (end - i > 8) list.pushAll(block, i, end);
      else for (; i < end; i++) list.push(block.value(IDS, i), block.read(i, body));
      i = end;
    }
  }

  #addList(sizeClass: number, shape: number): BodyList {
    const list = new BodyList(shape, 0);
    this.#lists.set(sizeClass, list);
    return list;
  }
}
