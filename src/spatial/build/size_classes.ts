// A body's size class says how large the cells are that it is filed in. On its longest axis they are the
// base size, doubled until they are as wide as the body. Where long boxes of one size crowd such cells,
// as a forest of pillars does, their cells are narrower, in steps of four, on each axis where they can be.
//
// A class is a number: the doublings on x, y and z, and then the most of those, six bits each.

import { Body } from "../body.ts";
import { BOXED, IDS } from "../level/shape.ts";
import { type BodyReader, openReader } from "./body_reader.ts";
import { BodyList } from "./body_list.ts";
import { Crowding } from "./crowding.ts";
import { Extent } from "./extent.ts";

/** One cell of this many doublings spans all of space, so no more are needed. */
const MOST_DOUBLINGS = 32;

/** Times some doublings, this is the class whose cells have that many on every axis. */
const CUBE = 0x41041;

/** The class of the bodies that fit a cell of the base size. Larger bodies have greater classes. */
export const FINEST = 0;

/** A body's class. `crowded` has the doublings at which long boxes get narrow cells. */
export function classOf(body: Body, base: number, crowded: ReadonlySet<number>): number {
  const narrow = narrowClassOf(body, base);
  const most = narrow >> 18;
  return narrow === most * CUBE || crowded.has(most) ? narrow : most * CUBE;
}

/** Whether a class has cells that are cubes, and large enough for a long box. */
export function mayCrowd(sizeClass: number): boolean {
  return sizeClass >= 2 * CUBE && sizeClass === (sizeClass >> 18) * CUBE;
}

/** Adds to `crowded` the doublings at which the long boxes of a source would crowd cubes. */
export function findCrowded(
  { source, shape, count }: Extent,
  base: number,
  crowded: Set<number>,
): void {
  if ((shape & BOXED) === 0) return;
  const body = new Body();
  const reader = openReader(undefined);
  let crowding: Crowding | undefined;
  reader.rewind(shape, false, IDS);
  while (reader.next(source)) {
    const widths = reader.widths();
    for (let i = 0; i < reader.count; i++) {
      if (widths[i] <= 2 * base) continue;
      const narrow = narrowClassOf(reader.read(i, body), base);
      if (mayCrowd(narrow)) continue;
      crowding ??= new Crowding(count, base);
      crowding.add(body, narrow >> 18);
    }
  }
  reader.close();
  crowding?.addTo(crowded);
}

function narrowClassOf(body: Body, base: number): number {
  const across = 2 * body.radius;
  const most = doublingsFor(across + (body.isBox ? body.side : 0), base);
  if (most < 2 || !body.isBox) return most * CUBE;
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

  constructor(private readonly base: number, private readonly crowded: ReadonlySet<number>) {}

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
    const reader = openReader(undefined);
    reader.rewind(shape, false, IDS);
    while (reader.next(source)) this.#deal(reader, shape);
    reader.close();
    const used = [...lists].filter(([, { length }]) => length > 0);
    return new Map(
      used.map(([sizeClass, list]) => [sizeClass, new Extent().measure(list.asSource)]),
    );
  }

  #deal(reader: BodyReader, shape: number): void {
    const { ranks, base } = this;
    const body = new Body();
    const widths = reader.widths();
    let list: BodyList | undefined;
    let listed = 0;
    for (let i = 0; i < reader.count;) {
      // Long series of small bodies are copied whole, which nearly halves "index 100,000 boxes, all pairs".
      let end = i;
      while (end < reader.count && widths[end] <= base) end++;
      const sizeClass = end > i ? FINEST : classOf(reader.read(i, body), base, this.crowded);
      if (list === undefined || sizeClass !== listed) {
        list = this.#lists.get(sizeClass) ?? this.#addList(sizeClass, shape);
        listed = sizeClass;
      }
      end = Math.max(end, i + 1);
      for (let n = i; n < end; n++) ranks[reader.first + n] = list.length + n - i;
      if (end - i > 8) list.pushAll(reader, i, end);
      else for (; i < end; i++) list.push(reader.value(IDS, i), reader.read(i, body));
      i = end;
    }
  }

  #addList(sizeClass: number, shape: number): BodyList {
    const list = new BodyList(shape, 0);
    this.#lists.set(sizeClass, list);
    return list;
  }
}
