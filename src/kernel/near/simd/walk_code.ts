import { bucketsOf, CELLS, CROWD } from "../../../grid/neighbours.ts";
import { type Code, doWhile, type Local, when, whileDo } from "../../../wasm/encoder.ts";
import type { Header } from "../../../wasm/header.ts";
import {
  f32x4,
  greatest,
  i32,
  i32x4,
  int,
  laneOf,
  least,
  select,
  splat,
  v128,
  vectorOf,
} from "../../../wasm/instructions.ts";
import { advance } from "../../../wasm/move_code.ts";
import { PIECE } from "../../engine/frame_layout.ts";
import { itemAt, loadInAll } from "../../engine/simd/item_code.ts";
import type { Setting } from "../../engine/simd/setting.ts";
import type { Node } from "../../formula/node.ts";
import { SEARCH } from "../search_words.ts";
import { FoldCode } from "./fold_code.ts";

/**
 * Writes a grid kernel's walk through its neighbours. Four entries that follow each other are close together, so each
 * entry that is near any of them is shown to all four. Each lane then adds up its own neighbours in order, just
 * as the twin does. A search for each of the four would take over half as long again.
 *
 * Entries are multiplied by 4 here, which makes them offsets into columns of words.
 */
export class WalkCode {
  readonly #crowd: Header;
  readonly #folds: readonly FoldCode[];
  /** The four entries, and the one that is shown to them. */
  readonly #selves: Local;
  readonly #other: Local;
  /** By axis: the centres of the four, and that of the one shown. */
  readonly #own: readonly Local[];
  readonly #theirs: readonly Local[];
  readonly #square: Local;
  /** The buckets of the first and of the last of the four, and the entry up to which all have been shown. */
  readonly #first: Local;
  readonly #last: Local;
  readonly #done: Local;

  constructor(private readonly setting: Setting, private readonly search: Node) {
    const { locals, frame, layout, variant } = setting;
    const axes = { length: variant.axes[search.value] };
    this.#crowd = frame.from(layout.searchAt(search.value));
    this.#folds = search.folds.map((fold) => new FoldCode(fold, locals));
    this.#selves = locals.add("v128");
    this.#other = locals.add("i32");
    this.#own = Array.from(axes, () => locals.add("v128"));
    this.#theirs = Array.from(axes, () => locals.add("v128"));
    this.#square = locals.add("v128");
    this.#first = locals.add("i32");
    this.#last = locals.add("i32");
    this.#done = locals.add("i32");
  }

  whole(): Code {
    const { setting, search } = this;
    const wanted = setting.valueOf(search.operands[0], 0);
    return [
      this.#folds.map((fold) => fold.start()),
      when(v128.any_true(wanted), [this.#findSelves(), this.#laps()]),
      this.#folds.map(({ words }, i) =>
        words.map((word, n) => setting.valueOf(search.folds[i], 0, n).set(word))
      ),
    ];
  }

  #findSelves(): Code {
    const { locals, piece, row } = this.setting;
    const crowd = this.#crowd;
    const self = locals.add("i32");
    const buckets = locals.add("v128");
    const [x] = this.#own;
    return [
      self.set(i32.shl(i32.add(i32.load(4 * PIECE.firstEntry, piece), row), int(2))),
      this.#selves.set(i32x4.add(i32x4.splat(self), vectorOf((lane) => 4 * lane))),
      this.#own.map((own, axis) =>
        own.set(v128.load(0, i32.add(crowd.word(CROWD.axes + axis), self)))
      ),
      // The spare entries after the last have NaN for x, and count as being in the last bucket.
      buckets.set(
        v128.or(
          bucketsOf(this.#own, crowd, locals),
          v128.and(f32x4.ne(x, x), crowd.splat(CELLS.mask)),
        ),
      ),
      this.#first.set(laneOf(buckets, 0)),
      this.#last.set(laneOf(buckets, 3)),
      this.#done.set(int(0)),
    ];
  }

