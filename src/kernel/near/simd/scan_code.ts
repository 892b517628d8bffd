import { CELLS, cellsOf, CROWD, LEAST_LENGTH } from "../../../grid/neighbours.ts";
import { type Code, doWhile, type Local, when, whileDo } from "../../../wasm/encoder.ts";
import type { Header } from "../../../wasm/header.ts";
import {
  f32x4,
  f64x2,
  i32,
  i32x4,
  int,
  least,
  lowHalves,
  splat,
  splatFloat,
  v128,
  vectorOf,
} from "../../../wasm/instructions.ts";
import { advance } from "../../../wasm/move_code.ts";
import { itemAt, loadFour } from "../../engine/simd/item_code.ts";
import type { Setting } from "../../engine/simd/setting.ts";
import { costOf, seeksNearest } from "../../formula/analysis.ts";
import type { Node } from "../../formula/node.ts";
import { SEARCH, SLACK } from "../search_words.ts";
import type { FoldCode } from "./fold_code.ts";
import type { WrapCode } from "./wrap_code.ts";

/** A body of this cost is worth skipping for four candidates that are all too far, though the branch is often mispredicted. */
const COSTLY = 80;

/** One row that searches. Each of its vectors has the same in every lane. */
export interface Searcher {
  /** x, y and z. */
  readonly point: readonly Local[];
  /** The square of the distance. */
  readonly limit: Local;
  /** Its own handle, as float64. */
  readonly handle: Local;
  /** All ones in each lane that has had a hit. */
  readonly found: Local;
}

/**
 * Writes the look at the entries in a box of cells, four at a time, for one searcher. Entries are multiplied by 4
 * here, which makes them offsets into columns of words.
 */
export class ScanCode {
  readonly #axes: number;
  /** By axis: the way to each of the four. */
  readonly #offsets: readonly Local[];

  constructor(
    private readonly setting: Setting,
    private readonly search: Node,
    private readonly crowd: Header,
    private readonly searcher: Searcher,
    private readonly folds: readonly FoldCode[],
    private readonly wrap: WrapCode | undefined,
  ) {
    this.#offsets = searcher.point.map(() => setting.locals.add("v128"));
    this.#axes = setting.variant.axes[search.value];
  }

