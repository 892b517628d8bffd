// The searches of a grid parameter as SIMD, a batch at a time, for a level whose cells are numbered.
// It measures as a kernel does, in float32. A batch lies in a workspace, from a base address on:
//
//   [ the level's numbers | searches | for each hit, the row that searched | and the entry ]

import {
  block,
  branchIf,
  type Code,
  doWhile,
  type Local,
  type Locals,
  type Routine,
  when,
} from "../wasm/encoder.ts";
import {
  f32x4,
  f64x2,
  i32,
  i32x4,
  int,
  laneOf,
  lowHalves,
  pickLanes,
  v128,
  vectorOf,
} from "../wasm/instructions.ts";
import { lanesOf } from "../wasm/lane_table.ts";
import { advance } from "../wasm/move_code.ts";

/** The words of the level's numbers: three vectors over the axes, one float, addresses, and two results. */
// deno-fmt-ignore
export const LEVEL = {
  least: 0, most: 4, strides: 8, scale: 12, starts: 13, ids: 14, axes: 15, hits: 18, done: 19,
} as const;
/** The words of one search: x, y, z and the distance, the searcher's handle, and its row. */
const SEARCH = { distance: 3, handle: 4, row: 6, words: 8 } as const;
export const MOST_SEARCHES = 64;
const MOST_HITS = 768;
/** The first word of each list. */
export const SEARCHES_AT = 32;
export const ROWS_AT: number = SEARCHES_AT + 8 * MOST_SEARCHES;
export const ENTRIES_AT: number = ROWS_AT + MOST_HITS + 16;
/** The words of a batch. Several lie side by side, for threads. */
export const BATCH_WORDS: number = ENTRIES_AT + MOST_HITS + 16;

const INFINITY = 0x7f800000;
/** 2^-20 and 1e-18 as float32: a search looks this much further, which is more than rounding can lose. */
const SLACK = 0x35800000;
const LEAST_RADIUS = 0x219392ef;

/**
 * Each does some searches. It leaves in `LEVEL.done` how many of them had room for their hits, and in
 * `LEVEL.hits` the number of those hits.
 */
export interface SearchRoutines {
  all(base: number, searches: number): void;
  /** Of each search's hits, it keeps only those at the least distance. */
  closest(base: number, searches: number): void;
}

export function searchRoutines(axes: number): Record<keyof SearchRoutines, Routine> {
  const routine = (closest: boolean): Routine => ({
    parameters: ["i32", "i32"],
    body: (locals, base, searches) => new SearchCode(axes, locals, base).whole(searches, closest),
  });
  return { all: routine(false), closest: routine(true) };
}

const splat = (bits: number): Code => i32x4.splat(int(bits));

class SearchCode {
  /** The address of the search, and the bytes of each list of hits so far. */
  readonly #search: Local;
  readonly #out: Local;
  /** By axis: the point in every lane. Then the square of the distance, likewise. */
  readonly #point: Local[];
  readonly #limit: Local;
  /** The searcher's handle, twice. */
  readonly #own: Local;
  /** By its number: a word of the level's. */
  readonly #words = new Map<number, Local>();
  /** By axis: the first cell, and how many more there are. */
  readonly #first: Local;
  readonly #spans: Local;
  /** Four entries, the square of the distance to each, and which of them are hits. */
  readonly #entries: Local;
  readonly #square: Local;
  readonly #hits: Local;

  constructor(
    private readonly axes: number,
    private readonly locals: Locals,
    private readonly base: Local,
  ) {
    const vector = (): Local => locals.add("v128");
    this.#search = locals.add("i32");
    this.#out = locals.add("i32");
    this.#point = [vector(), vector(), vector()];
    this.#limit = vector();
    this.#own = vector();
    this.#first = vector();
    this.#spans = vector();
    this.#entries = vector();
    this.#square = vector();
    this.#hits = vector();
  }