  /** Near the ends of the buckets a neighbourhood wraps round, and is looked for a lap before and a lap after too. */
  #laps(): Code {
    const crowd = this.#crowd;
    const [lap, lastLap] = [0, 1].map(() => this.setting.locals.add("i32"));
    const reach = i32.add(
      i32.add(crowd.word(CELLS.strides + 1), crowd.word(CELLS.strides + 2)),
      int(1),
    );
    const wraps = i32.or(
      i32.lt_s(this.#first, reach),
      i32.ge_u(i32.add(this.#last, reach), this.#buckets),
    );
    return [
      lastLap.set(select(this.#buckets, int(0), wraps)),
      lap.set(i32.sub(int(0), lastLap)),
      doWhile([
        this.#own.length === 2 ? this.#layer(lap) : this.#layers(lap),
        lap.set(i32.add(lap, this.#buckets)),
      ], i32.eqz(i32.lt_s(lastLap, lap))),
    ];
  }

  #layers(lap: Local): Code {
    const layer = this.setting.locals.add("i32");
    const perLayer = this.#crowd.word(CELLS.strides + 2);
    return [
      layer.set(i32.sub(lap, perLayer)),
      doWhile(
        [this.#layer(layer), layer.set(i32.add(layer, perLayer))],
        i32.eqz(i32.lt_s(i32.add(lap, perLayer), layer)),
      ),
    ];
  }

  /**
   * Shows the entries of the three rows of cells round an offset. One loop counts through all three, and adds to its
   * count the jump of the row that it is in. Three loops take a quarter longer where neighbours are few, since the
   * end of each is a mispredicted branch.
   */
  #layer(offset: Local): Code {
    const { locals } = this.setting;
    const perRow = this.#crowd.word(CELLS.strides + 1);
    const [start, count] = [0, 1].map(() => locals.add("i32"));
    const ends = [0, 1, 2].map(() => locals.add("i32"));
    const jumps = [0, 1, 2].map(() => locals.add("i32"));
    const findRow = (n: number, row: Code): Code => {
      const before = n === 0 ? int(0) : ends[n - 1];
      return [
        start.set(this.#startOf(i32.add(this.#first, i32.sub(row, int(1))))),
        // The buckets of four entries can overlap, and no neighbour may come twice.
        jumps[n].set(i32.sub(greatest(start, this.#done), before)),
        this.#done.set(this.#startOf(i32.add(this.#last, i32.add(row, int(2))))),
        ends[n].set(i32.sub(this.#done, jumps[n])),
      ];
    };
    const laterJump = select(jumps[1], jumps[2], i32.lt_s(count, ends[1]));
    const jump = select(jumps[0], laterJump, i32.lt_s(count, ends[0]));
    return [
      findRow(0, i32.sub(offset, perRow)),
      findRow(1, offset),
      findRow(2, i32.add(offset, perRow)),
      count.set(int(0)),
      whileDo(i32.lt_s(count, ends[2]), [
        this.#other.set(i32.add(count, jump)),
        this.#show(),
        advance(count, 4),
      ]),
    ];
  }

  get #buckets(): Code {
    return i32.add(this.#crowd.word(CELLS.mask), int(1));
  }

  /** The first entry of a bucket, which may be beyond either end. */
  #startOf(unbounded: Code): Code {
    const bucket = this.setting.locals.add("i32");
    return [
      bucket.set(unbounded),
      bucket.set(least(bucket, this.#buckets)),
      bucket.set(greatest(bucket, int(0))),
      i32.shl(
        i32.load(0, i32.add(this.#crowd.word(CROWD.starts), i32.shl(bucket, int(2)))),
        int(2),
      ),
    ];
  }

  /** Shows one entry to the four. */
  #show(): Code {
    const { setting, search } = this;
    const crowd = this.#crowd;
    const [gap, hits, handle] = [0, 1, 2].map(() => setting.locals.add("v128"));
    const squares = this.#own.map((own, axis): Code => [
      this.#theirs[axis].set(
        v128.load32_splat(0, i32.add(crowd.word(CROWD.axes + axis), this.#other)),
      ),
      gap.set(f32x4.sub(own, this.#theirs[axis])),
      f32x4.mul(gap, gap),
    ]);
    const isSelf = i32x4.eq(this.#selves, i32x4.splat(this.#other));
    const seeks = search.folds.some(({ op }) => op === "nearest");
    return [
      this.#square.set(squares.reduce((a, b) => f32x4.add(a, b))),
      hits.set(v128.andnot(f32x4.le(this.#square, crowd.splat(SEARCH.limit)), isSelf)),
      seeks ? handle.set(v128.load64_splat(0, itemAt(crowd.word(CROWD.ids), this.#other, 8))) : [],
      search.body.map((node) => this.#take(node)),
      this.#folds.map((fold, i) =>
        fold.take(hits, setting.valueOf(search.terms[i], 0), [handle, handle])
      ),
    ];
  }

  /** A column that is the centre needs no second load, and then the engine finds `p - other.p` done. */
  #take(node: Node): Code {
    const { setting } = this;
    const { centres } = setting.variant;
    const value = setting.valueOf(node, 0);
    if (node.op === "square") return value.set(this.#square);
    if (node.op === "offset") {
      const axis = node.value;
      return value.set(
        axis < this.#own.length ? f32x4.sub(this.#theirs[axis], this.#own[axis]) : splat(0),
      );
    }
    if (node.op === "spread") {
      const [row] = node.operands;
      const centre = row.op === "column" ? this.#own[centres.indexOf(row.value)] : undefined;
      return value.set(centre ?? setting.valueOf(row, 0));
    }
    if (node.op !== "other") return setting.take([node], [0]);
    if (centres.includes(node.value)) return value.set(this.#theirs[centres.indexOf(node.value)]);
    const { field } = setting.formula.recording.columns[node.value];
    const address = itemAt(this.#crowd.word(SEARCH.columns + node.value), this.#other, field.width);
    return value.set(loadInAll(field, node.high, address));
  }
}