  /** Finds the box of cells round each of four points that holds all within a distance, and within some bounds. */
  aim(
    point: readonly Local[],
    distances: Code,
    least: readonly Code[],
    most: readonly Code[],
  ): Code {
    const { crowd, setting: { locals, piece, layout } } = this;
    const [distance, radius, first, bucket, repeats] = [0, 1, 2, 3, 4].map(() =>
      locals.add("v128")
    );
    const spans = Array.from({ length: this.#axes }, () => locals.add("v128"));
    const axes = spans.map((span, axis) => {
      const at = point[axis];
      const slack = f32x4.mul(f32x4.add(distance, f32x4.abs(at)), splatFloat(SLACK));
      const last = cellsOf(f32x4.pmin(f32x4.add(at, radius), most[axis]), crowd, locals);
      const term = i32x4.mul(first, crowd.splat(CELLS.strides + axis));
      const isLong = i32x4.lt_s(crowd.splat(CELLS.spans + axis), span);
      return [
        radius.set(f32x4.add(slack, f32x4.add(distance, splatFloat(LEAST_LENGTH)))),
        first.set(cellsOf(f32x4.pmax(f32x4.sub(at, radius), least[axis]), crowd, locals)),
        span.set(i32x4.add(i32x4.max_s(i32x4.sub(last, first), splat(0)), splat(1))),
        bucket.set(axis === 0 ? first : i32x4.add(bucket, term)),
        repeats.set(axis === 0 ? isLong : v128.or(repeats, isLong)),
      ];
    });
    const all = i32x4.add(crowd.splat(CELLS.mask), splat(1));
    return [
      distance.set(distances),
      axes,
      // A box that could have a bucket twice is taken as one row of them all.
      when(v128.any_true(repeats), [
        bucket.set(v128.andnot(bucket, repeats)),
        spans.map((span, axis) =>
          span.set(v128.bitselect(axis === 0 ? all : splat(1), span, repeats))
        ),
      ]),
      [bucket, ...spans].map((word, n) => v128.store(layout.boxes + 16 * n, piece, word)),
    ];
  }

  /** Looks at the box of one of those points. */
  box(lane: Code): Code {
    const { crowd, setting: { locals, piece, layout } } = this;
    const [at, layer, layers, row, rows, left] = [0, 1, 2, 3, 4, 5].map(() => locals.add("i32"));
    const word = (n: number): Code => i32.load(layout.boxes + 16 * n, at);
    const oneLayer = [
      row.set(layer),
      rows.set(word(2)),
      doWhile([
        left.set(word(1)),
        this.#buckets(row, left),
        row.set(i32.add(row, crowd.word(CELLS.strides + 1))),
        advance(rows, -1),
      ], rows),
    ];
    const nextLayer = [
      layer.set(i32.add(layer, crowd.word(CELLS.strides + 2))),
      advance(layers, -1),
    ];
    return [
      at.set(i32.add(piece, i32.shl(lane, int(2)))),
      layer.set(word(0)),
      this.#axes === 2 ? oneLayer : [layers.set(word(3)), doWhile([oneLayer, nextLayer], layers)],
    ];
  }

  /** Some buckets that follow each other. They are two series if they wrap round the end. */
  #buckets(first: Local, left: Local): Code {
    const { crowd, setting: { locals } } = this;
    const [bucket, count, entry, end] = [0, 1, 2, 3].map(() => locals.add("i32"));
    const startOf = (bucket: Code): Code =>
      i32.shl(i32.load(0, i32.add(crowd.word(CROWD.starts), i32.shl(bucket, int(2)))), int(2));
    return [
      bucket.set(i32.and(first, crowd.word(CELLS.mask))),
      doWhile([
        count.set(i32.sub(i32.add(crowd.word(CELLS.mask), int(1)), bucket)),
        count.set(least(left, count)),
        entry.set(startOf(bucket)),
        end.set(startOf(i32.add(bucket, count))),
        whileDo(i32.lt_s(entry, end), [this.#four(entry, end), advance(entry, 16)]),
        left.set(i32.sub(left, count)),
        bucket.set(int(0)),
      ], left),
    ];
  }

  #four(entry: Local, end: Local): Code {
    const { crowd, setting, search, searcher: { point, limit, handle, found } } = this;
    const [square, hits, a, b] = [0, 1, 2, 3].map(() => setting.locals.add("v128"));
    const squares = point.map((coordinate, axis): Code => {
      const offset = this.#offsets[axis];
      const centres = axis < this.#axes
        ? v128.load(0, i32.add(crowd.word(CROWD.axes + axis), entry))
        : splat(0);
      return [
        offset.set(f32x4.sub(centres, coordinate)),
        this.wrap?.shorten(offset, axis) ?? [],
        f32x4.mul(offset, offset),
      ];
    });
    const inSeries = i32x4.lt_s(
      crowd.constant(vectorOf((lane) => 4 * lane)),
      i32x4.splat(i32.sub(end, entry)),
    );
    const fold = [
      search.body.map((node) => this.#take(node, entry, square)),
      this.folds.map((fold, i) => fold.take(hits, setting.valueOf(search.terms[i], 0), [a, b])),
    ];
    return [
      square.set(squares.reduce((a, b) => f32x4.add(a, b))),
      [a, b].map((two, half) =>
        two.set(v128.load(16 * half, itemAt(crowd.word(CROWD.ids), entry, 8)))
      ),
      hits.set(
        v128.and(f32x4.le(square, limit), lowHalves(f64x2.ne(a, handle), f64x2.ne(b, handle))),
      ),
      // It does the nearest no harm to meet an entry twice.
      seeksNearest(search) ? [] : [
        hits.set(v128.and(hits, inSeries)),
        this.wrap?.keepOwn(hits) ?? [],
        found.set(v128.or(found, hits)),
      ],
      costOf(search.body) < COSTLY ? fold : when(v128.any_true(hits), fold),
    ];
  }

  #take(node: Node, entry: Local, square: Local): Code {
    const { setting } = this;
    if (node.op === "spread") return [];
    if (node.op === "square") return setting.valueOf(node, 0).set(square);
    if (node.op === "offset") {
      return setting.valueOf(node, 0).set(this.#offsets[node.value] ?? splat(0));
    }
    if (node.op !== "other") return setting.take([node], [0]);
    const { field } = setting.formula.recording.columns[node.value];
    const address = itemAt(this.crowd.word(SEARCH.columns + node.value), entry, field.width);
    return setting.valueOf(node, 0).set(loadFour(field, node.high, 0, address));
  }
}