  whole(searches: Local, closest: boolean): Code {
    const done = this.locals.add("i32");
    const kept = this.locals.add("i32");
    const code = [
      this.#search.set(i32.add(this.base, int(4 * SEARCHES_AT))),
      block((full) =>
        doWhile([
          block((next) => [
            this.#aim(),
            branchIf(next, i32.and(i32x4.bitmask(this.#spans), int(7))),
            closest ? branchIf(next, this.#findClosest()) : [],
            this.#scan([
              this.#list(i32x4.bitmask(this.#hits)),
              branchIf(full, i32.ge_u(this.#out, int(4 * (MOST_HITS - MOST_SEARCHES)))),
            ]),
          ]),
          kept.set(this.#out),
          advance(this.#search, 4 * SEARCH.words),
          advance(done, 1),
        ], i32.lt_u(done, searches))
      ),
      i32.store(4 * LEVEL.hits, this.base, i32.shr_u(kept, int(2))),
      i32.store(4 * LEVEL.done, this.base, done),
    ];
    return [Array.from(this.#words, ([n, word]) => word.set(i32.load(4 * n, this.base))), code];
  }

  #level(word: number): Local {
    if (!this.#words.has(word)) this.#words.set(word, this.locals.add("i32"));
    return this.#words.get(word)!;
  }

  /** Loads a search, and finds its cells. A span is negative if there are none. */
  #aim(): Code {
    const { base } = this;
    const [place, distance, radius] = [0, 1, 2].map(() => this.locals.add("v128"));
    const size = f32x4.add(distance, v128.and(place, splat(0x7fffffff)));
    const cellOf = (coordinates: Code): Code =>
      i32x4.trunc_sat_f32x4_s(
        f32x4.floor(f32x4.mul(coordinates, v128.load32_splat(4 * LEVEL.scale, base))),
      );
    const least = v128.load(4 * LEVEL.least, base);
    const most = v128.load(4 * LEVEL.most, base);
    const last = this.locals.add("v128");
    return [
      place.set(v128.load(0, this.#search)),
      this.#own.set(v128.load64_splat(4 * SEARCH.handle, this.#search)),
      this.#point.map((axis, n) => axis.set(pickLanes(place, place, [n, n, n, n]))),
      distance.set(v128.load32_splat(4 * SEARCH.distance, this.#search)),
      this.#limit.set(f32x4.mul(distance, distance)),
      radius.set(
        f32x4.add(f32x4.mul(size, splat(SLACK)), f32x4.add(distance, splat(LEAST_RADIUS))),
      ),
      // Where the square is infinite, everything is within it.
      radius.set(f32x4.pmax(radius, v128.and(this.#limit, i32x4.eq(this.#limit, splat(INFINITY))))),
      this.#first.set(i32x4.max_s(cellOf(f32x4.sub(place, radius)), least)),
      last.set(i32x4.min_s(cellOf(f32x4.add(place, radius)), most)),
      this.#spans.set(v128.or(i32x4.sub(last, this.#first), i32x4.lt_s(last, this.#first))),
      this.#first.set(i32x4.mul(i32x4.sub(this.#first, least), v128.load(4 * LEVEL.strides, base))),
    ];
  }

  /**
   * Lists the closest hit, and is 1 unless there may be two. Then it narrows the search to their
   * distance instead. Each lane keeps its least square and the next, with no branch.
   */
  #findClosest(): Code {
    const [least, second, closest, found] = [0, 1, 2, 3].map(() => this.locals.add("v128"));
    const [bits, single] = [this.locals.add("i32"), this.locals.add("i32")];
    const square = this.#square;
    const limit = this.#limit;
    return [
      // As integers, squares keep their order, and there is one above that of infinity to stand for none.
      [least, second].map((vector) => vector.set(splat(INFINITY + 1))),
      this.#scan([
        square.set(v128.bitselect(square, splat(INFINITY + 1), this.#hits)),
        closest.set(v128.bitselect(this.#entries, closest, i32x4.lt_s(square, least))),
        second.set(i32x4.min_s(second, i32x4.max_s(least, square))),
        least.set(i32x4.min_s(least, square)),
      ]),
      found.set(i32x4.min_s(least, pickLanes(least, least, [2, 3, 0, 1]))),
      limit.set(i32x4.min_s(limit, i32x4.min_s(found, pickLanes(found, found, [1, 0, 3, 2])))),
      bits.set(i32x4.bitmask(i32x4.eq(least, limit))),
      single.set(i32.lt_u(
        i32.add(i32.popcnt(bits), i32.popcnt(i32x4.bitmask(i32x4.eq(second, limit)))),
        int(2),
      )),
      when(single, [
        // The lane's entry is moved to the first, by way of the list.
        v128.store(4 * ENTRIES_AT, i32.add(this.base, this.#out), closest),
        this.#entries.set(v128.load32_splat(
          4 * ENTRIES_AT,
          i32.add(
            i32.add(this.base, this.#out),
            i32.shl(laneOf(lanesOf(bits), 0), int(2)),
          ),
        )),
        this.#list(i32.popcnt(bits)),
      ]),
      single,
    ];
  }

  /** Adds to the lists some of the four entries that start with the first lane's. */
  #list(which: Code): Code {
    const [bits, at] = [this.locals.add("i32"), this.locals.add("i32")];
    const first = pickLanes(this.#entries, this.#entries, [0, 0, 0, 0]);
    return [
      bits.set(which),
      at.set(i32.add(this.base, this.#out)),
      v128.store(4 * ROWS_AT, at, v128.load32_splat(4 * SEARCH.row, this.#search)),
      v128.store(4 * ENTRIES_AT, at, i32x4.add(lanesOf(bits), first)),
      this.#out.set(i32.add(this.#out, i32.shl(i32.popcnt(bits), int(2)))),
    ];
  }

  /** Measures the entries of the search's cells, four at a time and in order, and does `each` for them. */
  #scan(each: Code): Code {
    const { locals } = this;
    const [layer, layers, key, rows, entry, end] = [0, 1, 2, 3, 4, 5].map(() => locals.add("i32"));
    const ends = locals.add("v128");
    const startOf = (key: Code): Code =>
      i32.load(0, i32.add(this.#level(LEVEL.starts), i32.shl(key, int(2))));
    const oneLayer = [
      key.set(layer),
      rows.set(laneOf(this.#spans, 1)),
      doWhile([
        entry.set(startOf(key)),
        end.set(startOf(i32.add(key, i32.add(laneOf(this.#spans, 0), int(1))))),
        ends.set(i32x4.splat(end)),
        this.#entries.set(i32x4.add(i32x4.splat(entry), vectorOf((lane) => lane))),
        // Two vectors cover most rows, and then the loop's end is not mispredicted.
        doWhile(
          [0, 1].map(
            () => [
              this.#measure(entry, ends),
              each,
              advance(entry, 4),
              this.#entries.set(i32x4.add(this.#entries, splat(4))),
            ],
          ),
          i32.lt_s(entry, end),
        ),
        key.set(i32.add(key, this.#level(LEVEL.strides + 1))),
        advance(rows, -1),
      ], i32.lt_s(int(-1), rows)),
    ];
    return [
      layer.set([0, 1, 2].map((axis) => laneOf(this.#first, axis)).reduce((a, b) => i32.add(a, b))),
      layers.set(laneOf(this.#spans, 2)),
      this.axes === 2 ? oneLayer : doWhile([
        oneLayer,
        layer.set(i32.add(layer, this.#level(LEVEL.strides + 2))),
        advance(layers, -1),
      ], i32.lt_s(int(-1), layers)),
    ];
  }

  #measure(entry: Local, ends: Local): Code {
    const gap = this.locals.add("v128");
    const at = this.locals.add("i32");
    /** What `two` makes of the first and of the last two of four items of a column. */
    const halves = (word: number, two: (items: Code) => Code): [Code, Code] => [
      [
        at.set(i32.add(this.#level(word), i32.shl(entry, int(3)))),
        two(v128.load(0, at)),
      ],
      two(v128.load(16, at)),
    ];
    const squares = this.#point.map((point, axis): Code => {
      if (axis === this.axes) return f32x4.mul(point, point);
      const centres = pickLanes(...halves(LEVEL.axes + axis, f32x4.demote_f64x2_zero), [
        0,
        1,
        4,
        5,
      ]);
      return [gap.set(f32x4.sub(point, centres)), f32x4.mul(gap, gap)];
    });
    const others = lowHalves(...halves(LEVEL.ids, (ids) => f64x2.ne(ids, this.#own)));
    const inRun = i32x4.lt_s(this.#entries, ends);
    return [
      this.#square.set(squares.reduce((a, b) => f32x4.add(a, b))),
      this.#hits.set(v128.and(f32x4.le(this.#square, this.#limit), v128.and(inRun, others))),
    ];
  }
}
